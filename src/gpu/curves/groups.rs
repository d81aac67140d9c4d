//! Sorts curves into groups by shape, since each shape has shaders of its own.

use super::shape::Shape;
use crate::geometry::{CurveRef, MAX_DEGREE};
use crate::gpu::runtime::structs::{CurveParams, FULL_DISPATCH};

/// The curves of one shape, and the uniform that tells a stage where they are.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Group {
    pub shape: Shape,
    pub params: CurveParams,
}

/// A curve's group, and its index in that.
#[derive(Debug, Clone, Copy)]
pub(crate) struct GroupSlot {
    pub group: u8,
    pub index: u32,
}

/// [`add`](Self::add) all curves, and then [`arrange`](Self::arrange) the groups.
pub(crate) struct CurveGroups {
    /// In the order in which their shapes first came.
    pub groups: Vec<Group>,
    /// The group of each degree, polynomial and rational.
    by_shape: [[Option<u8>; 2]; MAX_DEGREE + 1],
    /// How many curves all groups have, and their words as local curves.
    pub curves: usize,
    pub local_words: usize,
}

impl Default for CurveGroups {
    fn default() -> Self {
        Self { groups: Vec::new(), by_shape: [[None; 2]; _], curves: 0, local_words: 0 }
    }
}

impl CurveGroups {
    /// Adds `count` curves of one shape, and gives the first one's slot.
    #[inline]
    pub fn add(&mut self, shape: Shape, count: usize) -> GroupSlot {
        let known = &mut self.by_shape[shape.degree][usize::from(shape.rational)];
        let group = *known.get_or_insert_with(|| {
            self.groups.push(Group { shape, params: CurveParams::default() });
            (self.groups.len() - 1) as u8
        });
        let curves = &mut self.groups[group as usize].params.curves;
        *curves += count as u32;
        self.curves += count;
        self.local_words += count * shape.local_words();
        GroupSlot { group, index: *curves - count as u32 }
    }

    /// Whether every group fills a dispatch, or some are so rare that they are not worth waiting for.
    pub fn is_full(&self) -> bool {
        let least = FULL_DISPATCH * self.groups.len().max(1);
        let fills = |group: &Group| group.params.curves as usize >= FULL_DISPATCH;
        self.curves >= least && (self.curves >= 2 * least || self.groups.iter().all(fills))
    }

    /// Lays the groups out one after another. It returns the words that they take in the caller's
    /// coordinates, with each curve padded to a multiple of four.
    pub fn arrange(&mut self) -> usize {
        let (mut curves, mut local_words, mut control_words) = (0, 0, 0);
        for Group { shape, params } in &mut self.groups {
            (params.first_curve, params.all_curves) = (curves, self.curves as u32);
            (params.local_start, params.control_start) = (local_words as u32, control_words as u32);
            curves += params.curves;
            local_words += params.curves as usize * shape.local_words();
            control_words += params.curves as usize * shape.control_words().next_multiple_of(4);
        }
        control_words
    }

    /// A curve's index among those of all groups.
    #[inline]
    pub fn index(&self, slot: GroupSlot) -> usize {
        (self.groups[slot.group as usize].params.first_curve + slot.index) as usize
    }

    /// The words that `shaders/include/local_curves.wgsl` reads, for each curve in its slot and scale.
    pub fn local_curves<'a>(
        &self,
        curves: impl Iterator<Item = (GroupSlot, CurveRef<'a>, f64)>,
    ) -> Vec<f32> {
        let mut all = vec![0.0; self.local_words];
        for (slot, curve, scale) in curves {
            let Group { shape, params } = &self.groups[slot.group as usize];
            let words =
                &mut all[params.local_start as usize + slot.index as usize * shape.local_words()..];
            for axis in 0..shape.dimension {
                for (i, word) in words[axis * shape.degree..][..shape.degree].iter_mut().enumerate()
                {
                    *word = (curve.local(i + 1, axis) * scale) as f32;
                }
            }
            let weights = curve.weights.unwrap_or_default();
            for (word, weight) in words[shape.dimension * shape.degree..].iter_mut().zip(weights) {
                *word = *weight as f32;
            }
        }
        all
    }
}

impl CurveParams {
    /// For this many samples on each curve, out of so many equal steps.
    pub fn with_samples(self, samples: usize, steps: usize) -> Self {
        let [inverse_samples, inverse_steps] = [samples, steps].map(|n| (n as f64).recip() as f32);
        Self {
            samples: samples as u32,
            inverse_samples,
            steps: steps as u32,
            inverse_steps,
            ..self
        }
    }
}
