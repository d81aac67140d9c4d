//! The size of a px, and the pages of an Inkscape file.

use casteljau::formats::{Drawing, Effect, ReadError, ReadOptions, Unit};

use super::{INKSCAPE, file};
use crate::probe::{applying, assert_near, assert_refused, assert_stretches, assert_warns};
use crate::probe::{read_with, starts};

const ILLUSTRATOR: &str = "<!-- Generator: Adobe Illustrator 27 -->";
const IN_PX: &str = "width='360' height='360' viewBox='0 0 360 360'";

fn saved(comment: &str, attributes: &str) -> String {
    let line = "<path stroke='red' d='M360 0H0'/>";
    comment.to_owned() + &file(&format!("{INKSCAPE} {attributes}"), line)
}

/// Where the line of a saved file starts, in a unit, and how many warnings there are.
fn measured(text: &str, options: ReadOptions, unit: Unit) -> [f64; 2] {
    let mut drawing = read_with("a.svg", text, options).unwrap();
    drawing.convert(unit).unwrap();
    [starts(&drawing)[0][0], drawing.warnings.len() as f64]
}

#[test]
fn px_have_the_size_that_the_files_program_gives_them() {
    let inkscape = |version| format!("{IN_PX} inkscape:version='{version}'");
    for (text, inches, warnings) in [
        (saved("", IN_PX), 3.75, 0.0),
        (saved("", &inkscape("0.48.4 r9939")), 4.0, 1.0),
        (saved("", "inkscape:version='0.91 r13725' width='210mm' height='297mm'"), 4.0, 1.0),
        (saved("", &inkscape("0.92.4")), 3.75, 0.0),
        (saved(ILLUSTRATOR, IN_PX), 5.0, 1.0),
        (saved(ILLUSTRATOR, "viewBox='0 0 360 360'"), 5.0, 1.0),
        (saved(ILLUSTRATOR, &inkscape("1.3")), 3.75, 0.0),
        (saved(ILLUSTRATOR, "width='2in' viewBox='0 0 360 360'"), 2.0, 0.0),
    ] {
        assert_near(measured(&text, ReadOptions::default(), Unit::In), [inches, warnings]);
    }
}

#[test]
fn dpi_and_input_unit_override_the_file_and_px_stay_px() {
    let (text, options) = (saved(ILLUSTRATOR, IN_PX), ReadOptions::default);
    assert_near(measured(&text, options().with_dpi(96.0), Unit::In), [3.75, 0.0]);
    assert_near(measured(&text, options().with_dpi(300.0), Unit::Px), [360.0, 0.0]);
    assert_near(measured(&text, options().with_input_unit(Unit::Cm), Unit::M), [3.6, 0.0]);
    let sized = saved("", "width='2in' viewBox='0 0 360 360'");
    assert_near(measured(&sized, options().with_dpi(72.0), Unit::In), [2.0, 1.0]);
    assert_refused(read_with("a.svg", text, options().with_dpi(0.0)), "dpi");
}

fn of_two_pages(options: ReadOptions) -> Result<Drawing, ReadError> {
    let page = |x| format!("<inkscape:page x='{x}' y='0' width='100' height='50'/>");
    let view = format!("<namedview xmlns='urn:view'>{}{}</namedview>", page(0), page(110));
    let lines = "<path d='M10 5H20'/><path d='M120 5H130'/><path d='M90 9H115'/>";
    let body = format!("{view}<g stroke='red'>{lines}</g>");
    read_with("a.svg", file(&format!("{INKSCAPE} viewBox='0 0 100 50'"), &body), options)
}

#[test]
fn page_has_its_own_shapes_about_its_own_corner() {
    let second = of_two_pages(ReadOptions::default().with_page(2)).unwrap();
    assert_stretches(&second, &[[10., 20.], [-20., 5.]]);
    assert_eq!(second.page, Some([0., 0., 100., 50.]));
    let clipped = |page| of_two_pages(applying(&[Effect::Clips]).with_page(page)).unwrap();
    assert_stretches(&clipped(1), &[[10., 20.], [90., 100.]]);
    assert_stretches(&clipped(2), &[[10., 20.], [0., 5.]]);
}

#[test]
fn further_pages_get_a_warning_and_a_missing_one_is_refused() {
    assert_warns(&of_two_pages(ReadOptions::default()).unwrap(), "--page");
    assert_refused(of_two_pages(ReadOptions::default().with_page(3)), "no page 3: the file has 2");
}
