//! Gives each layer a name that DXF allows, and that no other layer has in any letter case.

use std::collections::HashMap;

use crate::formats::{Drawing, quoted};

/// Short enough that a numbered suffix still fits within the 255 characters of a name.
const MAX_LENGTH: usize = 240;

/// The most characters of a name in R12.
const MAX_R12_LENGTH: usize = 31;

pub(super) struct Layers<'a> {
    /// Each layer's name in the DXF file and in the drawing, beginning with the default layer.
    pub all: Vec<(String, &'a str)>,
    indices: HashMap<&'a str, usize>,
}

impl<'a> Layers<'a> {
    pub fn new(drawing: &'a Drawing, is_r12: bool, warnings: &mut Vec<String>) -> Self {
        let mut layers = Self { all: Vec::new(), indices: HashMap::new() };
        // For each name in use, the last suffix that was tried on it.
        let mut taken: HashMap<String, usize> = HashMap::new();
        let used = drawing.labels.iter().filter_map(|label| label.layer.as_deref());
        for layer in ["0"].into_iter().chain(used) {
            if layers.indices.contains_key(layer) {
                continue;
            }
            let stem = if is_r12 { allowed_in_r12(layer) } else { allowed(layer) };
            let mut name = stem.clone();
            while taken.contains_key(&name.to_uppercase()) {
                let number = taken.entry(stem.to_uppercase()).or_default();
                *number += 1;
                let suffix = format!("-{number}");
                let room = if is_r12 { MAX_R12_LENGTH - suffix.len() } else { MAX_LENGTH };
                name = format!("{stem:.room$}{suffix}");
            }
            taken.insert(name.to_uppercase(), 1);
            layers.indices.insert(layer, layers.all.len());
            layers.all.push((name, layer));
        }
        let renamed = layers.all.iter().filter(|(name, layer)| name != layer);
        if let Some((name, layer)) = renamed.clone().next() {
            let (count, name, layer) = (renamed.count(), quoted(name), quoted(layer));
            warnings.push(format!(
                "layers were renamed to suit DXF: {count}, such as {layer} to {name}"
            ));
        }
        layers
    }

    pub fn name_for(&self, layer: Option<&str>) -> &str {
        &self.all[layer.map_or(0, |layer| self.indices[layer])].0
    }
}

fn allowed_in_r12(name: &str) -> String {
    let name =
        allowed(name).replace(|c: char| !c.is_ascii_alphanumeric() && !"$-".contains(c), "_");
    format!("{name:.MAX_R12_LENGTH$}")
}

fn allowed(name: &str) -> String {
    let forbidden = |c: char| c.is_control() || "<>/\\\":;?*|,=`^\u{2028}\u{2029}".contains(c);
    let name: String = name.chars().take(MAX_LENGTH).collect();
    match name.replace(forbidden, "_").trim() {
        "" => "_".into(),
        name => name.into(),
    }
}
