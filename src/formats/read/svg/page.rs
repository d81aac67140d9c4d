//! The root's viewport and physical size (SVG 2, "Coordinate Systems, Transformations and Units"), and
//! the further pages of an Inkscape file.

use glam::{DAffine2, DVec2};
use roxmltree::Node;

use super::length::{DEFAULT_FONT_SIZE, Length, Units, quantity};
use super::style::Style;
use super::viewport::ViewBox;
use super::xml::{INKSCAPE, attribute};
use crate::formats::read::scene::Warnings;
use crate::formats::read::{ReadError, ReadOptions, Result};
use crate::formats::unit::MILLIMETRES_PER_PX;

/// The size that CSS gives an image without one.
const DEFAULT_VIEWPORT: DVec2 = DVec2::new(300.0, 150.0);

/// Minimum x, minimum y, width and height, in the root's user units.
pub(super) type PageArea = [f64; 4];

/// The root's viewport.
pub(super) struct Page {
    pub millimetres_per_unit: DVec2,
    /// How many of CSS's px one of the file's is long, or 1 if the size owes nothing to px.
    pub px_length: f64,
    pub units: Units,
    /// `None` if the root gives no size.
    pub area: Option<PageArea>,
    /// What 100 % is in user units.
    pub viewport: DVec2,
}

/// The size in px of a window that just holds the file, for media queries.
pub(super) fn window(root: Node) -> DVec2 {
    let warnings = Warnings::default();
    let style = Style::new(root, Units::default(), &warnings);
    Page::new(&style, &ReadOptions::default().with_dpi(96.0)).to_px().1
}

impl Page {
    pub fn new(root: &Style, options: &ReadOptions) -> Self {
        let sides = ["width", "height"].map(|name| side(root, name));
        let view_box = ViewBox::of(root).filter(|view_box| !view_box.is_empty());
        let is_in_px = sides.iter().flatten().any(|side| !side.is_physical);
        let counts_px = view_box.is_none() || is_in_px || sides.iter().all(Option::is_none);
        let px_length = match options.px_length() {
            given if !counts_px => {
                if given.is_some_and(|length| length != 1.0) {
                    root.warn("the file gives its physical size, so the dpi is not used; `--input-unit` overrides that size");
                }
                1.0
            }
            Some(px_length) => px_length,
            None if options.input_unit.is_some() => 1.0,
            None => 96.0 / dpi_of_program(root),
        };
        let units = Units { rem: font_size(root), px_length };
        let px = DVec2::splat(MILLIMETRES_PER_PX * px_length);
        let page = |millimetres_per_unit, area: Option<(DVec2, DVec2)>, viewport| {
            let area = area.map(|(corner, size)| [corner.x, corner.y, size.x, size.y]);
            Self { millimetres_per_unit, px_length, units, area, viewport }
        };
        let Some(view_box) = view_box else {
            let [width, height] = sides.map(|side| side.map(|it| it.in_px(units)));
            let default = DEFAULT_VIEWPORT;
            let viewport = DVec2::new(width.unwrap_or(default.x), height.unwrap_or(default.y));
            return page(px, width.and(height).map(|_| (DVec2::ZERO, viewport)), viewport);
        };
        let whole = |scale: f64| (DVec2::splat(scale), view_box.corner, view_box.size);
        let (scale, corner, size) = match sides.map(|side| side.map(|it| it.in_millimetres(units)))
        {
            [Some(width), Some(height)] => view_box.fit(DVec2::new(width, height)),
            [Some(width), None] => whole(width / view_box.size.x),
            [None, Some(height)] => whole(height / view_box.size.y),
            [None, None] => whole(px.x),
        };
        if !scale.to_array().iter().all(|s| s.is_normal()) || !(corner + size).is_finite() {
            root.warn("a page size out of the range of numbers is ignored");
            return page(px, None, view_box.size);
        }
        page(scale, Some((corner, size)), view_box.size)
    }

    /// The map from user units to the viewport's px, and the viewport's size in px.
    pub fn to_px(&self) -> (DAffine2, DVec2) {
        let scale = self.millimetres_per_unit / (MILLIMETRES_PER_PX * self.px_length);
        let [x, y, width, height] =
            self.area.unwrap_or([0.0, 0.0, self.viewport.x, self.viewport.y]);
        let map = DAffine2::from_scale(scale) * DAffine2::from_translation(-DVec2::new(x, y));
        (map, DVec2::new(width, height) * scale)
    }

