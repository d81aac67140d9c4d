//! Sets text from the origin, each line below the last.

use std::collections::BTreeSet;

use glam::DVec2;
use read_fonts::model::Font;
use read_fonts::types::GlyphId;

use super::{PlacedGlyph, shaping};
use crate::formats::quoted;
use crate::formats::read::{Effect, ReadError, ReadOptions, Result};

/// Glyphs whose origins differ by fewer font units are in the same place.
const SAME_PLACE: f64 = 0.01;

/// Glyphs in their places, and the characters that the font has none for.
#[derive(Default)]
pub(super) struct Setting {
    pub glyphs: Vec<PlacedGlyph>,
    pub missing: BTreeSet<char>,
}

pub(super) fn set(
    font: &Font,
    text: &str,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<PlacedGlyph>> {
    let leading = font.metrics().h_line().map_or(1.2 * f64::from(font.units_per_em()), |line| {
        line.ascender.to_f64() - line.descender.to_f64() + line.line_gap.to_f64()
    });
    let lines = || text.lines().zip((0u32..).map(|row| 0.0 - f64::from(row) * leading));
    let shaped = shaping::shape(font, lines());
    let Setting { glyphs, missing } = if options.applies(Effect::Shaping) {
        shaped.ok_or_else(|| {
            ReadError::new("the font's tables for shaping are damaged, or too costly")
        })?
    } else {
        let plain = by_advances(font, lines());
        if shaped.is_some_and(|shaped| !look_alike(font, &shaped.glyphs, &plain.glyphs)) {
            let loss = "the text lacks kerning, ligatures, marks or right-to-left order";
            warnings.push(format!("{loss}; `--apply shaping` gives it those"));
        }
        plain
    };
    if !missing.is_empty() {
        let (count, shown) = (missing.len(), quoted(&String::from_iter(missing)));
        warnings.push(format!("characters that the font lacks were left blank: {count}, {shown}"));
    }
    Ok(glyphs)
}

/// Gives each character of some lines, which come with their y, its own glyph and advance.
fn by_advances<'a>(font: &Font, lines: impl Iterator<Item = (&'a str, f64)>) -> Setting {
    let (charmap, metrics, mut setting) =
        (font.charmap(), font.glyph_metrics(), Setting::default());
    for (line, y) in lines {
        let mut x = 0.0;
        for character in line.chars() {
            let glyph = charmap.map_unicode(character).filter(|id| *id != GlyphId::NOTDEF);
            match glyph {
                Some(id) => setting.glyphs.push((id, DVec2::new(x, y))),
                None => drop(setting.missing.insert(character)),
            }
            x += metrics.h_advance_exact(glyph.unwrap_or(GlyphId::NOTDEF)).to_f64();
        }
    }
    setting
}

/// Whether two settings have the same glyphs in the same places, spaces aside.
fn look_alike(font: &Font, a: &[PlacedGlyph], b: &[PlacedGlyph]) -> bool {
    let space = font.charmap().map_unicode(' ');
    let [a, b] = [a, b].map(|all| Vec::from_iter(all.iter().filter(|(id, _)| Some(*id) != space)));
    a.len() == b.len()
        && a.iter().zip(b).all(|(a, b)| a.0 == b.0 && a.1.abs_diff_eq(b.1, SAME_PLACE))
}
