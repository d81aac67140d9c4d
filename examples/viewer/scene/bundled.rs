//! The scenes that need no file.

use casteljau::formats::{Label, ReadOptions, read};

use super::{Scene, field, knot};
use crate::Result;

#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
pub enum Bundled {
    Curves,
    Drawing,
    Surface,
    Knot,
    Field,
}

impl Bundled {
    /// In the order of their keys, from 1.
    pub const ALL: [Self; 5] =
        [Self::Curves, Self::Drawing, Self::Surface, Self::Knot, Self::Field];

    pub fn scene(self) -> Result<Scene> {
        match self {
            Self::Curves => curves(),
            Self::Drawing => sample("part.svg", include_bytes!("../../../samples/part.svg")),
            Self::Surface => sample("vase.json", include_bytes!("../../../samples/vase.json")),
            Self::Knot => knot::scene(),
            Self::Field => field::scene(),
        }
    }
}

/// A quintic above a word, in font units.
fn curves() -> Result<Scene> {
    let options = ReadOptions::default().with_text("casteljau");
    let mut drawing = read(epaint_default_fonts::UBUNTU_LIGHT, &options)?;
    let word = drawing.batch.clone();
    drawing.batch.clear();
    let quintic = [[350, 1050], [0, 2300], [1250, 3150], [2900, 2950], [2450, 1100], [4000, 1900]];
    let quintic = quintic.map(|point| point.map(f64::from));
    drawing.batch.push(&quintic)?;
    drawing.batch.append(&word)?;
    drawing.labels.insert(0, Label::default());
    Scene::new("A quintic and nine glyphs", drawing)
}

fn sample(name: &str, bytes: &[u8]) -> Result<Scene> {
    Scene::new(name, read(bytes, &ReadOptions::default().with_name(name))?)
}
