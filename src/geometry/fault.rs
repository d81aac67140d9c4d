//! What can be wrong with control points, weights and knots.

use super::{IS_32_BIT, MAX_COORDINATE, MAX_DEGREE, MAX_DIMENSION};

const BATCH_LIMIT: &str =
    if IS_32_BIT { "512 MiB of control points" } else { "4 billion control points" };

/// Why a curve or a surface is refused.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// There is no control point.
    #[error("there are no control points")]
    NoPoints,
    /// The degree is above [`MAX_DEGREE`].
    #[error("degree {0} is past the limit of {MAX_DEGREE}")]
    Degree(usize),
    /// The dimension is zero or above [`MAX_DIMENSION`].
    #[error("dimension {0} is outside the limit of 1 to {MAX_DIMENSION} coordinates")]
    Dimension(usize),
    /// A point has another dimension than the rest.
    #[error("a point has {found} coordinates where the dimension is {expected}")]
    #[non_exhaustive]
    MixedDimensions {
        /// The dimension of the other points.
        expected: usize,
        /// The dimension of this one.
        found: usize,
    },
    /// A coordinate, weight, knot or angle is NaN, infinite or larger than 10³⁰⁰.
    #[error("{0:e} is not a finite number within the limit of ±{MAX_COORDINATE:e}")]
    NotFinite(f64),
    /// There is not one weight for each control point.
    #[error("there are {weights} weights for {points} control points")]
    #[non_exhaustive]
    WeightCount {
        /// How many control points there are.
        points: usize,
        /// How many weights there are.
        weights: usize,
    },
    /// The number of a surface's control points is not its rows times its columns.
    #[error("there are {points} control points for a net of {} × {}", counts[0], counts[1])]
    #[non_exhaustive]
    NetSize {
        /// How many control points there should be along u and along v.
        counts: [usize; 2],
        /// How many there are.
        points: usize,
    },
    /// The denominator has a root in the parameter range, or comes within rounding of one.
    #[error("the weights make the denominator zero, so there is a pole")]
    Pole,
    /// The weights differ so widely that `f64` cannot resolve the shape.
    #[error("the weights differ too widely for 64-bit numbers to resolve the shape")]
    Crowded,
    /// There are not more knots than control points, or the degree they give needs more points.
    #[error(
        "{knots} knots do not fit {points} control points: degree n takes at least n + 1 points, and points + n + 1 knots"
    )]
    #[non_exhaustive]
    KnotCount {
        /// How many control points there are.
        points: usize,
        /// How many knots there are.
        knots: usize,
    },
    /// The knot of this index is less than the one before it.
    #[error("knot {0} is less than the knot before it")]
    FallingKnot(usize),
    /// The first and the last knot of the valid range are equal.
    #[error("the knots leave no parameter range to draw")]
    EmptyKnotRange,
    /// A curve is to pass through points, and there are not two that differ.
    #[error("a curve through points needs at least two different ones")]
    TooFewPoints,
    /// There is not one derivative, or not one parameter, for each point to pass through.
    #[error("there are {found} {values} for {points} points")]
    #[non_exhaustive]
    ValueCount {
        /// `"derivatives"` or `"parameters"`.
        values: &'static str,
        /// How many points there are.
        points: usize,
        /// How many of the values there are.
        found: usize,
    },
    /// The parameter of this index is not greater than the one before it.
    #[error("parameter {0} is not greater than the one before it")]
    NotIncreasing(usize),
    /// A path is named that the batch does not have.
    #[error("there is no path {path} among the batch's {paths}")]
    #[non_exhaustive]
    NoSuchPath {
        /// The index that was given.
        path: usize,
        /// How many paths there are.
        paths: usize,
    },
    /// A parameter is NaN, or outside the [domain](crate::Batch::path_domain) of its path.
    #[error("path {path} runs from {} to {}, so it has no parameter {parameter}", domain[0], domain[1])]
    #[non_exhaustive]
    OutsideDomain {
        /// The path's index.
        path: usize,
        /// The parameter that was given.
        parameter: f64,
        /// The path's first and last parameter.
        domain: [f64; 2],
    },
    /// An arc turns by this angle, which is more than a full turn.
    #[error("an arc of {0} radians is more than a full turn")]
    Sweep(f64),
    /// A path is continued where none was begun.
    #[error("no path is open: begin one with `move_to`")]
    NoPath,
    /// An array's length is no multiple of the numbers that one curve has.
    #[error("an array of {length} numbers does not divide into curves of {per_curve}")]
    #[non_exhaustive]
    ArrayLength {
        /// How many numbers the array has.
        length: usize,
        /// How many each curve needs.
        per_curve: usize,
    },
    /// The batch has no such curve, or the curve has no control point of this index.
    #[error("there is no control point {0}")]
    NoControlPoint(usize),
    /// A length, an angle or a coordinate of a [`Brep`](crate::Brep) has a value that it may not have.
    /// None may be past 10⁶⁰.
    #[error("{name} cannot be {value:e}")]
    #[non_exhaustive]
    OutOfRange {
        /// What the value is.
        name: &'static str,
        /// The value.
        value: f64,
    },
    /// A direction is zero.
    #[error("a direction has no length")]
    NoDirection,
    /// A face's surface is only a point or a curve.
    #[error("the surface has no area")]
    NoArea,
    /// A face's surface has no end, and no edges that bound it.
    #[error("the surface has no end, and no edges bound the face")]
    Unbounded,
    /// A face has trims in (u, v), and either edges too or a surface that is no spline or patch.
    #[error("only a spline or a patch without edges can have trims in (u, v)")]
    MisplacedTrim,
    /// A vertex, an edge, a face or a body is named that there is none of.
    #[error("there is no {kind} {index}")]
    #[non_exhaustive]
    NoSuchItem {
        /// What is named.
        kind: &'static str,
        /// Its index.
        index: usize,
    },
    /// The batch holds as many control points as it can index, or 512 MiB of them on 32 bits.
    #[error("the batch is past the limit of {BATCH_LIMIT}")]
    BatchFull,
}

