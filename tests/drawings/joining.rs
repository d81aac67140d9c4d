//! Loose paths that are chained into outlines.

use std::f64::consts::TAU;

use casteljau::Batch;
use casteljau::formats::{Drawing, Effect};
use casteljau::glam::DVec2;
use fastrand::Rng;

use crate::dxf;
use crate::probe::{applying, assert_arc, closed, colours, joints, layers, read, read_with};

/// The joined drawing of SVG elements, and its loops, open ends and doubles.
fn joined(body: &str, gap: f64) -> (Drawing, [usize; 3]) {
    let mut drawing = read("a.svg", format!("<svg>{body}</svg>")).unwrap();
    let joined = drawing.join(gap).unwrap();
    (drawing, [joined.loops, joined.open_ends, joined.doubles])
}

fn joined_data(data: &str, gap: f64) -> (Vec<Vec<[f64; 2]>>, [usize; 3]) {
    let (drawing, counts) = joined(&format!("<path d='{data}'/>"), gap);
    (joints(&drawing.batch), counts)
}

#[test]
fn chain_has_the_direction_of_its_earliest_path() {
    let (paths, counts) = joined_data("M4 0V3 M9 3H4 M4 0H0", 0.0);
    assert_eq!((paths, counts), (vec![vec![[0., 0.], [4., 0.], [4., 3.], [9., 3.]]], [0, 2, 0]));
}

#[test]
fn only_ends_within_the_gap_join() {
    assert_eq!(joined_data("M0 0H4 M4.09 0H9", 0.1).1, [0, 2, 0]);
    assert_eq!(joined_data("M0 0H4 M4.08 .08H9", 0.1).1, [0, 4, 0]);
    assert_eq!(joined_data("M0 0H4H8 M4 0V5", 0.1).1, [0, 4, 0]);
    assert_eq!(joined_data("M0 0H4V3z M0 0H-5", 0.1).1, [1, 2, 0]);
    assert_eq!(joined_data("M0 0H4V3L0 .05", 0.1).1, [1, 0, 0]);
    assert_eq!(joined_data("M0 0H.05", 0.1).1, [0, 2, 0]);
}

#[test]
fn straightest_pair_of_three_ends_joins() {
    let (paths, _) = joined_data("M0 0V5 M0 0L5 1 M-5 0H0", 0.1);
    assert_eq!(paths, [vec![[0., 0.], [0., 5.]], vec![[-5., 0.], [0., 0.], [5., 1.]]]);
}

#[test]
fn layers_and_colours_stay_apart() {
    let line = |x, colour| format!("<path d='M{x} 0h1' stroke='{colour}'/>");
    let first = [line(0, "red"), line(1, "#f00"), line(2, "blue"), line(0, "blue")].concat();
    let (drawing, counts) = joined(&format!("<g id='a'>{first}</g>{}", line(3, "blue")), 0.1);
    assert_eq!((layers(&drawing), counts), (vec!["a", "a", "a", ""], [0, 8, 0]));
    assert_eq!(colours(&drawing), ["#ff0000", "#0000ff", "#0000ff", "#0000ff"]);
}

#[test]
fn path_that_is_drawn_twice_is_reduced_to_one() {
    for (data, counts) in [
        ("M0 0H4 M4 .01L0 0", [0, 2, 1]),
        ("M0 0Q2 2 4 0 M4 0Q2 2 0 0 M0 0Q2 2 4 0", [0, 2, 2]),
        ("M0 0Q2 2 4 0 M4 0Q2 3 0 0", [1, 0, 0]),
        ("M0 0H4V3z M4 3V0H0z", [1, 0, 1]),
        ("M0 0H4V3z M0 0H4 M4 0V3 M4 3L0 0", [1, 0, 1]),
    ] {
        assert_eq!(joined_data(data, 0.1).1, counts, "{data}");
    }
    let circles = "<circle r='5'/><circle r='5' transform='rotate(20)'/><circle r='5.2'/>";
    assert_eq!(joined(circles, 0.1).1, [2, 0, 1]);
}

#[test]
fn doubles_are_found_however_their_arcs_are_cut_and_rounded() {
    for (data, counts) in [
        ("M5 0A5 5 0 0 1 0 5 M5 0A5 5 0 0 1 -.0001 5", [0, 2, 1]),
        ("M5 0A5 5 0 1 1 0 -5 M0 -5A5 5 0 0 0 -4 3A5 5 0 0 0 5 0", [0, 2, 1]),
        ("M5 0A5 5 0 1 1 0 -5 M5 0A5 5 0 0 0 0 -5", [1, 0, 0]),
        (
            "M5 0A5 5 0 1 1 0 -5A5 5 0 0 1 5 0z M0 5A5 5 0 0 1 0 -5 M.0001 5A5 5 0 0 0 .0001 -5",
            [1, 0, 1],
        ),
        ("M0 0H4V3z M0 0H4H4V3z", [1, 0, 1]),
    ] {
        assert_eq!(joined_data(data, 0.01).1, counts, "{data}");
    }
}

