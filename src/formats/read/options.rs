//! How a file is read.

use std::path::Path;

use super::detect::Format;
use super::layer_filter::LayerFilter;
use super::{ReadError, Result};
use crate::formats::Unit;
use crate::options::{FlattenOptions, MeshOptions, Mode};

/// Something that a viewer does to a file's curves, and a reader only
/// [if it is asked to](ReadOptions::with_effect).
///
/// Where one is not asked for and would change the result, a warning gives its [name](Self::name).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effect {
    /// Cuts an SVG's shapes at `clip-path`, nested viewports and the page. What is left of a shape
    /// with a stroke is open, and of one that is only filled, closed.
    Clips,
    /// Makes a path of each dash of SVG's dash arrays and DXF's line types.
    Dashes,
    /// Leaves out SVG shapes with neither fill nor stroke, and closes the open subpaths of those that
    /// are only filled.
    Paint,
    /// Draws the boundary loops of DXF's HATCH entities.
    Hatches,
    /// Gives [text](ReadOptions::with_text) its kerning, ligatures, marks and bidirectional order.
    Shaping,
}

impl Effect {
    /// Every effect.
    pub const ALL: &[Self] =
        &[Self::Clips, Self::Dashes, Self::Paint, Self::Hatches, Self::Shaping];

    /// Its name in lower case, such as `clips`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Clips => "clips",
            Self::Dashes => "dashes",
            Self::Paint => "paint",
            Self::Hatches => "hatches",
            Self::Shaping => "shaping",
        }
    }
}

/// A number that is compared by its bits, which lets the options be `Eq`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Number(pub f64);

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Number {}

/// The limit on vertices of the job that a file is read for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct VertexLimit {
    pub vertices: u64,
    /// Whether each curve gets a vertex. Otherwise only each path is sure to.
    pub counts_curves: bool,
}

/// How a file is read. Values are checked when the options are used.
///
/// ```
/// use casteljau::formats::{Effect, ReadOptions, read};
///
/// let file = br#"<svg viewBox="0 0 10 10" stroke="red">
///   <g id="cut"><path d="M5 5H15"/></g> <g id="notes"><path d="M1 1H2"/></g>
/// </svg>"#;
/// let drawing = read(file, &ReadOptions::default().with_layer("cut").with_effect(Effect::Clips))?;
/// assert_eq!(drawing.batch.bounds().unwrap().max, [10.0, 5.0]);
/// assert_eq!(drawing.labels[0].colour.unwrap().to_string(), "#ff0000");
/// # Ok::<(), casteljau::formats::ReadError>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    pub(super) format: Option<Format>,
    pub(super) text: Option<String>,
    pub(super) face: Option<u32>,
    pub(super) variations: Vec<(String, Number)>,
    pub(super) ignore_trims: bool,
    pub(super) layers: LayerFilter,
    /// A bit for each [`Effect`].
    effects: u32,
    dpi: Option<Number>,
    pub(super) input_unit: Option<Unit>,
    pub(super) page: Option<usize>,
    pub(super) vertex_limit: Option<VertexLimit>,
    pub(super) mesh_limit: Option<u64>,
    pub(super) fills: bool,
}

impl ReadOptions {
    /// Sets the file's name, whose extension gives the format. If the extension is missing or
    /// unknown, the format is told from the content.
    #[must_use]
    pub fn with_name(self, name: impl AsRef<Path>) -> Self {
        Self { format: Format::of_name(name.as_ref()), ..self }
    }

    /// Reads only these characters of a font, laid out by their advances from the origin. The
    /// default is every glyph, each at the origin.
    #[must_use]
    pub fn with_text(self, text: impl Into<String>) -> Self {
        Self { text: Some(text.into()), ..self }
    }

    /// Reads the face with this index from a font collection. The default is the first.
    #[must_use]
    pub fn with_face(self, face: u32) -> Self {
        Self { face: Some(face), ..self }
    }

    /// Sets one axis of a variable font, such as `wght`. An axis that the font lacks is an error, and
    /// a value out of its range is clamped, with a warning.
    #[must_use]
    pub fn with_variation(mut self, axis: impl Into<String>, value: f64) -> Self {
        self.variations.push((axis.into(), Number(value)));
        self
    }

    /// Whether a trimmed surface is read whole, with a warning, instead of as a face of
    /// [`Drawing::brep`](crate::formats::Drawing::brep).
    #[must_use]
    pub fn with_ignore_trims(self, ignore_trims: bool) -> Self {
        Self { ignore_trims, ..self }
    }

    /// Adds to the layers that are read, with their sublayers, even if they are hidden. The default is
    /// all that are shown. `*` matches any text, and letter case does not matter. A name that matches
    /// no layer is an error.
    #[must_use]
    pub fn with_layer(mut self, name: impl Into<String>) -> Self {
        self.layers.wanted.push(name.into());
        self
    }

