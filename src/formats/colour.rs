//! The colour of a path.

use std::fmt;

/// An sRGB colour. It displays as `#rrggbb`.
///
/// One that a DXF gives by its index remembers that index, so compare [`rgb`](Self::rgb) to see
/// whether two colours look the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Colour {
    rgb: [u8; 3],
    /// The AutoCAD Color Index, or 0.
    pub(super) index: u8,
}

impl Colour {
    /// The colour of this much red, green and blue.
    pub const fn from_rgb(rgb: [u8; 3]) -> Self {
        Self { rgb, index: 0 }
    }

    /// Red, green and blue.
    pub const fn rgb(self) -> [u8; 3] {
        self.rgb
    }

    /// The colour of an AutoCAD Color Index, or `None` for 0, which names no colour.
    pub fn from_dxf_index(index: u8) -> Option<Self> {
        super::dxf_colours::of_index(index.into())
    }

    /// The AutoCAD Color Index, if the colour was given by one. DXF is written with it.
    pub fn dxf_index(self) -> Option<u8> {
        (self.index != 0).then_some(self.index)
    }

    /// Red, green and blue in linear light, from 0 to 1 (IEC 61966-2-1).
    pub(super) fn linear(self) -> [f32; 3] {
        let linear = |value: f32| {
            if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
        };
        self.rgb.map(|value| linear(f32::from(value) / 255.0))
    }

    pub(super) const fn with_index(self, index: u8) -> Self {
        Self { index, ..self }
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [red, green, blue] = self.rgb;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}
