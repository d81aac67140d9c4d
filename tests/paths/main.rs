//! Splines and paths by their own parameter: evaluating, measuring, splitting and making them.

mod basis;
mod cutting;
mod nearest;
mod nurbs;
mod parameters;
mod results;
mod through;

// The helpers of the tests on curves, of which these tests use a part.
#[allow(dead_code)]
#[path = "../curves/engines.rs"]
mod engines;
#[allow(dead_code)]
#[path = "../curves/oracle.rs"]
mod oracle;