    /// Leaves out layers, which are named as for [`with_layer`](Self::with_layer), even if that has
    /// named them too.
    #[must_use]
    pub fn with_skipped_layer(mut self, name: impl Into<String>) -> Self {
        self.layers.skipped.push(name.into());
        self
    }

    /// Adds to the effects that are applied. The default is none.
    #[must_use]
    pub fn with_effect(self, effect: Effect) -> Self {
        Self { effects: self.effects | 1 << effect as u32, ..self }
    }

    /// Sets how many px make an inch. The default is 96, but with a warning 90 in an SVG of Inkscape
    /// before 0.92, and 72 in one of Illustrator.
    #[must_use]
    pub fn with_dpi(self, dpi: f64) -> Self {
        Self { dpi: Some(Number(dpi)), ..self }
    }

    /// Sets the unit of the file's coordinates, whatever the file says.
    #[must_use]
    pub fn with_input_unit(self, unit: Unit) -> Self {
        Self { input_unit: Some(unit), ..self }
    }

    /// Reads one page of an Inkscape file, counted from 1, about that page's own corner. Any other
    /// file has one page.
    #[must_use]
    pub fn with_page(self, page: usize) -> Self {
        Self { page: Some(page), ..self }
    }

    /// Refuses an SVG or a DXF before its copies and dashes take their memory, if flattening them with
    /// these options would pass the [limit on vertices](FlattenOptions::with_max_vertices).
    #[must_use]
    pub fn with_limit_of(self, options: &FlattenOptions) -> Self {
        let counts_curves = !matches!(options.mode, Mode::Spacing(_));
        let limit = VertexLimit { vertices: options.max_vertices, counts_curves };
        Self { vertex_limit: Some(limit), ..self }
    }

    /// Refuses a spline before it is cut into patches, if meshing them with these options would pass the
    /// [limit on vertices](MeshOptions::with_max_vertices).
    #[must_use]
    pub fn with_mesh_limit_of(self, options: &MeshOptions) -> Self {
        Self { mesh_limit: Some(options.max_vertices).filter(|_| options.view.is_none()), ..self }
    }

    /// Whether the file is read for [`Drawing::fill`](crate::formats::Drawing::fill). An SVG then gives only its
    /// filled shapes, closed and with their rules, and a font needs a [text](Self::with_text). Nothing is dashed.
    #[must_use]
    pub fn with_fills(self, fills: bool) -> Self {
        Self { fills, ..self }
    }

    pub(super) fn applies(&self, effect: Effect) -> bool {
        self.effects & 1 << effect as u32 != 0 && !(self.fills && effect == Effect::Dashes)
    }

    /// How many of CSS's px, at 96 to the inch, a px of the file is long, if the options say so.
    pub(super) fn px_length(&self) -> Option<f64> {
        self.dpi.map(|Number(dpi)| 96.0 / dpi)
    }

    /// Refuses values that no file of this format can suit.
    pub(super) fn check(&self, format: Format) -> Result<()> {
        if let Some(Number(dpi)) = self.dpi.filter(|dpi| !(1e-9..=1e9).contains(&dpi.0)) {
            return Err(ReadError::new(format!("the dpi must be from 1e-9 to 1e9, not {dpi}")));
        }
        if let Some((axis, _)) = self.variations.iter().find(|(_, value)| !value.0.is_finite()) {
            return Err(ReadError::new(format!("the value of the axis {axis} is not finite")));
        }
        if format == Format::Font && self.fills && self.text.is_none() {
            return Err(ReadError::new(
                "all glyphs of a font lie on each other; give a --text to fill",
            ));
        }
        if format != Format::Svg {
            self.page_index(1)?;
        }
        if !matches!(format, Format::Svg | Format::Dxf) {
            self.layers.check(std::iter::empty::<&[&str]>())?;
        }
        Ok(())
    }

    /// The index of the page that is asked for, if one is, in a file of so many pages.
    pub(super) fn page_index(&self, pages: usize) -> Result<Option<usize>> {
        match self.page {
            Some(page) if page == 0 || page > pages => Err(ReadError::new(format!(
                "there is no page {page}: the file has {pages}, counted from 1"
            ))),
            page => Ok(page.map(|page| page - 1)),
        }
    }

    /// A warning for each option that was set and means nothing for this format.
    pub(super) fn unused(&self, format: Format) -> impl Iterator<Item = &'static str> {
        let is_font = format == Format::Font;
        let counts_px = format == Format::Svg || self.input_unit == Some(Unit::Px);
        [
            (
                !is_font && (self.text.is_some() || self.face.is_some()),
                "this is not a font, so the text and the face are not used",
            ),
            (
                !is_font && !self.variations.is_empty(),
                "this is not a font, so the variation is not used",
            ),
            (
                !counts_px && self.px_length().is_some_and(|length| length != 1.0),
                "this is not an SVG, so the dpi is not used",
            ),
        ]
        .into_iter()
        .filter_map(|(is_unused, warning)| is_unused.then_some(warning))
    }
}
