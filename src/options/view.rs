//! Checks of the options that curves and surfaces share under a camera.

use crate::error::Error;
use crate::geometry::View;

/// The tolerance under a camera, in pixels, unless the options give one.
pub(crate) const DEFAULT_PIXELS: f64 = 0.5;

impl View {
    /// Refuses a view that shows no picture.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let [x, y, _, w] = self.rows();
        // Unless x, y and w are independent, all of space is pressed into a line on the screen.
        let minor = |i: usize, j: usize, k: usize| {
            let [x, y, w] = [x, y, w].map(|row| glam::dvec3(row[i], row[j], row[k]));
            x.cross(y).dot(w)
        };
        let minors = [minor(0, 1, 2), minor(0, 1, 3), minor(0, 2, 3), minor(1, 2, 3)];
        let problem = if self.size().contains(&0) {
            "must be at least one pixel wide and high"
        } else if !self.matrix.is_finite() {
            "must have a matrix of finite numbers"
        } else if minors == [0.0; 4] {
            "has a matrix that presses everything into a line or a point"
        } else {
            return Ok(());
        };
        Err(Error::argument("view", problem))
    }
}
