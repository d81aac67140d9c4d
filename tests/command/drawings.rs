//! SVG, DXF and PNG: upright, at their size, with names that stay text.

use std::io::Cursor;

use casteljau::formats::Drawing;

use crate::sandbox::Sandbox;
use crate::specimens::{control_points, read};

/// A page of 2 × 1 inches, whose user unit is 0.254 mm.
const PAGE: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="2in" height="1in"
    viewBox="-50 100 200 100"><g id="cut"><path id="edge" stroke="teal" d="M0 150L50 200"/></g></svg>"#;

fn convert(name: &str, content: &str, arguments: &str, output: &str) -> (String, Drawing) {
    let sandbox = Sandbox::new().with(name, content);
    sandbox.succeed(&format!("flatten {name} {arguments} -o {output}"));
    (sandbox.text(output), read(output, sandbox.bytes(output)).unwrap())
}

#[test]
fn y_is_negated_exactly_between_svg_and_the_rest() {
    let line = "[[0.1, 0.7], [3, -4]]";
    let lines = |name, content, output| control_points(&convert(name, content, "", output).1);
    assert_eq!(lines("a.json", line, "b.svg"), [[[0.1, -0.7], [3.0, 4.0]]]);
    assert_eq!(lines("a.json", line, "b.dxf"), [[[0.1, 0.7], [3.0, -4.0]]]);
    assert_eq!(lines("a.svg", PAGE, "b.svg"), [[[0.0, 150.0], [50.0, 200.0]]]);
    assert_eq!(lines("a.svg", PAGE, "b.dxf"), [[[0.0, -150.0], [50.0, -200.0]]]);
}

#[test]
fn svg_keeps_its_page_its_size_its_ids_and_its_layers() {
    let (source, (_, copy)) = (read("a.svg", PAGE).unwrap(), convert("a.svg", PAGE, "", "b.svg"));
    assert_eq!(copy.page, Some([-50.0, 100.0, 200.0, 100.0]));
    assert!(copy.millimetres_per_unit.unwrap().iter().all(|side| (side - 0.254).abs() < 1e-15));
    assert_eq!(copy.labels, source.labels);
}

#[test]
fn a_unit_measures_from_the_corner_of_the_page_and_goes_into_dxf() {
    let (text, copy) = convert("a.svg", PAGE, "--unit in", "b.dxf");
    assert_eq!(control_points(&copy), [[[0.5, -0.5], [1.0, -1.0]]]);
    assert_eq!(copy.millimetres_per_unit, Some([25.4; 2]));
    assert_eq!(copy.labels[0].layer.as_deref(), Some("cut"));
    assert!(text.contains("\n1000\nedge\n"));
}

#[test]
fn every_unit_of_dxf_is_written_as_it_was_read() {
    for code in 1..=24 {
        let source = format!(
            "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n{code}\n0\nENDSEC\n\
             0\nSECTION\n2\nENTITIES\n0\nENDSEC\n0\nEOF\n"
        );
        let (text, _) = convert("a.dxf", &source, "", "b.dxf");
        let written = text.lines().skip_while(|line| *line != "$INSUNITS").nth(2).unwrap();
        assert_eq!(written.trim().parse(), Ok(code));
    }
}

#[test]
fn a_size_that_is_assumed_or_lost_gets_a_warning() {
    let sandbox = Sandbox::new().with("a.svg", PAGE);
    sandbox.succeed("flatten cubic.json --unit mm").ends(0, "taken to be in mm");
    sandbox.succeed("flatten a.svg -o a.dxf").ends(0, "--unit mm keeps it");
}

#[test]
fn closed_and_spatial_polylines_survive_dxf() {
    let triangle = r#"<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0H4V-3Z"/></svg>"#;
    let (_, copy) = convert("a.svg", triangle, "", "b.dxf");
    assert!(copy.batch.is_closed(0) && copy.batch.curve_count() == 3);
    let (_, copy) = convert("a.json", "[[0, 1, 2], [3, 4, 5]]", "", "b.dxf");
    assert_eq!(control_points(&copy), [[[0.0, 1.0, 2.0], [3.0, 4.0, 5.0]]]);
}

#[test]
fn names_stay_text_in_svg_and_ids_stay_unique() {
    let odd = "\"/><script>&\n'";
    let curves = [odd, odd, "a", "a-2", "a"]
        .map(|name| serde_json::json!({"name": name, "points": [[0], [1]]}));
    let (text, _) =
        convert("a.json", &serde_json::json!({"curves": curves}).to_string(), "", "b.svg");
    let document = roxmltree::Document::parse(&text).unwrap();
    let elements = document.root_element().descendants().skip(1).filter(|node| node.is_element());
    let ids: Vec<_> = elements.map(|element| element.attribute("id").unwrap()).collect();
    assert_eq!(ids, [odd, "a", "a-2", "a-3"]);
}

#[test]
fn layers_get_names_that_dxf_allows_and_stay_apart() {
    let layer = |id| format!(r#"<g id="{id}"><path id="{id}&#10;0&#10;EOF" d="M0 0H1"/></g>"#);
    let layers = ["a&lt;b", "A&#10;B", "Größe"].map(layer).concat();
    let svg = format!(r#"<svg xmlns="http://www.w3.org/2000/svg">{layers}</svg>"#);
    let (text, copy) = convert("a.svg", &svg, "", "b.dxf");
    let names: Vec<_> = copy.labels.iter().map(|label| label.layer.as_deref().unwrap()).collect();
    assert_eq!(names, ["a_b", "A_B-2", "Größe"]);
    assert!(text.contains("\n1000\na<b^J0^JEOF\n"));
}

#[test]
fn inputs_whose_y_points_differently_are_all_upright_in_one_drawing() {
    let sandbox = Sandbox::new().with("a.svg", PAGE).with("b.json", "[[0, 1], [2, 3]]");
    sandbox.succeed("flatten a.svg b.json -o c.svg").ends(0, "unit differs");
    let lines = control_points(&read("c.svg", sandbox.bytes("c.svg")).unwrap());
    assert_eq!(lines, [[[0.0, 150.0], [50.0, 200.0]], [[0.0, -1.0], [2.0, -3.0]]]);
    assert_eq!(sandbox.succeed("flatten a.svg b.json").points()[1], [[0.0, 1.0], [2.0, 3.0]]);
}

/// A PNG's width, height and pixels per metre, and its pixels.
pub fn picture(file: &[u8]) -> ([usize; 2], Option<u32>, Vec<[u8; 3]>) {
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    let mut pixels = vec![[0; 3]; reader.output_buffer_size().unwrap() / 3];
    let frame = reader.next_frame(pixels.as_flattened_mut()).unwrap();
    let resolution = reader.info().pixel_dims.map(|dimensions| dimensions.xppu);
    ([frame.width as usize, frame.height as usize], resolution, pixels)
}

#[test]
fn a_picture_is_upright_and_has_the_physical_size() {
    let run = Sandbox::new().pipe(b"[[0, 0], [100, 100]]", "flatten - --unit mm --format png");
    let ([width, height], resolution, pixels) = picture(&run.stdout);
    let red = |x: usize, y: usize| pixels[height * y / 4 * width + width * x / 4][0];
    assert!(red(1, 3) < 100 && red(3, 1) < 100, "the line rises to the right");
    assert_eq!([red(1, 1), red(3, 3)], [255; 2]);
    // The line's 100 mm and a margin of 3 % on either side.
    assert!((width as f64 / f64::from(resolution.unwrap()) - 0.106).abs() < 1e-4);
}
