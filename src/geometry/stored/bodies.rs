//! The stored form of a [`BrepMesh`]. Like that of a [`Mesh`], it holds what the public methods give, and
//! not what verification needs.

use std::borrow::Cow;

use glam::DAffine3;
use serde::{Deserialize, Serialize};

use super::{Refusal, check_each, require};
use crate::geometry::brep::BodyMesh;
use crate::geometry::fault::check_finite;
use crate::geometry::{BodyId, BrepMesh, FaceError, FaceId, Instance, Mesh};

#[derive(Serialize, Deserialize)]
#[serde(rename = "BrepMesh", deny_unknown_fields)]
struct BrepMeshForm<'a> {
    mesh: Cow<'a, Mesh>,
    bodies: Vec<BodyForm>,
    instances: Vec<InstanceForm>,
    failures: Vec<FailureForm<'a>>,
    gap: f64,
}

stored_as!(BrepMesh, BrepMeshForm);

/// A body has the mesh's parts after those of the bodies before it, one for each of its `faces`.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Body", deny_unknown_fields)]
struct BodyForm {
    faces: Vec<u32>,
    open_edges: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Instance", deny_unknown_fields)]
struct InstanceForm {
    body: u32,
    /// The images of the three axes, and the translation.
    placement: [[f64; 3]; 4],
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "FaceError", deny_unknown_fields)]
struct FailureForm<'a> {
    face: usize,
    id: Option<u64>,
    cause: Cow<'a, str>,
}

impl<'a> BrepMeshForm<'a> {
    fn of(all: &'a BrepMesh) -> Self {
        let body = |(index, body): (u32, &BodyMesh)| BodyForm {
            faces: all.faces(BodyId(index)).map(|(face, _)| face.0).collect(),
            open_edges: body.open_edges as u32,
        };
        let instance = |it: &Instance| InstanceForm {
            body: it.body.0,
            placement: it.placement.to_cols_array_2d(),
        };
        let failure =
            |it: &'a FaceError| FailureForm { face: it.face, id: it.id, cause: (&it.cause).into() };
        Self {
            mesh: Cow::Borrowed(&all.mesh),
            bodies: (0..).zip(&all.bodies).map(body).collect(),
            instances: all.instances.iter().map(instance).collect(),
            failures: all.failures.iter().map(failure).collect(),
            gap: all.gap,
        }
    }

    fn check(self) -> Result<BrepMesh, Refusal> {
        require(self.gap >= 0.0 && self.gap.is_finite(), "`gap` must be finite and not negative")?;
        let mut all =
            BrepMesh { mesh: self.mesh.into_owned(), gap: self.gap, ..BrepMesh::default() };
        for BodyForm { faces, open_edges } in self.bodies {
            let parts = all.face_ids.len()..all.face_ids.len() + faces.len();
            all.face_ids.extend(faces.into_iter().map(FaceId));
            all.bodies.push(BodyMesh {
                parts,
                open_edges: open_edges as usize,
                ..BodyMesh::default()
            });
        }
        let numbered = all.parts().iter().map(|part| part.surface).eq(0..all.face_ids.len());
        require(numbered, "the mesh must have a part for each face of the bodies, in order")?;
        check_each("instance", self.instances, |InstanceForm { body, placement }| {
            check_finite(placement.as_flattened())?;
            let placement = DAffine3::from_cols_array_2d(&placement);
            all.instances.push(Instance { body: BodyId(body), placement });
            require((body as usize) < all.bodies.len(), "there is no such body")
        })?;
        require(
            all.vertex_count() <= u32::MAX as usize,
            "the placed bodies have too many vertices",
        )?;
        let failure =
            |FailureForm { face, id, cause }| FaceError { face, id, cause: cause.into_owned() };
        all.failures = self.failures.into_iter().map(failure).collect();
        Ok(all)
    }
}
