//! Tables as people and spreadsheets save them.

use crate::specimens::{ARCH, assert_refused, control_points, read};

#[test]
fn separators_marks_titles_and_column_order_do_not_change_the_curve() {
    for table in [
        "x;y\n0;0\n1,5;2\n3;-0,25\n",
        "0;0\n1,5;2\n3;-0,25\n",
        "sep=;\nX;Y\n0;0\n1,5;2\n3;-0,25\n",
        "x\ty\n0\t0\n1,5\t2\n3\t\u{2212}0,25\n",
        "\"x\",\"y\"\n\"0\",\"0\"\n\"1,5\",\"2\"\n\"3\",\"-0,25\"\n",
        "Wing 2, left\n\nY (mm),X (mm)\n0,0\n,\n2,1.5\n-0.25,3\n",
        "x,y\nmm,[mm]\n0,0\n1.5,2\n3,-0.25\n",
        "Wing profile\n0,0\n1.5,2\n3,-0.25\n",
        ",x,y,\n,0,0,\n,1.5,2,\n,3,-0.25,\n",
        "# x y\n  0   0\n1.5   2\n  3 -2.5e-1\n",
    ] {
        let drawing = read("a.csv", table).unwrap_or_else(|error| panic!("{table}: {error}"));
        assert_eq!(control_points(&drawing), [ARCH], "{table}");
    }
}

#[test]
fn rows_are_grouped_by_curve_in_order_of_first_appearance() {
    let drawing = read("a.csv", "curve,x,y,z\nb,0,0,1\na,5,5,5\nb,1,2,3\n").unwrap();
    let expected = [vec![[0.0, 0.0, 1.0], [1.0, 2.0, 3.0]], vec![[5.0; 3]]];
    assert_eq!(control_points(&drawing), expected);
    assert_eq!(drawing.labels[0].name.as_deref(), Some("b"));
}

#[test]
fn a_weight_column_makes_the_curve_rational() {
    let drawing = read("a.csv", "x,y,Weight\n1,0,1\n1,1,1\n0,1,2\n").unwrap();
    let point = drawing.batch.curve(0).unwrap().eval(0.3);
    assert!((point[0].hypot(point[1]) - 1.0).abs() < 1e-15);
}

#[test]
fn skipped_rows_and_columns_are_counted() {
    let drawing = read("a.csv", "Title\nx,y,note\n0,0,start\n1,1,\n").unwrap();
    let expected =
        ["rows above the table were skipped: 1", "columns were skipped: 1, from \"note\" on"];
    assert_eq!(drawing.warnings, expected);
}

#[test]
fn ambiguous_and_faulty_tables_are_refused_with_the_reason() {
    assert_refused(
        "a.csv",
        &[
            ("x,y\n0,0\n1,5,2\n", "line 3: the row has more cells"),
            ("x\ty\n1,234\t0\n", "may be a decimal mark or separate thousands"),
            ("x;y\n1.234;0,5\n", "different marks"),
            ("x;y\n1.234,5;0\n", "thousands separators"),
            ("x,y\n0,0\n\n1,\n", "line 4: column 2 is empty"),
            (",0\n1,1\n", "line 1: column 1 is empty"),
            ("x,y\n0,#N/A\n", "\"#N/A\" is not a number"),
            ("0,oops\n1,1\n2,2\n", "\"oops\" is not a number"),
            ("a,b\n0,0\n", "names the columns `x` and `y`"),
        ],
    );
}

#[test]
fn a_unit_in_the_header_gives_the_size() {
    for (header, millimetres, warning) in [
        ("x [mm],y [mm]", Some(1.0), ""),
        ("X (inches),Y", Some(25.4), ""),
        ("x,y\ncm,cm", Some(10.0), ""),
        ("x [mm],y [m]", None, "different units"),
        ("x [s],y [s]", None, "no known unit"),
    ] {
        let drawing = read("a.csv", format!("{header}\n0,0\n1,1\n")).unwrap();
        assert_eq!(drawing.millimetres_per_unit, millimetres.map(|it| [it; 2]), "{header}");
        assert!(drawing.warnings.concat().contains(warning), "{:?}", drawing.warnings);
    }
}

#[test]
fn rows_that_seem_to_be_slips_get_a_warning() {
    let warnings = |table| read("a.csv", table).unwrap().warnings.concat();
    for (table, words) in [
        (
            "x,y\n0,0\n1,1\n\n5,5\n6,5\n",
            "blank row lies among the points of one curve, before line 5",
        ),
        ("curve,x,y\na,0,0\na,1,1\nTotal,1,1\n", "first \"Total\" at line 4"),
        ("curve,x,y\nwing,0,0\nwnig,1,1\nwing,2,0\n", "first \"wnig\" at line 3"),
        ("curve,x,y\na,0,0\na,1,1\nA,2,0\nA,3,0\n", "only in letter case"),
        ("curve,x,y\na,0,0\na,1,1\nTotal,1,1\nb,2,2\nb,3,3\nTotal,5,5\n", "\"Total\" from line 4"),
        ("note,x,y\n,0,0\n,1,1\nSum,1,1\n", "\"Sum\" at line 4"),
    ] {
        assert!(warnings(table).contains(words), "{}", warnings(table));
    }
    for table in ["x,y\n\n0,0\n\n1,1\n\n2,0\n", "curve,x,y\na,0,0\na,1,1\n\nb,5,5\nb,6,5\n\n"] {
        assert_eq!(warnings(table), "");
    }
}