    /// The area of the page that the options ask for, if they do and it has a size.
    pub fn pick(
        &self,
        root: Node,
        options: &ReadOptions,
        warnings: &Warnings,
    ) -> Result<Option<PageArea>> {
        let views = root.children().filter(|node| node.tag_name().name() == "namedview");
        let pages = views.flat_map(|view| view.children());
        let pages: Vec<_> = pages.filter(|node| node.has_tag_name((INKSCAPE, "page"))).collect();
        let Some(index) = options.page_index(pages.len().max(1))? else {
            if let [_, second, ..] = pages[..] {
                warnings.add_first(
                    "the file has further pages; `--page` picks one",
                    second.range().start,
                );
            }
            return Ok(None);
        };
        let Some(&page) = pages.get(index) else { return Ok(self.area) };
        let number =
            |name| quantity(attribute(page, name).unwrap_or("0").trim()).map(|(number, _)| number);
        let [left, top, ..] = self.area.unwrap_or_default();
        match ["x", "y", "width", "height"].map(number) {
            [Some(x), Some(y), Some(width), Some(height)] if width > 0.0 && height > 0.0 => {
                Ok(Some([left + x, top + y, width, height]))
            }
            _ => Err(ReadError::new(format!(
                "page {} has no place or size that can be read",
                index + 1
            ))),
        }
    }
}

fn font_size(root: &Style) -> f64 {
    let size = root.font_size().unwrap_or(Length::Em(1.0));
    size.resolve(DEFAULT_FONT_SIZE, DEFAULT_FONT_SIZE)
}

/// The root's width or height.
#[derive(Clone, Copy)]
struct Side {
    length: Length,
    /// Whether its unit is one such as `mm` or `pt`, which does not hang on the size of a px.
    is_physical: bool,
}

impl Side {
    fn in_px(self, units: Units) -> f64 {
        self.length.resolve(0.0, units.rem) / if self.is_physical { units.px_length } else { 1.0 }
    }

    fn in_millimetres(self, units: Units) -> f64 {
        let scale = if self.is_physical { 1.0 } else { units.px_length };
        match self.length {
            Length::Millimetres(millimetres) => millimetres,
            other => other.resolve(0.0, units.rem) * scale / 96.0 * 25.4,
        }
    }
}

/// The root's absolute width or height. The attribute comes first: CSS there is for a web page.
fn side(root: &Style, name: &str) -> Option<Side> {
    let usable = |length: Length, text: &str| {
        let (px, unit) = (length.resolve(0.0, font_size(root)), quantity(text)?.1);
        let is_physical =
            ["mm", "cm", "q", "in", "pt", "pc"].iter().any(|it| unit.eq_ignore_ascii_case(it));
        (px > 0.0 && px.is_finite()).then_some(Side { length, is_physical })
    };
    let in_css =
        || root.declared(name).and_then(|text| usable(Length::parse(text, root.units)?, text));
    root.length(name).and_then(|length| usable(length, root.attribute(name)?)).or_else(in_css)
}

/// How many px the program that saved the file last counts to the inch. Warns unless that is 96.
fn dpi_of_program(root: &Style) -> f64 {
    let node = root.node;
    if let Some(version) = node.attribute((INKSCAPE, "version")) {
        let mut numbers =
            version.trim().split(|c: char| !c.is_ascii_digit()).map(str::parse::<u32>);
        if let (Some(Ok(0)), Some(Ok(..92))) = (numbers.next(), numbers.next()) {
            root.warn("Inkscape before 0.92 counts 90 px to the inch, so the size is read so; `--dpi` overrides that");
            return 90.0;
        }
        return 96.0;
    }
    let comments = node.prev_siblings().chain(node.children()).filter(Node::is_comment);
    let mut marks =
        comments.filter_map(|node| node.text()).chain(node.namespaces().map(|it| it.uri()));
    if marks.any(|text| {
        text.contains("Generator: Adobe Illustrator")
            || text.contains("ns.adobe.com/AdobeIllustrator")
    }) {
        root.warn(
            "Illustrator counts 72 px to the inch, so the size is read so; `--dpi` overrides that",
        );
        return 72.0;
    }
    96.0
}
