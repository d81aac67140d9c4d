//! `casteljau explain`: De Casteljau's construction on one curve.

use std::io::Write;
use std::path::PathBuf;

use casteljau::formats::figure::Figure;
use casteljau::formats::{Drawing, ReadOptions};
use clap::ValueHint;

use super::arguments::one_of;
use super::failure::Failure;
use super::input;
use super::output::{self, Target};

/// Shows De Casteljau's construction on one curve
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Explain {
    /// Any file of curves that `flatten` reads; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    input: PathBuf,
    /// The parameter, from 0 to 1
    #[arg(long, default_value = "0.5", value_parser = parameter)]
    t: f64,
    /// Which Bézier curve of the file, from 0. Each piece of a path and each knot span counts
    #[arg(long, value_name = "INDEX", default_value = "0")]
    curve: usize,
    /// Let t run from 0 to 1 in the SVG
    #[arg(long)]
    animate: bool,
    /// A file, whose extension (svg, txt or json) names the format [default: standard output]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// A picture, the triangle scheme as a table, or its numbers [default: svg]
    #[arg(long, value_name = "NAME", value_parser = one_of(FORMATS), ignore_case = true)]
    format: Option<Format>,
}

const EXAMPLES: &str = "\
Examples:
  casteljau explain curve.json --t 0.3 -o construction.svg
  casteljau explain part.svg --curve 12 --animate -o moving.svg
  echo '[[0,0],[7,4],[-5,3],[2,0]]' | casteljau explain - --format text";

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Svg,
    Text,
    Json,
}

const FORMATS: [(&str, Format); 4] =
    [("svg", Format::Svg), ("text", Format::Text), ("txt", Format::Text), ("json", Format::Json)];

fn parameter(text: &str) -> Result<f64, &'static str> {
    let t = text.parse().ok().filter(|t| (0.0..=1.0).contains(t));
    t.ok_or("it must be a number from 0 to 1, such as 0.25")
}

pub fn run(explain: &Explain) -> Result<(), Failure> {
    let output = explain.output.as_deref();
    if let Some(folder) = output.filter(|path| output::is_folder(path)) {
        return Err(Failure::Usage(format!("{} is a folder; name a file", folder.display())));
    }
    let render = match (output::format(explain.format, output, FORMATS)?, explain.animate) {
        (Format::Svg, false) => Figure::to_svg,
        (Format::Svg, true) => Figure::to_animated_svg,
        (Format::Text, false) => Figure::to_text,
        (Format::Json, false) => Figure::to_json,
        (_, true) => return Err(Failure::Usage("--animate needs the format svg".into())),
    };
    let target = Target::new(output);
    Target::protect_inputs(std::slice::from_ref(&explain.input), [&target])?;
    let drawing = input::curves(&explain.input, &ReadOptions::default())?;
    let figure =
        explain.figure(&drawing).map_err(|e| Failure::of(input::name(&explain.input), e))?;
    target.write(|out| out.write_all(render(&figure).as_bytes()))
}

impl Explain {
    fn figure(&self, drawing: &Drawing) -> Result<Figure, String> {
        let (batch, index) = (&drawing.batch, self.curve);
        let curve = batch.curve(index).ok_or_else(|| match batch.curve_count() {
            0 => "the file holds no curve".into(),
            count => format!("there is no curve {index}; the last is {}", count - 1),
        })?;
        let figure = Figure::new(&curve, self.t).map_err(|e| format!("curve {index}: {e}"))?;
        let figure = figure.with_y_down(drawing.y_down);
        let path = (0..batch.path_count()).find(|&path| batch.path_curves(path).contains(&index));
        Ok(match path.and_then(|path| drawing.labels.get(path)?.name.as_deref()) {
            Some(name) => figure.with_title(name),
            None => figure,
        })
    }
}
