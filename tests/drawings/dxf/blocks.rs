//! INSERT and layers.

use std::f64::consts::FRAC_PI_2;

use casteljau::FlattenOptions;
use casteljau::formats::{Drawing, ReadError, ReadOptions};

use super::{file, section};
use crate::probe::{
    assert_arc, assert_refused, assert_warns, joints, layers, read, read_with, starts,
};

const LINE: &str = "0 LINE|10 1|20 0|11 1|21 1";

fn block(name: &str, groups: &str) -> String {
    format!("|0 BLOCK|2 {name}|{groups}|0 ENDBLK")
}

fn with_blocks(blocks: &str, entities: &str) -> Result<Drawing, ReadError> {
    read("a.dxf", file(&section("BLOCKS", blocks), entities))
}

#[test]
fn insert_scales_and_turns_about_the_base_point() {
    let blocks = block("Pin", &format!("10 1|20 -1|{LINE}"));
    let drawing = with_blocks(&blocks, "0 INSERT|2 PIN|10 10|20 20|41 2|42 3|50 90").unwrap();
    assert_eq!(joints(&drawing.batch), [[[7., 20.], [4., 20.]]]);
}

#[test]
fn nested_mirrors_and_uneven_scales_keep_an_arc_exact() {
    let outer = block("outer", "0 INSERT|2 inner|10 3|20 0|230 -1");
    let blocks = outer + &block("inner", "0 ARC|10 0|20 0|40 1|50 0|51 90");
    let batch = with_blocks(&blocks, "0 INSERT|2 outer|10 0|20 5|41 -2|43 0").unwrap().batch;
    assert_arc(&batch, 0, [6., 5.], [2., 1.], FRAC_PI_2);
}

#[test]
fn z_scale_of_zero_flattens_a_block() {
    let drawing = with_blocks(&block("a", &format!("{LINE}|31 7")), "0 INSERT|2 a|43 0").unwrap();
    assert_eq!((drawing.batch.dimension(), starts(&drawing)), (2, vec![[1., 0.]]));
}

#[test]
fn array_turns_with_the_insert_but_is_not_scaled() {
    let insert = "0 INSERT|2 a|41 -2|50 90|70 2|71 2|44 10|45 100";
    let drawing = with_blocks(&block("a", LINE), insert).unwrap();
    assert_eq!(starts(&drawing), [[0., -2.], [0., 8.], [-100., -2.], [-100., 8.]]);
}

#[test]
fn array_without_spacing_or_count_is_one_copy() {
    let drawing = with_blocks(&block("a", LINE), "0 INSERT|2 a|70 5|71 0|45 3").unwrap();
    assert_eq!(drawing.batch.path_count(), 1);
}

#[test]
fn frozen_layer_hides_a_whole_insert_and_one_that_is_off_only_its_layer_zero() {
    let table =
        "0 TABLE|2 LAYER|0 LAYER|2 Cold|70 1|0 LAYER|2 Off|62 -7|0 LAYER|2 Locked|70 4|0 ENDTAB";
    let blocks = block("a", &format!("{LINE}|8 0|{LINE}|8 Own|{LINE}|8 cold"));
    let sections = section("TABLES", table) + &section("BLOCKS", &blocks);
    for (layer, expected) in
        [("LOCKED", &["Locked", "Locked", "Own"][..]), ("Off", &["Own"]), ("Cold", &[])]
    {
        let entities = format!("{LINE}|8 {layer}|0 INSERT|2 a|8 {layer}");
        let drawing = read("a.dxf", file(&sections, &entities)).unwrap();
        assert_eq!(layers(&drawing), expected);
        assert_warns(&drawing, "frozen or switched-off");
    }
}