/// A curve that a [`Batch`](crate::Batch) refused. The batch is as it was before the call.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("curve {curve}: {fault}")]
#[non_exhaustive]
pub struct CurveError {
    /// The index that the curve would have had in the batch.
    pub curve: usize,
    /// What is wrong with it.
    pub fault: Fault,
}

/// A refused surface. Its [`SurfaceBatch`](crate::SurfaceBatch) is as it was before the call.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("surface {surface}: {fault}")]
#[non_exhaustive]
pub struct SurfaceError {
    /// The index that the surface has, or would have had, in the batch.
    pub surface: usize,
    /// What is wrong with it.
    pub fault: Fault,
}

/// Refuses the first value that is NaN or past ±[`MAX_COORDINATE`].
pub(crate) fn check_finite(values: &[f64]) -> Result<(), Fault> {
    match values.iter().find(|v| v.is_nan() || v.abs() > MAX_COORDINATE) {
        Some(&value) => Err(Fault::NotFinite(value)),
        None => Ok(()),
    }
}

/// Refuses parameters that are not finite, or do not strictly increase.
pub(crate) fn check_increasing(parameters: &[f64]) -> Result<(), Fault> {
    check_finite(parameters)?;
    let before = parameters.windows(2).position(|pair| pair[1] <= pair[0]);
    before.map_or(Ok(()), |before| Err(Fault::NotIncreasing(before + 1)))
}

pub(crate) fn check_dimension(dimension: usize) -> Result<(), Fault> {
    match dimension {
        1..=MAX_DIMENSION => Ok(()),
        _ => Err(Fault::Dimension(dimension)),
    }
}

/// Refuses zero control points, and more than a Bézier curve of [`MAX_DEGREE`] has.
pub(crate) fn check_point_count(count: usize) -> Result<(), Fault> {
    match count.checked_sub(1) {
        None => Err(Fault::NoPoints),
        Some(degree) if degree > MAX_DEGREE => Err(Fault::Degree(degree)),
        Some(_) => Ok(()),
    }
}

pub(crate) fn check_weights(points: usize, weights: &[f64]) -> Result<(), Fault> {
    if weights.len() != points {
        return Err(Fault::WeightCount { points, weights: weights.len() });
    }
    check_finite(weights)
}
