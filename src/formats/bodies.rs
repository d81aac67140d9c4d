//! Moves a drawing's surfaces into its `Brep`, and the edges of that into its curves.

use glam::DAffine3;

use super::{Drawing, Label};
use crate::geometry::brep::FaceShape;
use crate::geometry::{Batch, CurveError, Face, FaceSurface, Fault, SurfaceError, Trim};

/// The loops of a surface.
pub(super) type Trims = Vec<(Batch, Trim)>;

impl Drawing {
    /// Makes the [`surfaces`](Self::surfaces) one shell of the [`brep`](Self::brep), so that they can be meshed
    /// together with its bodies.
    pub fn move_surfaces_to_brep(&mut self) -> Result<(), SurfaceError> {
        self.trim_surfaces(|_| Trims::new())
    }

    /// The same, with the `trims` of each surface by its index.
    pub(super) fn trim_surfaces(
        &mut self,
        mut trims: impl FnMut(usize) -> Trims,
    ) -> Result<(), SurfaceError> {
        let (mut faces, labels) = (Vec::new(), std::mem::take(&mut self.surface_labels));
        for (index, surface) in std::mem::take(&mut self.surfaces).surfaces().enumerate() {
            let face = FaceSurface::of_cells(surface.pieces.into()).map(Face::new);
            let face = face.map(|face| {
                trims(index)
                    .into_iter()
                    .fold(face, |face, (curves, trim)| face.with_trim(curves, trim))
            });
            match face.and_then(|face| self.brep.add_face(face)) {
                Ok(face) => {
                    self.face_labels.resize(face.index(), Label::default());
                    self.face_labels.push(labels.get(index).cloned().unwrap_or_default());
                    faces.push(face);
                }
                Err(Fault::NoArea) => {
                    self.warnings.push(format!("surface {index} has no area, and was skipped"))
                }
                Err(fault) => return Err(SurfaceError { surface: index, fault }),
            }
        }
        if !faces.is_empty() {
            let placed = self
                .brep
                .add_shell(&faces)
                .and_then(|body| self.brep.place(body, DAffine3::IDENTITY));
            placed.map_err(|fault| SurfaceError { surface: 0, fault })?;
            self.instance_labels.resize(self.brep.instances().len(), Label::default());
        }
        Ok(())
    }

    /// Makes the [edges and wires](crate::Brep::edges) of the [`brep`](Self::brep) the drawing's curves, with
    /// the labels of their bodies. If there is none, the curves stay.
    pub fn take_edges_as_curves(&mut self) -> Result<(), CurveError> {
        let (batch, owners) = self.brep.edges()?;
        if !batch.is_empty() {
            self.labels = owners
                .into_iter()
                .map(|owner| self.instance_labels.get(owner).cloned().unwrap_or_default())
                .collect();
            self.batch = batch;
        }
        let unreadable = self
            .brep
            .faces
            .iter()
            .filter(|face| matches!(face.shape, FaceShape::Unreadable(_)))
            .count();
        if unreadable > 0 {
            self.warnings.push(format!(
                "faces that cannot be read may have edges that are missing: {unreadable}"
            ));
        }
        Ok(())
    }
}
