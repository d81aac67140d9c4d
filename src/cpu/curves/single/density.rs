//! Tables of the density of segments, for a curve in each lane, and the parameters that divide a
//! table into equal shares.
//!
//! Method: "`fewest`" in docs/tolerance.md, as in the [general stage](crate::cpu::curves::propose).

use fearless_simd::{f32x4, prelude::*};

use super::{INTEGER_BITS, Lanes, MAX_LANES};
use crate::plan::curves::DENSITY_FLOOR;
use crate::simd::{MAX_TUNED_DEGREE, Shape};

/// The most entries of a table.
const MAX_ENTRIES: usize = 8 * (MAX_TUNED_DEGREE + 1);

/// The most segments that a table is divided into.
pub(super) const MAX_SEGMENTS: usize = 255;

/// How many parameters are written at once. Most entries have fewer, and wider stores are slower.
pub(super) const STRIDE: usize = 4;

/// Room for a curve's parameters, and for what whole vectors write past them.
pub(super) type Window = [f32; MAX_SEGMENTS + 1 + MAX_LANES];

/// One of the equal parts of the parameter range, for each lane's curve.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Entry {
    /// How many segments the part needs.
    density: [f32; MAX_LANES],
    /// How many segments end up to the part's end, plus [`INTEGER_BITS`].
    ended: [f32; MAX_LANES],
    /// The t at which the next segment ends, and the step in t from one end to the next.
    first: [f32; MAX_LANES],
    step: [f32; MAX_LANES],
}

#[derive(Default)]
pub(super) struct Table {
    /// The first `length` are in use.
    entries: Vec<Entry>,
    length: usize,
}

impl Table {
    /// Fills `length` entries for the curves in `net`, and returns their sum, and that of the jumps
    /// between them. The jumps say how many segments a finer table might save.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &mut self,
        shape: Shape,
        net: &[Lanes<S>],
        length: usize,
    ) -> [Lanes<S>; 2] {
        if self.entries.is_empty() {
            self.entries.resize(MAX_ENTRIES, Entry::default());
        }
        self.length = length;
        let (entries, simd, width) =
            (&mut self.entries[..length], net[0].token(), 1.0 / length as f32);
        let factor = (shape.degree * (shape.degree - 1)) as f32 / 8.0 * width * width;
        let mut t = Lanes::splat(simd, width / 2.0);
        for entry in entries.iter_mut() {
            let across = acceleration_across(shape, net, [Lanes::splat(simd, 1.0) - t, t]);
            (across * factor).sqrt().max(1e-4).store_array(&mut entry.density);
            t += width;
        }
        // An entry on an inflection reads zero, so each inner one is raised towards its neighbours.
        let mut before = Lanes::load_array(simd, entries[0].density);
        let mut current = Lanes::load_array(simd, entries[1].density);
        let (mut total, mut jumps) = (before, (current - before).abs());
        for i in 2..length {
            let after = Lanes::load_array(simd, entries[i].density);
            let raised = current.max((before + after) * DENSITY_FLOOR as f32);
            raised.store_array(&mut entries[i - 1].density);
            jumps += (after - current).abs();
            (total, before, current) = (total + raised, current, after);
        }
        [total + current, jumps]
    }

    /// Prepares to [`distribute`], with `scale` segments for each unit of density.
    /// Returns the most segments that an entry gets.
    #[inline(always)]
    pub fn divide<S: Simd>(&mut self, scale: Lanes<S>) -> Lanes<S> {
        let (simd, width) = (scale.token(), 1.0 / self.length as f32);
        let [mut integral, mut ended, mut start, mut most] = [Lanes::splat(simd, 0.0); 4];
        for entry in &mut self.entries[..self.length] {
            let segments = Lanes::load_array(simd, entry.density) * scale;
            let step = Lanes::splat(simd, width) / segments;
            (ended + 1.0 - integral).mul_add(step, start).store_array(&mut entry.first);
            step.store_array(&mut entry.step);
            (integral, start, most) = (integral + segments, start + width, most.max(segments));
            ended = integral.floor();
            (ended + INTEGER_BITS).store_array(&mut entry.ended);
        }
        most
    }

    /// The entries in use, once the table is [divided](Self::divide).
    #[inline(always)]
    pub fn entries(&self) -> &[Entry] {
        &self.entries[..self.length]
    }

    #[cfg(test)]
    pub fn fill_with_rubbish(&mut self) {
        let rubbish = [f32::NAN; MAX_LANES];
        self.entries.fill(Entry {
            density: rubbish,
            ended: rubbish,
            first: rubbish,
            step: rubbish,
        });
    }
}

/// Writes the t at the end of each segment but the last, for a curve of at most [`MAX_SEGMENTS`].
/// Each entry writes [`STRIDE`] values at a time, and the next overwrites the surplus. Unless the
/// curve is `CROWDED`, no entry may have more ends than that.
#[inline(always)]
pub(super) fn distribute<S: Simd, const CROWDED: bool>(
    simd: S,
    entries: &[Entry],
    lane: usize,
    parameters: &mut Window,
) {
    let (lane, counted, mut at) = (lane % MAX_LANES, f32x4::from_fn(simd, |lane| lane as f32), 0);
    for entry in entries {
        let (step, end) = (entry.step[lane], usize::from(entry.ended[lane].to_bits() as u8));
        let mut t = counted.mul_add(step, entry.first[lane]);
        t.store_slice(&mut parameters[at..][..STRIDE]);
        while CROWDED && at + STRIDE < end {
            (t, at) = (t + step * STRIDE as f32, at + STRIDE);
            t.store_slice(&mut parameters[at..][..STRIDE]);
        }
        at = end;
    }
}

/// |P″ across P′| / (n(n − 1)) at `[1 − t, t]`, for a tuned shape.
#[inline(always)]
fn acceleration_across<S: Simd>(shape: Shape, net: &[Lanes<S>], [s, t]: [Lanes<S>; 2]) -> Lanes<S> {
    let [first, second] = shape.derivatives(
        [s, t],
        #[inline(always)]
        |index| net[index],
    );
    let mut speed = Lanes::splat(s.token(), 1e-20);
    for x in &first[..shape.dimension] {
        speed = x.mul_add(*x, speed);
    }
    (shape.cross_square(&first, &second) / speed).sqrt()
}
