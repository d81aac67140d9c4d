//! Disjoint sets of indices, each of which stands in one of two ways to the others of its set.
//!
//! Method: R. Tarjan, "Efficiency of a good but not linear set union algorithm" (1975).

pub(crate) struct Sets {
    /// For each index its parent, and whether it is opposite to that.
    parents: Vec<(u32, bool)>,
}

impl Sets {
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).map(|index| (index, false)).collect() }
    }

    /// The least index of the set that `index` is in, and whether `index` is opposite to that.
    pub fn root(&mut self, mut index: usize) -> (usize, bool) {
        let mut is_opposite = false;
        while self.parents[index].0 as usize != index {
            let (parent, own) = self.parents[index];
            let (grandparent, its) = self.parents[parent as usize];
            self.parents[index] = (grandparent, own != its);
            (index, is_opposite) = (grandparent as usize, is_opposite ^ own ^ its);
        }
        (index, is_opposite)
    }

    /// Puts two indices into one set, unless they are in one already.
    pub fn join(&mut self, [a, b]: [usize; 2], are_opposite: bool) {
        let ((a, own), (b, other)) = (self.root(a), self.root(b));
        if a != b {
            self.parents[a.max(b)] = (a.min(b) as u32, own ^ other ^ are_opposite);
        }
    }
}
