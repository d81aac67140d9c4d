//! The table of a frame's indirect dispatches, whose sizes `shaders/include/launch.wgsl` fills in.

use std::ops::Range;

use crate::gpu::runtime::structs::{LAUNCH_TILES, Launch, WORKGROUP};

pub(super) struct Launches(pub Vec<Launch>);

impl Launches {
    /// With the entries that have fixed places, each for one dispatch over all tiles.
    pub fn new() -> Self {
        let mut launches = Self(Vec::new());
        for _ in 0..=LAUNCH_TILES {
            launches.add_whole();
        }
        launches
    }

    /// Adds an entry that takes a range whole, and returns its index.
    pub fn add_whole(&mut self) -> usize {
        self.add(u32::MAX as usize, u32::MAX as usize, WORKGROUP).start
    }

    /// Adds entries for up to `items`, at most `most` in each, and returns their indices.
    pub fn add(&mut self, items: usize, most: usize, per_workgroup: usize) -> Range<usize> {
        let first = self.0.len();
        self.0.extend((0..items).step_by(most).map(|skip| Launch {
            z: 1,
            skip: skip as u32,
            most: most.min(items - skip) as u32,
            per_workgroup: per_workgroup as u32,
            ..Launch::default()
        }));
        first..self.0.len()
    }
}
