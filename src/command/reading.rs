//! The options that say what is read of drawings and fonts.

use casteljau::formats::{Effect, ReadOptions, Unit};

use super::arguments::{length, one_of};

const DRAWINGS: &str = "Reading SVG and DXF";
const FONTS: &str = "Reading fonts";

#[derive(clap::Args)]
pub struct Reading {
    /// Only this layer and its sublayers, even if hidden; * matches any text. Repeatable
    #[arg(long, value_name = "NAME", help_heading = DRAWINGS)]
    layer: Vec<String>,
    /// Not this layer. Repeatable
    #[arg(long, value_name = "NAME", help_heading = DRAWINGS)]
    skip_layer: Vec<String>,
    /// What to draw as a viewer would, separated by commas. A warning names each that would change the
    /// result
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = DRAWINGS)]
    #[arg(value_parser = one_of(effects()), ignore_case = true)]
    apply: Vec<&'static [Effect]>,
    /// One page of an Inkscape file, from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), help_heading = DRAWINGS)]
    page: Option<u32>,
    /// Px to the inch [default: 96; 90 for Inkscape before 0.92, 72 for Illustrator]
    #[arg(long, value_name = "N", value_parser = length, help_heading = DRAWINGS)]
    dpi: Option<f64>,
    /// The unit of the file's coordinates, whatever the file says
    #[arg(long, value_name = "UNIT", value_parser = one_of(units()), ignore_case = true, help_heading = DRAWINGS)]
    input_unit: Option<Unit>,
    /// These characters, set by their advances, or shaped with --apply shaping [default: every glyph]
    #[arg(long, value_name = "STRING", help_heading = FONTS, allow_hyphen_values = true)]
    text: Option<String>,
    /// An instance of a variable font, such as wght=700. Repeatable
    #[arg(long, value_name = "AXIS=VALUE", value_parser = variation, help_heading = FONTS)]
    variation: Vec<(String, f64)>,
    /// The face of a collection, from 0 [default: 0]
    #[arg(long, value_name = "N", help_heading = FONTS)]
    face: Option<u32>,
}

pub fn units() -> impl Iterator<Item = (&'static str, Unit)> {
    Unit::ALL.iter().map(|unit| (unit.symbol(), *unit))
}

fn effects() -> impl Iterator<Item = (&'static str, &'static [Effect])> {
    Effect::ALL.chunks(1).map(|one| (one[0].name(), one)).chain([("all", Effect::ALL)])
}

fn variation(text: &str) -> Result<(String, f64), &'static str> {
    let pair = text
        .split_once('=')
        .and_then(|(axis, value)| Some((axis.trim(), value.trim().parse::<f64>().ok()?)));
    let pair = pair.filter(|(axis, value)| !axis.is_empty() && value.is_finite());
    pair.map(|(axis, value)| (axis.into(), value))
        .ok_or("expected an axis and a number, such as wght=700")
}

impl Reading {
    /// The library's options, for a drawing that is then converted to `unit`.
    pub fn options(&self, unit: Option<Unit>) -> ReadOptions {
        let mut options = self.layer.iter().fold(ReadOptions::default(), ReadOptions::with_layer);
        options = self.skip_layer.iter().fold(options, ReadOptions::with_skipped_layer);
        options = self.apply.concat().into_iter().fold(options, ReadOptions::with_effect);
        options = self
            .variation
            .iter()
            .fold(options, |it, (axis, value)| it.with_variation(axis, *value));
        options = self.text.iter().fold(options, ReadOptions::with_text);
        options = self.face.into_iter().fold(options, ReadOptions::with_face);
        options = self.page.into_iter().fold(options, |it, page| it.with_page(page as usize));
        options = self.input_unit.into_iter().fold(options, ReadOptions::with_input_unit);
        // Px stay px whatever their size, so no warning about it is needed.
        let dpi = if unit == Some(Unit::Px) { Some(96.0) } else { self.dpi };
        dpi.into_iter().fold(options, ReadOptions::with_dpi)
    }
}
