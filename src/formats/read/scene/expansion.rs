//! Counts the cost of drawing a definition and all its references, without expanding them.

use crate::formats::read::MAX_PIECES;

const MAX_NESTING: usize = 256;

/// Limits the work that adds no Bézier piece: groups, references and the control points of splines.
const MAX_VISITS: u64 = 400_000_000;

/// Finding the bounding box of a piece takes about as long as this many visits.
const VISITS_TO_MEASURE: u64 = 128;

/// A limit that a file exceeds.
#[derive(Debug, thiserror::Error)]
pub(crate) enum LimitError {
    #[error("the nesting is past the limit of {MAX_NESTING} levels deep")]
    Nesting,
    #[error("its copies or dashes expand past the limit of {} million pieces", MAX_PIECES / 1_000_000)]
    Pieces,
    #[error("its copies expand past the limit of {} million objects and points", MAX_VISITS / 1_000_000)]
    Visits,
    #[error("its paths, with all copies and dashes, are past the limit of {0} vertices")]
    Vertices(u64),
}

/// Refuses an object that is nested in too many groups and references.
pub(crate) fn check_nesting(levels: usize) -> Result<(), LimitError> {
    if levels > MAX_NESTING { Err(LimitError::Nesting) } else { Ok(()) }
}

/// The cost of drawing a list of objects: Bézier pieces made, objects visited, and nesting levels.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Expansion {
    pieces: u64,
    /// The objects that draw something. Each makes at least one path.
    pub leaves: u64,
    visits: u64,
    /// The further visits that finding bounding boxes takes.
    measuring: u64,
    levels: usize,
}

impl Expansion {
    /// The cost of one object without children.
    pub fn leaf(pieces: u64) -> Self {
        Self::spline(pieces, 1)
    }

    /// The cost of a spline whose conversion reads or writes this many control points.
    pub fn spline(pieces: u64, points: u64) -> Self {
        Self { pieces, leaves: pieces.min(1), visits: points, ..Self::default() }
    }

    /// The cost of one object that holds `copies` of this list.
    pub fn nested(self, copies: u64) -> Self {
        Self {
            pieces: self.pieces.saturating_mul(copies),
            leaves: self.leaves.saturating_mul(copies),
            measuring: self.measuring.saturating_mul(copies),
            visits: self.visits.max(1).saturating_mul(copies).saturating_add(1),
            levels: self.levels + 1,
        }
    }

    /// The cost if this list is drawn a second time to find its bounding box. The boxes of the objects
    /// in it are remembered, so they are not found again.
    pub fn measured(self) -> Self {
        let own = self.pieces.saturating_mul(VISITS_TO_MEASURE).saturating_add(self.visits);
        Self { measuring: self.measuring.saturating_add(own), ..self }
    }

    /// Adds the cost of another list, and fails if the sum exceeds a limit.
    pub fn add(&mut self, other: Self) -> Result<(), LimitError> {
        self.pieces = self.pieces.saturating_add(other.pieces);
        self.leaves = self.leaves.saturating_add(other.leaves);
        self.visits = self.visits.saturating_add(other.visits);
        self.measuring = self.measuring.saturating_add(other.measuring);
        self.levels = self.levels.max(other.levels);
        if self.pieces > MAX_PIECES {
            return Err(LimitError::Pieces);
        }
        if self.visits.saturating_add(self.measuring) > MAX_VISITS {
            return Err(LimitError::Visits);
        }
        check_nesting(self.levels)
    }

    pub fn draws_nothing(self) -> bool {
        self.pieces == 0
    }
}
