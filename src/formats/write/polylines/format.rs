//! The formats that polylines are written in.

use std::io;

use super::{Body, Columns, Destination, csv, dxf, json, npz, obj, plot, svg, text_format};
use crate::formats::Drawing;
use crate::geometry::Scalar;

/// A format that polylines are written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PolylineFormat {
    /// `{"polylines": [{"points": [[x, y], ...], "closed": false}]}`.
    Json,
    /// A header, then a row for each vertex.
    Csv,
    /// NumPy's archive, with the arrays `points` and `offsets`.
    Npz,
    /// Wavefront's `v` and `l` lines.
    Obj,
    /// A drawing of stroked paths.
    Svg,
    /// A drawing of polyline entities.
    Dxf,
    /// A picture.
    Png,
    /// DXF of release 12, for older machines and programs.
    DxfR12,
}

impl PolylineFormat {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Json,
        Self::Csv,
        Self::Npz,
        Self::Obj,
        Self::Svg,
        Self::Dxf,
        Self::Png,
        Self::DxfR12,
    ];

    /// What the command calls it: its extension, or `dxf-r12`.
    pub fn name(self) -> &'static str {
        if self == Self::DxfR12 { "dxf-r12" } else { self.extension() }
    }

    /// Whether it can hold the result of [`fit_arcs`](crate::fit_arcs).
    pub fn holds_arcs(self) -> bool {
        matches!(self, Self::Json | Self::Svg | Self::Dxf | Self::DxfR12)
    }

    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Csv => "csv",
            Self::Npz => "npz",
            Self::Obj => "obj",
            Self::Svg => "svg",
            Self::Dxf | Self::DxfR12 => "dxf",
            Self::Png => "png",
        }
    }

    /// Whether y is negated where that sets the drawing upright. The other formats keep the
    /// coordinates as they are.
    pub fn is_upright(self) -> bool {
        matches!(self, Self::Svg | Self::Dxf | Self::Png | Self::DxfR12)
    }

    /// Writes the beginning of a file, and returns what writes the rest.
    pub(super) fn begin<'a, T: Scalar>(
        self,
        out: &mut dyn Destination,
        drawing: &'a Drawing,
        columns: Columns,
        warnings: &mut Vec<String>,
    ) -> io::Result<Box<dyn Body<T> + 'a>> {
        self.warn_of_losses(columns, warnings);
        match self {
            Self::Json => text_format::begin(json::Json(drawing, columns), out),
            Self::Csv => text_format::begin(csv::Csv(columns), out),
            Self::Npz => Ok(Box::new(npz::Npz::begin(columns, out)?)),
            Self::Obj => text_format::begin(obj::Obj(drawing), out),
            Self::Svg => text_format::begin(svg::Svg::new(drawing), out),
            Self::Dxf => text_format::begin(dxf::Dxf::new(drawing, false, warnings), out),
            Self::DxfR12 => {
                text_format::begin(dxf::R12(dxf::Dxf::new(drawing, true, warnings)), out)
            }
            Self::Png => Ok(Box::new(plot::Plot::new(drawing))),
        }
    }

    /// Adds a warning for each kind of data that the format cannot hold.
    fn warn_of_losses(self, columns: Columns, warnings: &mut Vec<String>) {
        let axes = match self {
            Self::Json | Self::Csv | Self::Npz => return,
            Self::Obj | Self::Dxf | Self::DxfR12 => 3,
            Self::Svg | Self::Png => 2,
        };
        let (name, dimension) = (self.extension(), columns.dimension);
        if dimension > axes {
            warnings.push(format!("{name} holds only the first {axes} of {dimension} coordinates"));
        }
        if columns.parameters || columns.tangents || columns.curvature {
            let loss = "holds no parameters, tangents or curvature; json, csv and npz do";
            warnings.push(format!("{name} {loss}"));
        }
    }
}
