//! B-spline curves and surfaces in all their forms, and polylines (ISO 10303-42).

use super::exchange::Exchange;
use super::parameters::{Entity, Parameters};
use super::{Flaw, Result, at};
use crate::formats::read::net::{check_patch_points, without_rounding_falls};
use crate::geometry::{Fault, MAX_DEGREE, Nurbs, NurbsSurface};

/// How a spline gives its knots. The names of its entities have `CURVE` or `SURFACE` for the `*`.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Listed,
    Uniform,
    QuasiUniform,
    Bezier,
}

const FORMS: [(&str, &str, Form); 4] = [
    ("B_SPLINE_", "_WITH_KNOTS", Form::Listed),
    ("UNIFORM_", "", Form::Uniform),
    ("QUASI_UNIFORM_", "", Form::QuasiUniform),
    ("BEZIER_", "", Form::Bezier),
];

/// The attributes of a spline, wherever its entity has them.
struct Attributes<'a> {
    form: Form,
    /// From the degree on.
    common: Parameters<'a>,
    /// Those of the form, if they do not follow the common ones.
    own: Option<Parameters<'a>>,
    weights: Option<Parameters<'a>>,
}

impl<'a> Attributes<'a> {
    /// `kind` is `CURVE` or `SURFACE`.
    fn of(entity: Entity<'a>, kind: &str) -> Result<Option<Self>> {
        let (mut form, mut common, mut weights) = (None, None, None);
        for (name, parameters) in entity.parts() {
            let is = |before: &str, after: &str| {
                name.strip_prefix(before).and_then(|it| it.strip_suffix(after)) == Some(kind)
            };
            form = form
                .or(FORMS.iter().find(|form| is(form.0, form.1)).map(|form| (form.2, parameters)));
            common = common.or(is("B_SPLINE_", "").then_some(parameters));
            weights = weights.or(is("RATIONAL_B_SPLINE_", "").then_some(parameters));
        }
        Ok(match (form, common) {
            (Some((form, own)), Some(common)) => {
                Some(Self { form, common, own: Some(own), weights })
            }
            (Some((form, _)), None) => {
                Some(Self { form, common: entity.attributes()?, own: None, weights })
            }
            _ => None,
        })
    }

    /// The knots along each axis, which has so many control points and such a degree. `common` has come to
    /// the `flags` that follow the control points.
    fn knots<const N: usize>(
        &self,
        counts: [usize; N],
        degrees: [u32; N],
        flags: usize,
    ) -> Result<Vec<Vec<f64>>> {
        let (id, mut lists) = (self.common.id, Vec::new());
        let mut own = self.own.map_or_else(|| self.common.skipping(flags), Ok)?;
        let repeats = (0..N)
            .filter(|_| self.form == Form::Listed)
            .map(|_| own.each(Parameters::count))
            .collect::<Result<Vec<_>>>()?;
        for (axis, (count, degree)) in
            counts.into_iter().zip(degrees.map(|degree| degree as usize)).enumerate()
        {
            if degree > MAX_DEGREE || degree == 0 || count <= degree {
                let fault = if degree > MAX_DEGREE {
                    Fault::Degree(degree).to_string()
                } else {
                    format!("{count} control points do not fit degree {degree}")
                };
                return Err(Flaw::unusable(id, fault));
            }
            let indices = (0..count + degree + 1).map(|index| index as f64 - degree as f64);
            lists.push(match self.form {
                Form::Uniform => indices.collect(),
                Form::QuasiUniform => {
                    indices.map(|knot| knot.clamp(0.0, (count - degree) as f64)).collect()
                }
                Form::Bezier => indices
                    .map(|knot| (knot.clamp(0.0, (count - degree) as f64) / degree as f64).ceil())
                    .collect(),
                Form::Listed => {
                    let (values, total) = (
                        own.each(Parameters::number)?,
                        repeats[axis].iter().map(|&it| u64::from(it)).sum::<u64>(),
                    );
                    if values.len() != repeats[axis].len() || total != (count + degree + 1) as u64 {
                        return Err(Flaw::unusable(
                            id,
                            format_args!(
                                "its knots do not fit {count} control points of degree {degree}"
                            ),
                        ));
                    }
                    let knots = values
                        .iter()
                        .zip(&repeats[axis])
                        .flat_map(|(&knot, &times)| std::iter::repeat_n(knot, times as usize));
                    without_rounding_falls(&knots.collect::<Vec<_>>()).into()
                }
            });
        }
        Ok(lists)
    }
}

impl Exchange {
    pub fn spline_curve(&self, entity: Entity) -> Result<Nurbs> {
        if entity.name == "POLYLINE" {
            let points = entity.attributes()?.each(|list| self.point(list))?;
            let knots = (0..points.len() + 2)
                .map(|index| index.saturating_sub(1).min(points.len().saturating_sub(1)) as f64);
            return Nurbs::new(&points, &knots.collect::<Vec<_>>()).map_err(at(entity));
        }
        let mut attributes =
            Attributes::of(entity, "CURVE")?.ok_or_else(|| entity.is_no("a curve"))?;
        let (degree, points) =
            (attributes.common.count()?, attributes.common.each(|list| self.point(list))?);
        let knots = &attributes.knots([points.len()], [degree], 3)?[0];
        match &mut attributes.weights {
            Some(weights) => Nurbs::rational(&points, &weights.each(Parameters::number)?, knots),
            None => Nurbs::new(&points, knots),
        }
        .map_err(at(entity))
    }

    pub fn spline_surface(&self, entity: Entity) -> Result<NurbsSurface> {
        let mut attributes =
            Attributes::of(entity, "SURFACE")?.ok_or_else(|| entity.is_no("a surface"))?;
        let degrees = [attributes.common.count()?, attributes.common.count()?];
        let rows = attributes.common.each(|list| list.each(|row| self.point(row)))?;
        let counts = [rows.len(), rows.first().map_or(0, Vec::len)];
        if rows.iter().any(|row| row.len() != counts[1]) {
            return Err(Flaw::unusable(entity.id, "its rows of control points differ in length"));
        }
        let knots = attributes.knots(counts, degrees, 4)?;
        let (points, knots) = (rows.concat(), [&knots[0][..], &knots[1][..]]);
        check_patch_points(counts, knots).map_err(|cause| Flaw::broken(entity.id, cause))?;
        match &mut attributes.weights {
            Some(weights) => NurbsSurface::rational(
                counts,
                &points,
                &weights.each(|list| list.each(Parameters::number))?.concat(),
                knots,
            ),
            None => NurbsSurface::new(counts, &points, knots),
        }
        .map_err(at(entity))
    }
}
