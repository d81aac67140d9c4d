//! Thousands of damaged copies of the samples: each is read or refused, and none panics.

use casteljau::FlattenOptions;
use casteljau::formats::Effect;
use fastrand::Rng;

use crate::dxf;
use crate::probe::{BRACKET, PART, applying, read, read_with};

const COPIES: usize = 3000;

const ODD_WORDS: [&str; 16] = [
    "0",
    "-1",
    "1e308",
    "-1e299",
    "1e-320",
    "nan",
    "inf",
    "65",
    "2147483648",
    "",
    "é",
    "\n",
    "\"",
    "&",
    "%",
    "(",
];

const STYLED: &str = r##"<!DOCTYPE svg [<!ENTITY e "M0 0h2">]>
<svg xmlns="http://www.w3.org/2000/svg" width="2in" viewBox="0 0 9 9" font-size="2em">
<style>/* c */ g > .a, #b + rect[x="1"] { display: none !important } @media screen { a {r: 2px} }</style>
<symbol id="s" viewBox="1 1 4 2" preserveAspectRatio="xMaxYMin slice"><path d="&e;a1 2 3 014 5t1 1z"/></symbol>
<g id="b" style="transform: rotate(1rad) skewX(9deg); transform-box: fill-box; transform-origin: top">
<use href="#s" x="5%" width="3"/><polygon class="a" points="1,2 3,4 5,0"/><ellipse rx="1" ry="1em"/></g>
<switch><svg x="1" height="50%"><rect width="4" height="3" rx="1" transform="matrix(1 2 3 4 5 6)"/></svg></switch>
</svg>"##;

const RARE_ENTITIES: &str = "0 POLYLINE|70 1|30 2|210 1|220 2|230 3|0 VERTEX|10 0|20 0|42 0.5|\
    0 VERTEX|10 3|20 1|0 SEQEND|0 SPLINE|70 1|74 3|11 0|21 0|11 4|21 1|11 2|21 5|\
    0 SPLINE|8 \\U+00E9\\M+18140|70 7|71 3|40 0|40 1|40 2|40 3|41 3|41 1|41 2|10 0|20 0|10 4|20 0|10 2|20 3";

const CLIPPED: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20" fill="#123">
<style>@media (2px > width) or (min-height: 3em) { use { scale: 2 1; font: 3px a } }</style>
<clipPath id="a" clipPathUnits="objectBoundingBox"><circle cx=".5" cy=".5" r=".6"/></clipPath>
<clipPath id="b" clip-path="url(#a)"><path id="p" clip-rule="evenodd" d="M1 1C30 2 0 9 9 1A4 3 0 1 1 2 8z"/></clipPath>
<g clip-path="url(#b)"><use href="#p" x="1"/><rect x="2" width="30" height="5" rx="2"/>
<ellipse cx="5" cy="5" rx="4" ry="3" stroke="rgb(1,2,3)" stroke-dasharray="2 1 0" pathLength="9"/></g>
</svg>"##;

const LINE_TYPES: &str = "0 SECTION|2 TABLES|0 TABLE|2 LTYPE|0 LTYPE|2 D|49 2|49 -1|49 0|49 -1|\
    0 ENDTAB|0 TABLE|2 LAYER|0 LAYER|2 0|62 30|6 D|0 ENDTAB|0 ENDSEC";

const HATCHED: &str = "0 ARC|48 2|420 9|10 0|20 0|40 5|50 0|51 200|0 LINE|10 5|20 0|11 5|21 -9|\
    0 HATCH|91 2|92 2|72 1|73 1|93 2|10 0|20 0|42 1|10 4|20 0|92 1|93 3|72 2|10 0|20 0|40 1|50 0|\
    51 90|73 0|72 3|10 0|20 0|11 2|21 0|40 0.5|50 10|51 80|72 4|94 1|95 4|96 2|40 0|40 0|40 1|40 1|\
    10 1|20 1|10 2|20 2|75 1";

fn damaged(sample: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..=bytes.len());
        let end = (at + rng.usize(1..40)).min(bytes.len());
        match rng.u8(..12) {
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(at..end)),
            2 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
            3..6 => bytes.iter_mut().skip(at).take(1).for_each(|byte| *byte = rng.u8(..)),
            // Another word in place of a number leaves the structure whole, and so gets further.
            _ => {
                let from = at + bytes[at..].iter().take_while(|b| !b.is_ascii_digit()).count();
                let digits =
                    bytes[from..].iter().take_while(|b| b"0123456789.".contains(b)).count();
                bytes.splice(from..from + digits, ODD_WORDS[rng.usize(..ODD_WORDS.len())].bytes());
            }
        }
    }
    bytes
}

fn withstands_damage(name: &str, sample: impl AsRef<[u8]>) {
    assert!(!read(name, &sample).unwrap().batch.is_empty());
    let (mut rng, mut refused) = (Rng::with_seed(7), 0);
    let limit = FlattenOptions::default().with_max_vertices(10_000);
    for _ in 0..COPIES {
        let options = applying(if rng.bool() { Effect::ALL } else { &[] }).with_limit_of(&limit);
        match read_with(name, damaged(sample.as_ref(), &mut rng), options) {
            Ok(mut drawing) => {
                assert!([0, drawing.batch.path_count()].contains(&drawing.labels.len()));
                drawing.join(0.5).unwrap();
                assert!([0, drawing.batch.path_count()].contains(&drawing.labels.len()));
            }
            Err(error) => {
                assert!(!error.cause().is_empty());
                refused += 1;
            }
        }
    }
    assert!((COPIES / 20..COPIES * 19 / 20).contains(&refused), "{refused} copies are refused");
}

#[test]
fn damaged_svg_is_read_or_refused() {
    withstands_damage("a.svg", PART);
    withstands_damage("a.svg", STYLED);
}

#[test]
fn damaged_clips_dashes_and_hatches_are_read_or_refused() {
    withstands_damage("a.svg", CLIPPED);
    withstands_damage("a.dxf", dxf::file(LINE_TYPES, HATCHED));
}

#[test]
fn damaged_text_dxf_is_read_or_refused() {
    withstands_damage("a.dxf", BRACKET);
    withstands_damage("a.dxf", dxf::file("", RARE_ENTITIES));
}

#[test]
fn damaged_binary_dxf_is_read_or_refused() {
    withstands_damage("a.dxf", dxf::binary(BRACKET, false));
    withstands_damage("a.dxf", dxf::binary(&dxf::file("", RARE_ENTITIES), true));
}
