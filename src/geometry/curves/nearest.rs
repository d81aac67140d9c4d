//! The result of a search for the nearest point.

/// The point of a batch that is nearest to a given one, from
/// [`Tessellator::nearest`](crate::Tessellator::nearest).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct NearestPoint {
    /// The index of the path that it lies on.
    pub path: usize,
    /// The path's [own parameter](crate::Batch::path_domain) there.
    pub parameter: f64,
    /// How far it is from the given point.
    pub distance: f64,
    /// Its coordinates.
    pub point: Vec<f64>,
}

impl NearestPoint {
    pub(crate) const UNSET: Self =
        Self { path: 0, parameter: 0.0, distance: 0.0, point: Vec::new() };
}
