//! The SVG reader.

mod clips;
mod css;
mod dashes;
mod files;
mod layers;
mod pages;
mod paint;
mod shapes;
mod structure;

use casteljau::formats::{Drawing, Effect};

use crate::probe::{applying, read_with};

const INKSCAPE: &str = "xmlns:inkscape='http://www.inkscape.org/namespaces/inkscape'";

fn file(attributes: &str, body: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' {attributes}>{body}</svg>")
}

/// The drawing of elements on a page of 200 by 100.
#[track_caller]
fn svg(body: &str) -> Drawing {
    applied(&[], body)
}

/// The same with some effects.
#[track_caller]
fn applied(effects: &[Effect], body: &str) -> Drawing {
    read_with("a.svg", file("viewBox='0 0 200 100'", body), applying(effects)).unwrap()
}
