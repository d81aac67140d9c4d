//! The units of a representation's lengths and angles (ISO 10303-41, the measure schema).

use super::exchange::Exchange;
use super::parameters::Entity;
use super::{Flaw, Result};

#[derive(Debug, Clone, Copy)]
pub(super) struct Units {
    /// The millimetres in a unit of length, if the context says.
    pub length: Option<f64>,
    /// The radians in a unit of angle.
    pub angle: f64,
}

const PREFIXES: [(&str, f64); 16] = [
    ("EXA", 1e18),
    ("PETA", 1e15),
    ("TERA", 1e12),
    ("GIGA", 1e9),
    ("MEGA", 1e6),
    ("KILO", 1e3),
    ("HECTO", 1e2),
    ("DECA", 1e1),
    ("DECI", 1e-1),
    ("CENTI", 1e-2),
    ("MILLI", 1e-3),
    ("MICRO", 1e-6),
    ("NANO", 1e-9),
    ("PICO", 1e-12),
    ("FEMTO", 1e-15),
    ("ATTO", 1e-18),
];

impl Exchange {
    /// The units that a representation's `context` assigns.
    pub fn units(&self, context: Entity) -> Result<Units> {
        let mut units = Units { length: None, angle: 1.0 };
        let Some(assigned) = context.part("GLOBAL_UNIT_ASSIGNED_CONTEXT") else { return Ok(units) };
        for unit in
            self.list(&mut assigned.skipping(if context.name.is_empty() { 0 } else { 2 })?)?
        {
            match self.measure_of(unit?)? {
                (b"METRE", metres) => {
                    units.length = Some(crate::formats::unit::snap_decimal(1e3 * metres))
                }
                (b"RADIAN", radians) => units.angle = radians,
                _ => {}
            }
        }
        Ok(units)
    }

    /// The SI unit that `unit` is converted from, and how many of it make `unit`.
    fn measure_of<'a>(&'a self, mut unit: Entity<'a>) -> Result<(&'a [u8], f64)> {
        let mut factor = 1.0;
        for _ in 0..8 {
            let inherited = usize::from(!unit.name.is_empty());
            if let Some(parameters) = unit.part("SI_UNIT") {
                let mut parameters = parameters.skipping(inherited)?;
                let prefix = parameters.enumeration()?;
                factor *= PREFIXES
                    .iter()
                    .find(|known| known.0.as_bytes() == prefix)
                    .map_or(1.0, |known| known.1);
                return match (1e-30..1e30).contains(&factor) {
                    true => Ok((parameters.enumeration()?, factor)),
                    false => Err(Flaw::broken(
                        unit.id,
                        format_args!("a unit cannot be {factor:e} of it"),
                    )),
                };
            }
            let Some(parameters) = unit.part("CONVERSION_BASED_UNIT") else {
                return Ok((b"", 1.0));
            };
            let measure = self.next(&mut parameters.skipping(inherited + 1)?)?;
            let mut parameters = measure.part("MEASURE_WITH_UNIT").unwrap_or(measure.parameters());
            factor *= parameters.number()?;
            unit = self.next(&mut parameters)?;
        }
        Err(Flaw::broken(unit.id, "the unit is defined by itself"))
    }
}