#[test]
fn layers_are_picked_within_blocks_and_even_if_frozen() {
    let sections = section("TABLES", "0 TABLE|2 LAYER|0 LAYER|2 Cold|70 1|0 ENDTAB")
        + &section("BLOCKS", &block("a", &format!("{LINE}|8 0|{LINE}|8 Cut 1|{LINE}|8 Cold")));
    let saved = file(&sections, &format!("{LINE}|8 Cut 2|0 INSERT|2 a|8 Parts"));
    let options = ReadOptions::default;
    for (options, expected) in [
        (options().with_layer("cut*"), ["Cut 2", "Cut 1"]),
        (options().with_layer("COLD").with_layer("parts"), ["Parts", "Cold"]),
        (options().with_skipped_layer("*2"), ["Parts", "Cut 1"]),
    ] {
        assert_eq!(layers(&read_with("a.dxf", &saved, options).unwrap()), expected);
    }
    assert_refused(read_with("a.dxf", saved, options().with_layer("cut")), "\"Cut 1\"");
}

#[test]
fn blocks_that_are_not_inserted_have_no_effect() {
    let blocks = block("a", "0 INSERT|2 a|0 CIRCLE|0 TEXT") + &block("*Paper_Space0", LINE);
    let drawing = with_blocks(&blocks, LINE).unwrap();
    assert_eq!((drawing.batch.path_count(), drawing.warnings.len()), (1, 1));
    assert_warns(&drawing, "paper space");
}

#[test]
fn missing_and_external_blocks_are_skipped() {
    let drawing = with_blocks(&block("x", "70 4|1 x.dwg"), "0 INSERT|2 x|0 INSERT|2 y").unwrap();
    assert_warns(&drawing, "another file");
    assert_warns(&drawing, "missing block");
}

#[test]
fn block_that_holds_itself_is_refused() {
    let blocks = block("a", "0 INSERT|2 b") + &block("b", "0 INSERT|2 a");
    assert_refused(with_blocks(&blocks, "0 INSERT|2 a"), "\"a\" refers to itself");
}

/// Model space above `depth` blocks, each of which inserts the next `copies` times.
fn tower(depth: usize, copies: usize, innermost: &str) -> Result<Drawing, ReadError> {
    let level = |i: usize| block(&i.to_string(), &format!("0 INSERT|2 {}|", i + 1).repeat(copies));
    let blocks = (1..depth).map(level).collect::<String>() + &block(&depth.to_string(), innermost);
    with_blocks(&blocks, "0 INSERT|2 1")
}

#[test]
fn nesting_stops_at_256_levels() {
    assert_eq!(tower(256, 1, LINE).unwrap().batch.path_count(), 1);
    assert_refused(tower(257, 1, LINE), "limit of 256");
    assert_refused(tower(20_000, 1, LINE), "limit of 256");
}

#[test]
fn exploding_inserts_are_refused_before_they_are_copied() {
    assert_refused(tower(40, 10, LINE), "limit of 100 million pieces");
    let array = "0 INSERT|2 a|70 32767|71 32767|44 1|45 1";
    assert_refused(with_blocks(&block("a", LINE), array), "limit of 100 million pieces");
    assert!(tower(40, 10, "0 TEXT").unwrap().batch.is_empty());
}

#[test]
fn array_past_the_jobs_limit_on_vertices_is_refused_before_it_is_copied() {
    let limit = FlattenOptions::default().with_max_vertices(1000);
    let array = |columns, rows| {
        let insert = format!("0 INSERT|2 a|70 {columns}|71 {rows}|44 1|45 1");
        let saved = file(&section("BLOCKS", &block("a", LINE)), &insert);
        read_with("a.dxf", saved, ReadOptions::default().with_limit_of(&limit))
    };
    assert_refused(array(9999, 9900), "1000");
    assert_eq!(array(50, 10).unwrap().batch.path_count(), 500);
}

#[test]
fn copies_of_a_spline_count_its_idle_control_points() {
    let knots = "|40 0".repeat(1000) + "|40 1|40 1";
    let spline = format!("0 SPLINE|71 1{knots}{}", "|10 0|20 0".repeat(1000));
    let array = "0 INSERT|2 a|70 1000|71 1000|44 1|45 1";
    assert_refused(with_blocks(&block("a", &spline), array), "limit of 400 million");
}

#[test]
fn clip_boundary_gets_a_warning() {
    let saved = file(&section("OBJECTS", "0 SPATIAL_FILTER"), LINE);
    assert_warns(&read("a.dxf", saved).unwrap(), "clip");
}
