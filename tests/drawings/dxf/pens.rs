//! Colours and line types.

use casteljau::formats::{Colour, Drawing, Effect};

use super::{dxf, file, section};
use crate::probe::{applying, assert_stretches, assert_warns, colours, joints, read_with};

const LINE: &str = "0 LINE|10 0|20 0|11 20|21 0";

/// `Dashed` has dashes of 4 and gaps of 2. The block `a` holds a line that goes by its block, one that
/// goes by its layer, which is 0, and one on the layer `Blue`.
fn drawn(effects: &[Effect], scale: f64, entities: &str) -> Drawing {
    let tables = "0 TABLE|2 LTYPE|0 LTYPE|2 Dashed|73 2|40 6|49 4|49 -2|\
        0 LTYPE|2 Dotted|73 2|40 5|49 0|49 -5|0 ENDTAB|\
        0 TABLE|2 LAYER|0 LAYER|2 Blue|62 5|0 LAYER|2 Fold|62 1|420 1193046|6 DASHED|0 ENDTAB";
    let block = format!("0 BLOCK|2 a|{LINE}|62 0|6 ByBlock|{LINE}|{LINE}|8 Blue|0 ENDBLK");
    let sections = section("HEADER", &format!("9 $LTSCALE|40 {scale}"))
        + &section("TABLES", tables)
        + &section("BLOCKS", &block);
    read_with("a.dxf", file(&sections, entities), applying(effects)).unwrap()
}

fn dashed(scale: f64, entities: &str) -> Drawing {
    drawn(&[Effect::Dashes], scale, entities)
}

#[test]
fn true_colour_goes_before_the_index() {
    for (groups, expected) in [
        ("62 1", "#ff0000"),
        ("62 7", "#000000"),
        ("62 30", "#ff7f00"),
        ("62 131", "#7fffff"),
        ("62 1|420 66051", "#010203"),
    ] {
        assert_eq!(colours(&dxf(&format!("{LINE}|{groups}"))), [expected]);
    }
}

#[test]
fn colour_comes_from_the_layer_or_the_insert() {
    let colours = |entities: &str| colours(&drawn(&[], 1.0, entities));
    assert_eq!(colours(&format!("{LINE}|8 Blue|{LINE}|8 fold|62 256")), ["#0000ff", "#123456"]);
    assert_eq!(colours("0 INSERT|2 a|8 Fold|62 3"), ["#00ff00", "#123456", "#0000ff"]);
    assert_eq!(colours("0 INSERT|2 a|8 Fold"), ["#123456", "#123456", "#0000ff"]);
}

#[test]
fn line_begins_and_ends_with_a_dash() {
    let line = |scale, groups: &str| dashed(scale, &format!("{LINE}|{groups}"));
    assert_stretches(&line(1.0, "6 Dashed"), &[[0., 3.], [5., 9.], [11., 15.], [17., 20.]]);
    assert_stretches(&line(4.0, "8 Fold|48 0.5"), &[[0., 8.], [12., 20.]]);
    assert_stretches(&line(4.0, "8 Fold"), &[[0., 20.]]);
    assert_stretches(&line(2.0, "6 Dotted"), &[[0., 0.], [10., 10.], [20., 20.]]);
    assert_stretches(&line(1.0, "8 Fold|6 Continuous"), &[[0., 20.]]);
    assert_warns(&line(1.0, "6 Unknown"), "does not define");
}

#[test]
fn line_type_comes_from_the_insert_and_keeps_its_size_there() {
    let drawing = dashed(1.0, "0 INSERT|2 a|6 Dashed|41 0.5");
    assert_stretches(&drawing, &[[0., 4.], [6., 10.], [0., 10.], [0., 10.]]);
}

#[test]
fn polyline_starts_its_pattern_anew_at_each_vertex_unless_it_is_flagged() {
    let corner = |flags| format!("0 LWPOLYLINE|6 Dashed|70 {flags}|10 0|20 0|10 5|20 0|10 5|20 5");
    assert_eq!(joints(&dashed(1.0, &corner(0)).batch), [[[0., 0.], [5., 0.], [5., 5.]]]);
    assert_stretches(&dashed(1.0, &corner(128)), &[[0., 4.], [5., 5.]]);
}

#[test]
fn only_a_gap_that_would_show_gets_a_warning() {
    assert_warns(&drawn(&[], 1.0, &format!("{LINE}|8 Fold")), "--apply dashes");
    assert_eq!(drawn(&[], 4.0, &format!("{LINE}|8 Fold")).warnings, [""; 0]);
}

#[test]
fn a_colour_knows_the_index_that_it_was_given_by() {
    let colour = |groups| drawn(&[], 1.0, &format!("{LINE}|{groups}")).labels[0].colour;
    assert_eq!(colour("62 10"), Colour::from_dxf_index(10));
    let indices = ["62 10", "62 1", "420 16711680"].map(|it| colour(it).unwrap().dxf_index());
    assert_eq!((indices, Colour::from_dxf_index(0)), ([Some(10), Some(1), None], None));
}