#[test]
fn wide_gap_leaves_alone_an_outline_that_closes_without_it() {
    let loose = |corners: &[[f64; 2]]| -> String {
        corners.array_windows().map(|[[a, b], [c, d]]| format!("M{a} {b}L{c} {d}")).collect()
    };
    let slotted = [
        [0., 0.],
        [4., 0.],
        [4., 5.],
        [4.08, 5.],
        [4.08, 0.],
        [9., 0.],
        [9., 9.],
        [0., 9.],
        [0., 0.],
    ];
    let neighbour = [[9.08, 0.], [15., 0.], [9.08, 4.], [9.08, 0.]];
    let (paths, counts) =
        joined_data(&(loose(&slotted) + &loose(&neighbour) + "M.03 9.03H9.03"), 0.1);
    assert_eq!((paths, counts), (vec![slotted.to_vec(), neighbour.to_vec()], [2, 0, 1]));
    let twice = loose(&[[0., 0.], [4., 3.], [8., 0.], [4., 3.05], [0., 0.]]);
    assert_eq!(joined_data(&twice, 0.1).1, [0, 2, 2]);
}

#[test]
fn gaps_between_dashes_stay_open() {
    let svg = "<svg stroke='red' stroke-dasharray='4.9 .1'><path d='M0 0H14 M14 0V8'/></svg>";
    let line_type = "0 SECTION|2 TABLES|0 LTYPE|2 D|49 4.9|49 -0.1|0 ENDSEC";
    let lines = "0 LINE|6 D|10 0|20 0|11 14|21 0|0 LINE|6 D|10 14|20 0|11 14|21 8";
    for file in [svg.into(), dxf::file(line_type, lines)] {
        let mut drawing = read_with("", file, applying(&[Effect::Dashes])).unwrap();
        assert_eq!(drawing.batch.path_count(), 5);
        drawing.join(0.5).unwrap();
        assert_eq!(joints(&drawing.batch).iter().map(Vec::len).collect::<Vec<_>>(), [2, 2, 3, 2]);
    }
}

#[test]
fn line_gives_way_to_an_arc() {
    let (drawing, _) = joined("<path d='M5 -9V-.05 M5 0A5 5 0 0 1 0 5 M-.05 5H-9'/>", 0.1);
    let mut arc = Batch::new(2).unwrap();
    arc.push_curve(&drawing.batch.curve(1).unwrap()).unwrap();
    assert_arc(&arc, 0, [0.; 2], [5.; 2], TAU / 4.0);
    assert_eq!(joints(&drawing.batch), [[[5., -9.], [5., 0.], [0., 5.], [-9., 5.]]]);
}

#[test]
fn pieces_shorter_than_the_gap_keep_their_order() {
    let mut pieces: Vec<_> = (0..40).map(|x| format!("M{x} 0h1")).collect();
    Rng::with_seed(1).shuffle(&mut pieces[1..]);
    let expected: Vec<_> = (0..=40).map(|x| [f64::from(x), 0.0]).collect();
    assert_eq!(joined_data(&pieces.concat(), 5.0), (vec![expected], [0, 2, 0]));
}

#[test]
fn shuffled_and_shaken_sides_become_their_polygons() {
    let (mut rng, gap, mut sides) = (Rng::with_seed(5), 0.01, Vec::new());
    let centre = |polygon: usize| DVec2::new((polygon % 20) as f64, (polygon / 20) as f64) * 3.0;
    let count = |polygon: usize| 3 + polygon % 17;
    let corner = |polygon: usize, index: usize| {
        centre(polygon) + DVec2::from_angle(TAU * index as f64 / count(polygon) as f64)
    };
    for (polygon, index) in (0..400).flat_map(|it| (0..count(it)).map(move |index| (it, index))) {
        let ends = if rng.bool() { [index, index + 1] } else { [index + 1, index] };
        let shaken = |end| corner(polygon, end) + DVec2::from_angle(TAU * rng.f64()) * 0.49 * gap;
        sides.push(ends.map(shaken));
    }
    rng.shuffle(&mut sides);
    let mut drawing = Drawing::default();
    for side in &sides {
        drawing.batch.push(side).unwrap();
    }
    drawing.join(gap).unwrap();
    assert_eq!(closed(&drawing), [true; 400]);
    for path in joints(&drawing.batch) {
        let [column, row] = path[0].map(|it| (it / 3.0).round() as usize);
        let polygon = 20 * row + column;
        assert_eq!((path.len(), path[0]), (count(polygon) + 1, path[path.len() - 1]));
        for index in 0..count(polygon) {
            assert!(path.iter().any(|it| corner(polygon, index).distance((*it).into()) < gap));
        }
    }
}

#[test]
fn space_curves_join_by_all_three_coordinates() {
    let lines = [[[0, 0, 0], [1, 0, 1]], [[1, 0, 2], [2, 0, 2]], [[1, 5, 1], [1, 0, 1]]];
    let mut drawing = Drawing::new(Batch::new(3).unwrap());
    for line in &lines {
        drawing.batch.push(line).unwrap();
    }
    assert_eq!(drawing.join(0.1).unwrap().open_ends, 4);
    for gap in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(drawing.join(gap).unwrap_err().to_string().contains("gap"));
    }
    assert!(Drawing::new(Batch::new(4).unwrap()).join(0.1).is_err());
}
