//! Writes polylines as SVG 1.1. Consecutive polylines of one name and colour share a `path`, so that
//! holes stay holes when the path is filled. Consecutive polylines on one layer share a group.

use std::collections::HashMap;

use glam::DVec2;

use super::page::Page;
use super::text_format::{Item, TextFormat};
use crate::formats::unit::snap_decimal;
use crate::formats::write::text::Text;
use crate::formats::{Drawing, Unit};
use crate::geometry::Scalar;

/// The width of a line, as a fraction of the longer side of the page.
const STROKE: f64 = 1.0 / 600.0;

pub(super) struct Svg<'a> {
    drawing: &'a Drawing,
    page: Page,
    /// The number that makes an element's id unique, where its name is already taken.
    suffixes: HashMap<Element, usize>,
}

/// An SVG element, identified by the index of the first of the batch's paths in it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Element {
    Path(usize),
    Layer(usize),
}

impl<'a> Svg<'a> {
    pub fn new(drawing: &'a Drawing) -> Self {
        let mut svg = Self { drawing, page: Page::new(drawing, true), suffixes: HashMap::new() };
        let all = || 0..drawing.labels.len();
        let paths =
            all().filter(|&p| svg.begins_path(p)).map(|p| (Element::Path(p), drawing.name(p)));
        let layers =
            all().filter(|&p| svg.begins_layer(p)).map(|p| (Element::Layer(p), drawing.layer(p)));
        let named: Vec<_> = paths.chain(layers).filter_map(|(e, name)| Some((e, name?))).collect();
        let mut uses: HashMap<_, usize> = named.iter().map(|(_, name)| (*name, 0)).collect();
        for (element, name) in named {
            let mut count = uses[name] + 1;
            while count > 1 && uses.contains_key(&*format!("{name}-{count}")) {
                count += 1;
            }
            uses.insert(name, count);
            svg.suffixes.extend((count > 1).then_some((element, count)));
        }
        svg
    }

    /// Whether a path starts a new layer group. The index past the last path counts as a start.
    fn begins_layer(&self, path: usize) -> bool {
        path == 0
            || path == self.drawing.batch.path_count()
            || self.drawing.layer(path) != self.drawing.layer(path - 1)
    }

    fn begins_path(&self, path: usize) -> bool {
        let name = self.drawing.name(path);
        self.begins_layer(path)
            || name.is_none()
            || name != self.drawing.name(path - 1)
            || self.drawing.colour(path) != self.drawing.colour(path - 1)
    }

    fn path_data<T: Scalar>(&self, text: &mut Text, item: Item<T>) {
        let bulge =
            |vertex: usize| vertex.checked_sub(1).map_or(0.0, |it| self.page.bulge(&item.line, it));
        // `Z` draws a closed polyline's last segment, unless that is an arc.
        let last = item
            .vertices()
            .next()
            .filter(|_| item.line.closed && bulge(item.vertices().len()) != 0.0);
        let (mut before, mut command) = (DVec2::ZERO, "M");
        for (index, vertex) in item.vertices().chain(last).enumerate() {
            let (point, bulge) = (self.page.project(vertex), bulge(index));
            if bulge == 0.0 {
                text.put(std::mem::replace(&mut command, if index == 0 { "L" } else { " " }));
            } else {
                let chord = point - before;
                let radius = chord.x.hypot(chord.y) * (bulge.abs() + bulge.abs().recip()) / 4.0;
                let flags = [bulge.abs() > 1.0, bulge > 0.0].map(usize::from);
                text.put("A").number(radius).put(",").number(radius).put(" 0 ");
                text.integer(flags[0]).put(" ").integer(flags[1]).put(" ");
                command = "L";
            }
            let [x, y] = self.page.upright(vertex);
            text.number(x).put(",").number(y);
            before = point;
        }
        text.put(if item.line.closed { "Z" } else { "" });
    }

    fn id(&self, text: &mut Text, element: Element, name: &str) {
        text.put(" id=\"").put(&escaped(name));
        if let Some(suffix) = self.suffixes.get(&element) {
            text.put("-").integer(*suffix);
        }
        text.put("\"");
    }
}

impl TextFormat for Svg<'_> {
    fn head(&self, text: &mut Text) {
        let rect = self.page.page_rect(self.drawing);
        let [corner, size] = rect.unwrap_or_else(|| self.page.padded_rect(self.drawing));
        text.put("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        text.put(r#"<svg xmlns="http://www.w3.org/2000/svg""#);
        if self.drawing.labels.iter().any(|label| label.layer.is_some()) {
            text.put(r#" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape""#);
        }
        if let Some(scale) = self.drawing.millimetres_per_unit.map(DVec2::from) {
            let is = |unit: &Unit| scale == DVec2::splat(unit.millimetres());
            let unit = [Unit::Px, Unit::In].into_iter().find(is).unwrap_or(Unit::Mm);
            let physical = (size * (scale / unit.millimetres())).map(snap_decimal);
            text.put(" width=\"").number(physical.x).put(unit.symbol());
            text.put("\" height=\"").number(physical.y).put(unit.symbol()).put("\"");
            if scale.x != scale.y {
                text.put(r#" preserveAspectRatio="none""#);
            }
        }
        text.put(" viewBox=\"").number(corner.x).numbers(" ", &[corner.y, size.x, size.y]);
        text.put(r#"" fill="none" stroke="black" stroke-linecap="round" stroke-linejoin="round""#);
        text.put(&format!(" stroke-width=\"{:.1e}\">\n", STROKE * size.max_element()));
    }

    fn polyline<T: Scalar>(&self, text: &mut Text, item: Item<T>) {
        let path = item.line.path;
        let layer = self.drawing.layer(path);
        if let Some(layer) = layer.filter(|_| self.begins_layer(path)) {
            self.id(text.put("<g"), Element::Layer(path), layer);
            text.put(r#" inkscape:groupmode="layer" inkscape:label=""#);
            text.put(&escaped(layer)).put("\">\n");
        }
        if self.begins_path(path) {
            text.put("<path");
            if let Some(name) = self.drawing.name(path) {
                self.id(text, Element::Path(path), name);
            }
            if let Some(colour) = self.drawing.colour(path) {
                text.put(" stroke=\"").colour(colour).put("\"");
            }
            text.put(" d=\"");
        }
        self.path_data(text, item);
        text.put(if self.begins_path(path + 1) { "\"/>\n" } else { "\n" });
        if layer.is_some() && self.begins_layer(path + 1) {
            text.put("</g>\n");
        }
    }

    fn tail(&self, text: &mut Text) {
        text.put("</svg>\n");
    }
}

/// Escapes `name` as an attribute value. Characters that XML cannot hold are replaced.
fn escaped(name: &str) -> String {
    let mut value = String::new();
    for c in name.chars() {
        match c {
            '<' | '>' | '&' | '"' | '\'' | '\t' | '\n' | '\r' => {
                value += &format!("&#{};", c as u32)
            }
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => value.push(char::REPLACEMENT_CHARACTER),
            _ => value.push(c),
        }
    }
    value
}
