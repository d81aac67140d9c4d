//! The stored forms of [`Bounds`] and [`View`].

use glam::DMat4;
use serde::{Deserialize, Serialize};

use super::{Refusal, require};
use crate::geometry::fault::check_dimension;
use crate::geometry::{Bounds, View};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Bounds", deny_unknown_fields)]
struct BoundsForm {
    min: Vec<f64>,
    max: Vec<f64>,
}

stored_as!(Bounds, BoundsForm);

impl BoundsForm {
    fn of(bounds: &Bounds) -> Self {
        Self { min: bounds.min.clone(), max: bounds.max.clone() }
    }

    fn check(self) -> Result<Bounds, Refusal> {
        let Self { min, max } = self;
        check_dimension(min.len())?;
        require(min.len() == max.len(), "`min` and `max` differ in length")?;
        require(min.iter().zip(&max).all(|(min, max)| min <= max), "`min` is not below `max`")?;
        Ok(Bounds { min, max })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "View", deny_unknown_fields)]
struct ViewForm {
    /// Column by column.
    matrix: [f64; 16],
    size: [u32; 2],
}

stored_as!(View, ViewForm);

impl ViewForm {
    fn of(view: &View) -> Self {
        Self { matrix: view.matrix.to_cols_array(), size: view.size() }
    }

    /// As from [`View::new`], the values are checked when the view is used.
    fn check(self) -> Result<View, Refusal> {
        Ok(View::new(DMat4::from_cols_array(&self.matrix).to_cols_array_2d(), self.size))
    }
}
