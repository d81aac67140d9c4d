//! Turns the spans that the host has found on the sides of patches into the shaders' `SideSpan`s.

use std::collections::HashMap;

use crate::error::Error;
use crate::gpu::runtime::structs::{NONE, PatchRecord, SideSpan, T_ONE};
use crate::plan::surfaces::spans::{Meets, Span};

/// The most patches on one seam. Each asks all the others for their steps, in every frame.
const MAX_ON_SEAM: usize = 64;

/// The most spans of one patch. At its coarsest it is one tile, and one invocation walks along them all.
const MAX_SPANS: usize = 4096;

/// Links the spans of each seam into a ring, and notes each patch's spans and poles in its record.
///
/// `curves` has each seam's place among the borders and its number of control points, `add_corner`
/// adds a corner to the borders and returns its place, and `index` names a span's patch to the caller.
/// The second result is, for each patch, how far a vertex's t may slip from its place on a seam, in
/// units of 1 / [`T_ONE`].
pub(super) fn link_spans(
    spans: &[Span],
    curves: &[(u32, usize)],
    mut add_corner: impl FnMut(usize) -> u32,
    index: impl Fn(&Span) -> usize,
    patches: &mut [PatchRecord],
) -> Result<(Vec<SideSpan>, Vec<u32>), Error> {
    let mut linked: Vec<SideSpan> = Vec::with_capacity(spans.len());
    let (mut slips, mut corners) = (vec![0; patches.len()], HashMap::new());
    // The first span of each seam, and how many it has.
    let mut rings = vec![(NONE, 0); curves.len()];
    for on_side in spans.chunk_by(|a, b| (a.face, a.side) == (b.face, b.side)) {
        let (Span { face, side, .. }, mut low) = (on_side[0], 0);
        for (number, span) in on_side.iter().enumerate() {
            // Every span keeps at least one unit of t, however narrow it is.
            let exact = (span.range[0].max(span.range[1]) * f64::from(T_ONE)).round() as u32;
            let high = exact.max(low + 1).min(T_ONE - (on_side.len() - 1 - number) as u32);
            slips[face] = slips[face].max(2 + high.abs_diff(exact));
            let [start, end] = if span.is_reversed() { [high, low] } else { [low, high] };
            low = high;

            let [start_corner, end_corner] =
                span.corners.map(|at| *corners.entry(at).or_insert_with(|| add_corner(at)));
            let (own, side) = (linked.len() as u32, (4 * face + side) as u32);
            let (mut next, mut curve, mut points) = (own, NONE, 0);
            match span.meets {
                Meets::Nothing => {}
                Meets::Pole => (curve, points) = (start_corner, 1),
                Meets::Seam(seam) => {
                    (curve, points) = (curves[seam].0, curves[seam].1 as u32);
                    match rings[seam] {
                        (_, 0) => rings[seam].0 = own,
                        (_, MAX_ON_SEAM) => return Err(crowded(index(span))),
                        (first, _) => std::mem::swap(&mut linked[first as usize].next, &mut next),
                    }
                    rings[seam].1 += 1;
                }
            }
            linked.push(SideSpan {
                side,
                start,
                end,
                next,
                curve,
                points,
                start_corner,
                end_corner,
            });
        }
        let record = &mut patches[face];
        if side == 0 {
            record.first_span = (linked.len() - on_side.len()) as u32;
        }
        record.end_span = linked.len() as u32;
        if linked.len() - record.first_span as usize > MAX_SPANS {
            let problem = format!(
                "{} meets more than {MAX_SPANS} others, the limit under a view; cut it smaller",
                index(&on_side[0])
            );
            return Err(Error::argument("patch", problem));
        }
        // A triangle can lie along two sides that meet, and must not be left out twice.
        if on_side[0].meets == Meets::Pole && (side < 2 || record.poles & 3 == 0) {
            record.poles |= 1 << side;
        }
    }
    Ok((linked, slips))
}

fn crowded(patch: usize) -> Error {
    let problem = format!(
        "{patch} has a border that more than {MAX_ON_SEAM} patches share, the limit under a view"
    );
    Error::argument("patch", problem)
}
