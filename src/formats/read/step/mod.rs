//! Reads STEP (ISO 10303-21, with AP203, AP214 or AP242): solids, shells and wires, placed by their assembly.

mod assembly;
mod bodies;
mod exchange;
mod geometry;
mod parameters;
mod pcurves;
mod products;
mod splines;
mod styles;
mod tessellated;
mod text;
mod topology;
mod units;

use std::fmt::Display;

use super::ReadError;
use super::encoding::unicode;
use crate::formats::{Drawing, Label, quoted};
use assembly::Assembly;
use exchange::Exchange;
use parameters::Entity;

/// What is wrong with the entity of some id.
#[derive(Debug)]
enum Flaw {
    /// The file is damaged, or past a limit.
    Broken(u64, String),
    /// The entity is not supported, or its geometry is not valid. Within a face, only that face is lost.
    Unusable(u64, String),
}

type Result<T, E = Flaw> = std::result::Result<T, E>;

impl Flaw {
    fn broken(id: u64, cause: impl Display) -> Self {
        Self::Broken(id, cause.to_string())
    }

    fn unusable(id: u64, cause: impl Display) -> Self {
        Self::Unusable(id, cause.to_string())
    }

    fn into_error(self) -> ReadError {
        let (Self::Broken(id, cause) | Self::Unusable(id, cause)) = self;
        ReadError::at(format_args!("#{id}"), cause)
    }
}

/// Makes a fault of an entity's geometry a flaw.
fn at<E: Display>(entity: Entity) -> impl Fn(E) -> Flaw + use<E> {
    let id = entity.id;
    move |fault| Flaw::unusable(id, fault)
}

pub(super) fn read(bytes: &[u8]) -> Result<Drawing, ReadError> {
    // A file in UTF-8 or a code page is read as it is, and only its names are decoded.
    let wide = (!bytes.starts_with(b"ISO")).then(|| unicode(bytes)).flatten();
    let bytes = wide
        .as_ref()
        .map_or(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes), |text| text.as_bytes());
    let file = Exchange::new(bytes)?;
    let mut assembly = Assembly::new(&file).map_err(Flaw::into_error)?;
    assembly.place_all().map_err(Flaw::into_error)?;

    let mut warnings = Vec::new();
    let mut others: Vec<_> =
        assembly.products.files.iter().chain(&file.references).map(|name| quoted(name)).collect();
    others.sort();
    others.dedup();
    if !others.is_empty() {
        let more = if others.len() > 20 {
            format!(" and {} more", others.len() - 20)
        } else {
            String::new()
        };
        warnings.push(format!(
            "references to other files are not followed: {}{more}",
            others[..others.len().min(20)].join(", ")
        ));
    }
    if !assembly.bodies.skipped.is_empty() {
        let counts: Vec<_> = assembly
            .bodies
            .skipped
            .iter()
            .take(20)
            .map(|(kind, count)| format!("{kind}: {count}"))
            .collect();
        warnings.push(format!("items were left out ({})", counts.join(", ")));
    }
    if assembly.lacks_unit {
        warnings.push("a shape has no unit of length, and is taken to be in mm".into());
    }
    Ok(Drawing {
        brep: assembly.bodies.topology.brep,
        instance_labels: assembly.labels,
        face_labels: assembly
            .bodies
            .face_colours
            .into_iter()
            .map(|colour| Label { colour, ..Label::default() })
            .collect(),
        millimetres_per_unit: Some([1.0; 2]),
        warnings,
        ..Drawing::default()
    })
}
