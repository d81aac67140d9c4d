//! Layers that are picked by their names.

use casteljau::formats::{Drawing, ReadError, ReadOptions};

use super::{INKSCAPE, file};
use crate::probe::{assert_refused, layers, read_with};

fn layer(label: &str, attributes: &str, sublayers: &str) -> String {
    let marks = format!("inkscape:groupmode='layer' inkscape:label='{label}'");
    format!("<g {marks} {attributes}><circle r='1'/>{sublayers}</g>")
}

fn picked(wanted: &[&str], skipped: &[&str]) -> Result<Drawing, ReadError> {
    let front = layer("Front", "", &(layer("cut", "", "") + &layer("Notes", "", "")));
    let back = layer("Back", "style='display: none'", &layer("cut", "", ""));
    let options = wanted.iter().copied().fold(ReadOptions::default(), ReadOptions::with_layer);
    let options = skipped.iter().copied().fold(options, ReadOptions::with_skipped_layer);
    read_with("a.svg", file(INKSCAPE, &format!("{front}{back}<circle r='2'/>")), options)
}

#[test]
fn sublayers_of_one_name_are_called_by_their_parents() {
    assert_eq!(layers(&picked(&[], &[]).unwrap()), ["Front", "Front/cut", "Notes", ""]);
}

#[test]
fn named_layer_comes_with_its_sublayers_even_if_hidden() {
    for (wanted, expected) in [
        (&["back"][..], &["Back", "Back/cut"][..]),
        (&["CUT"], &["Front/cut", "Back/cut"]),
        (&["front/notes", "b*/c*t"], &["Notes", "Back/cut"]),
    ] {
        assert_eq!(layers(&picked(wanted, &[]).unwrap()), expected);
    }
}

#[test]
fn skipped_layer_goes_with_its_sublayers_even_if_named() {
    assert_eq!(layers(&picked(&[], &["front"]).unwrap()), [""]);
    assert_eq!(layers(&picked(&["*"], &["cut"]).unwrap()), ["Front", "Notes", "Back"]);
}

#[test]
fn unknown_name_is_refused_with_a_list() {
    assert_refused(picked(&["Fro"], &[]), "the layers are \"Front\", \"Front/cut\", \"Notes\"");
    assert_refused(picked(&[], &["x*"]), "no layer is called \"x*\"");
    let options = ReadOptions::default().with_layer("a");
    assert_refused(read_with("a.json", "[[0], [1]]", options), "has no layers");
}

#[test]
fn escaped_id_answers_to_the_name_that_its_program_shows() {
    for (id, name) in
        [("Layer_x0020_1", "layer 1"), ("_x31__cut_x5F_a", "1 cut_a"), ("a_xy_", "a_xy_")]
    {
        let saved = file("", &format!("<g id='{id}'><circle r='1'/></g><circle r='2'/>"));
        let drawing = read_with("a.svg", saved, ReadOptions::default().with_layer(name)).unwrap();
        assert_eq!(layers(&drawing), [id]);
    }
}
