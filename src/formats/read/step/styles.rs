//! The colours of items, and which are invisible (ISO 10303-46).

use foldhash::{HashMap, HashSet};

use super::Result;
use super::exchange::Exchange;
use super::parameters::{Entity, Parameters, Value};
use crate::formats::Colour;

const NAMED_COLOURS: [(&str, [u8; 3]); 8] = [
    ("black", [0, 0, 0]),
    ("red", [255, 0, 0]),
    ("green", [0, 255, 0]),
    ("blue", [0, 0, 255]),
    ("yellow", [255, 255, 0]),
    ("magenta", [255, 0, 255]),
    ("cyan", [0, 255, 255]),
    ("white", [255, 255, 255]),
];

/// From a styled item to the colour of a surface, there are no more steps than this.
const MAX_STEPS: usize = 8;

#[derive(Default)]
pub(super) struct Styles<'a> {
    /// For each item, the lists of styles that it has, the one that counts most first.
    of_items: HashMap<u64, Vec<Parameters<'a>>>,
    /// The styles that an item has only below one placement, by that placement.
    of_placements: HashMap<u64, Vec<Parameters<'a>>>,
    invisible: HashSet<u64>,
}

/// Whether an entity's text may be that of one which [`Styles::new`] needs.
pub(super) fn may_be_style(text: &[u8]) -> bool {
    [&b"STYLED_"[..], b"OVER_RIDING_", b"CONTEXT_DEPENDENT_OVER", b"INVISIBILITY"]
        .iter()
        .any(|start| text.starts_with(start))
}

impl<'a> Styles<'a> {
    pub fn new(file: &'a Exchange) -> Result<Self> {
        let (mut styles, mut styled) = (Self::default(), Vec::new());
        for entity in file.entities(may_be_style) {
            if entity.name == "INVISIBILITY" {
                for item in file.list(&mut entity.parameters())? {
                    let item = item?;
                    styles.invisible.insert(item.id);
                    if item.name.starts_with("PRESENTATION_LAYER_") {
                        styles
                            .invisible
                            .extend(item.parameters().skipping(2)?.each(Parameters::reference)?);
                    }
                }
            } else if entity.name.ends_with("STYLED_ITEM") {
                let list = entity.attributes()?;
                let mut rest = list.skipping(1)?;
                let Some(item) = rest.optional_reference()? else { continue };
                let context = match entity.name.starts_with("CONTEXT") {
                    true => rest.skipping(1)?.each(Parameters::reference)?.pop(),
                    false => None,
                };
                let lists = context.map_or_else(
                    || styles.of_items.entry(item).or_default(),
                    |it| styles.of_placements.entry(it).or_default(),
                );
                lists.push(list);
                if entity.name != "STYLED_ITEM" {
                    let last = lists.len() - 1;
                    lists.swap(0, last);
                }
                styled.push((item, entity.id));
            }
        }
        // An item is invisible if all its styled items are.
        styled.retain(|_| !styles.invisible.is_empty());
        styled.sort_unstable();
        let hidden = styled
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|own| own.iter().all(|it| styles.invisible.contains(&it.1)));
        styles.invisible.extend(hidden.map(|own| own[0].0).collect::<Vec<_>>());
        Ok(styles)
    }

    pub fn is_invisible(&self, item: u64) -> bool {
        self.invisible.contains(&item)
    }

    /// The colour of an item's surfaces, or with `of_curves` of its curves.
    pub fn colour(&self, file: &Exchange, item: u64, of_curves: bool) -> Result<Option<Colour>> {
        first_colour(file, self.of_items.get(&item), of_curves)
    }

    /// The colour that a relationship or a mapped item gives to all that it places.
    pub fn colour_of_placement(&self, file: &Exchange, placement: u64) -> Result<Option<Colour>> {
        Ok(first_colour(file, self.of_placements.get(&placement), false)?
            .or(self.colour(file, placement, false)?))
    }
}

fn first_colour(
    file: &Exchange,
    lists: Option<&Vec<Parameters>>,
    of_curves: bool,
) -> Result<Option<Colour>> {
    lists
        .into_iter()
        .flatten()
        .find_map(|&list| colour_in({ list }.list().ok()?, file, of_curves, 0).transpose())
        .transpose()
}

/// The first colour that is reached through the styles among `parameters`, which are `depth` steps down.
fn colour_in(
    mut parameters: Parameters,
    file: &Exchange,
    of_curves: bool,
    depth: usize,
) -> Result<Option<Colour>> {
    while !parameters.is_done() && depth <= 2 * MAX_STEPS {
        let found = match parameters.value()? {
            Value::List(list) => colour_in(list, file, of_curves, depth + 1)?,
            Value::Reference(id) => match file.get(id, parameters.id)? {
                style if leads_to_colour(style.name, of_curves) => {
                    colour_in(style.parameters(), file, of_curves, depth + 1)?
                }
                other => colour(other)?,
            },
            _ => None,
        };
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}

fn leads_to_colour(name: &str, of_curves: bool) -> bool {
    match name {
        "PRESENTATION_STYLE_ASSIGNMENT" | "PRESENTATION_STYLE_BY_CONTEXT" => true,
        "CURVE_STYLE" => of_curves,
        "SURFACE_STYLE_USAGE"
        | "SURFACE_SIDE_STYLE"
        | "SURFACE_STYLE_FILL_AREA"
        | "FILL_AREA_STYLE"
        | "FILL_AREA_STYLE_COLOUR" => !of_curves,
        _ => !of_curves && name.starts_with("SURFACE_STYLE_RENDERING"),
    }
}

/// The colour that an entity is, if it is one.
fn colour(entity: Entity) -> Result<Option<Colour>> {
    let rgb = match entity.name {
        "COLOUR_RGB" => {
            let mut values = entity.attributes()?;
            Some(
                [values.number()?, values.number()?, values.number()?]
                    .map(|value| (255.0 * value).round() as u8),
            )
        }
        "DRAUGHTING_PRE_DEFINED_COLOUR" => {
            let name = entity.parameters().text()?;
            NAMED_COLOURS
                .iter()
                .find(|known| known.0.eq_ignore_ascii_case(&name))
                .map(|known| known.1)
        }
        _ => None,
    };
    Ok(rgb.map(Colour::from_rgb))
}
