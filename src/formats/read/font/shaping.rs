//! Shapes lines of text with harfrust, run by run in the order of Unicode's bidirectional algorithm
//! (UAX #9).

use std::ops::Range;

use glam::DVec2;
use harfrust::{Buffer, BufferFlags, Direction, FontFuncs, Script, ShapeOptions, ShaperFont};
use read_fonts::model::Font;
use read_fonts::types::GlyphId;
use unicode_bidi::BidiInfo;

use super::layout::Setting;

/// The shaper works in integers, so it is given this many to a font unit.
const STEPS_PER_UNIT: f64 = 1024.0;

/// Gives the shaper an instance's advances with their fractions.
struct ExactAdvances(Font);

impl ExactAdvances {
    fn of(&self, glyph: GlyphId) -> f64 {
        self.0.glyph_metrics().h_advance_exact(glyph).to_f64()
    }
}

impl FontFuncs for ExactAdvances {
    fn glyph_h_advance(&self, _: &ShaperFont, glyph: GlyphId) -> i32 {
        (self.of(glyph) * STEPS_PER_UNIT).round() as i32
    }
}

/// Sets lines, which come with their y, to the right of x = 0. `None` if the shaper gives up.
pub(super) fn shape<'a>(
    font: &Font,
    lines: impl Iterator<Item = (&'a str, f64)>,
) -> Option<Setting> {
    let advances = ExactAdvances(font.clone());
    let scale = i32::from(font.units_per_em()) * STEPS_PER_UNIT as i32;
    let shaper = ShaperFont::new(font).with_scale(scale).with_font_funcs(Some(&advances));
    let (mut setting, mut buffer) = (Setting::default(), Buffer::new());
    for (line, y) in lines {
        let mut pen = DVec2::new(0.0, y);
        for (run, script, direction) in runs(line) {
            buffer.clear();
            buffer.push_str(&line[run.clone()]);
            buffer.set_pre_context(&line[..run.start]);
            buffer.set_post_context(&line[run.end..]);
            buffer.set_script(script);
            buffer.set_direction(direction);
            buffer.set_flags(BufferFlags::REMOVE_DEFAULT_IGNORABLES);
            harfrust::shape(&shaper, &mut buffer, ShapeOptions::new()).ok()?;
            if !buffer.allocation_successful() {
                return None;
            }
            for (info, position) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
                let id = GlyphId::new(info.glyph_id);
                let offset = DVec2::new(position.x_offset.into(), position.y_offset.into());
                if id == GlyphId::NOTDEF {
                    setting.missing.extend(first_missing(font, &line[run.clone()], info.cluster));
                } else {
                    setting.glyphs.push((id, pen + offset / STEPS_PER_UNIT));
                }
                // What the integer lost of the advance is put back, so that it does not add up.
                let own = advances.of(id) * STEPS_PER_UNIT;
                let lost = if position.x_advance == 0 { 0.0 } else { own - own.round() };
                pen.x += (f64::from(position.x_advance) + lost) / STEPS_PER_UNIT;
            }
        }
    }
    Some(setting)
}

/// The first character without a glyph from the start of a cluster on.
fn first_missing(font: &Font, run: &str, cluster: u32) -> Option<char> {
    let lacks = |it: &char| font.charmap().map_unicode(*it).is_none_or(|id| id == GlyphId::NOTDEF);
    run.get(cluster as usize..)?.chars().take(32).find(lacks)
}

/// The stretches of a line that have one direction and one script, from left to right.
fn runs(line: &str) -> Vec<(Range<usize>, Option<Script>, Direction)> {
    let (bidi, mut runs) = (BidiInfo::new(line, None), Vec::new());
    for paragraph in &bidi.paragraphs {
        let (levels, ranges) = bidi.visual_runs(paragraph, paragraph.range.clone());
        for range in ranges {
            let is_leftward = levels[range.start].is_rtl();
            let direction =
                if is_leftward { Direction::RightToLeft } else { Direction::LeftToRight };
            let first = runs.len();
            runs.push((range.clone(), None, direction));
            for (at, character) in line[range.clone()].char_indices() {
                let (script, last) = (script_of(character), runs.len() - 1);
                if script.is_some() && runs[last].1.is_some_and(|known| Some(known) != script) {
                    runs[last].0.end = range.start + at;
                    runs.push((range.start + at..range.end, script, direction));
                } else {
                    runs[last].1 = runs[last].1.or(script);
                }
            }
            if is_leftward {
                runs[first..].reverse();
            }
        }
    }
    runs
}

/// `None` for a character that goes with its neighbours, such as a space or a combining mark.
fn script_of(character: char) -> Option<Script> {
    let script = harfrust::unicode::script(character.into());
    (![Script::COMMON, Script::INHERITED, Script::UNKNOWN].contains(&script)).then_some(script)
}
