//! How the meshed faces of a body fit together: where they are open, where too many triangles share an edge,
//! and which faces must be turned over for a solid to face outward.

use std::collections::HashMap;

use glam::DVec3;

use super::border::PointId;
use super::face::FaceMesh;
use crate::geometry::brep::{Facets, Shell};
use crate::plan::sets::Sets;

/// One meshed face of a body.
pub(super) struct Member<'a> {
    /// Its place in its body's list.
    pub place: usize,
    pub mesh: &'a FaceMesh,
    pub is_curved: bool,
    /// Whether its normal is against ∂u × ∂v.
    pub is_reversed: bool,
}

#[derive(Debug, Default, Clone)]
pub(super) struct Fit {
    pub open_edges: usize,
    /// For each member, whether its triangles are to be reversed.
    pub reversed: Vec<bool>,
    /// Inner edges that a member must do without.
    pub forbidden: Vec<(usize, [PointId; 2])>,
    /// Segments of edges that lie on others, and are to be halved.
    pub too_long: Vec<[u32; 2]>,
}

/// A link of a member, by its ends in ascending order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    ends: u128,
    member: u32,
    link: u32,
}

pub(super) fn fit(members: &[Member], shells: &[Shell]) -> Fit {
    let mut uses = Vec::with_capacity(members.iter().map(|member| member.mesh.links.len()).sum());
    for (member, own) in (0..).zip(members) {
        uses.extend((0..).zip(&own.mesh.links).map(|(link, it)| {
            let [a, b] = it.ends.map(|id| u128::from(id.0));
            Use { ends: a.min(b) << 64 | a.max(b), member, link }
        }));
    }
    uses.sort_unstable();
    let link = |it: &Use| members[it.member as usize].mesh.links[it.link as usize];
    let (mut fit, mut sets, mut is_open) =
        (Fit::default(), Sets::new(members.len()), vec![false; members.len()]);
    for same in uses.chunk_by(|a, b| a.ends == b.ends) {
        match same {
            [one] if link(one).is_inner => {}
            [one] => (fit.open_edges, is_open[one.member as usize]) = (fit.open_edges + 1, true),
            [a, b] if !link(a).is_inner && !link(b).is_inner => {
                let pair = [a, b].map(|it| it.member as usize);
                let is_same_way = (link(a).ends == link(b).ends)
                    == (members[pair[0]].is_reversed == members[pair[1]].is_reversed);
                sets.join(pair, is_same_way);
            }
            _ => {
                let before = fit.forbidden.len();
                let inner = same
                    .iter()
                    .filter(|it| link(it).is_inner && members[it.member as usize].is_curved);
                fit.forbidden.extend(inner.map(|it| {
                    (it.member as usize, [it.ends >> 64, it.ends].map(|id| PointId(id as u64)))
                }));
                let chords = same.iter().filter_map(|it| link(it).chord);
                // An edge that more than two faces share is crowded in the input too.
                let is_one_edge = same
                    .iter()
                    .all(|it| !link(it).is_inner && link(it).chord == link(&same[0]).chord);
                fit.too_long
                    .extend(chords.filter(|_| fit.forbidden.len() == before && !is_one_edge));
            }
        }
    }
    fit.reversed = members.iter().map(|member| member.is_reversed).collect();
    for shell in shells.iter().filter(|shell| shell.sign != 0.0) {
        let own = members.partition_point(|it| it.place < shell.faces.start)
            ..members.partition_point(|it| it.place < shell.faces.end);
        // Within each connected set, the faces that are fewer give way.
        let mut votes = HashMap::new();
        for (root, is_opposite) in own.clone().map(|member| sets.root(member)) {
            *votes.entry(root).or_insert(0) += if is_opposite { -1 } else { 1 };
        }
        for member in own.clone() {
            let (root, is_opposite) = sets.root(member);
            fit.reversed[member] ^= is_opposite != (votes[&root] < 0);
        }
        let origin = members[own.clone()]
            .iter()
            .find_map(|it| it.mesh.vertices.first())
            .map_or(DVec3::ZERO, |it| it.position);
        let volume: f64 = own
            .clone()
            .map(|member| {
                volume(members[member].mesh, origin) * if fit.reversed[member] { -1.0 } else { 1.0 }
            })
            .sum();
        if volume * shell.sign < 0.0 && !is_open[own.clone()].contains(&true) {
            fit.reversed[own].iter_mut().for_each(|reversed| *reversed ^= true);
        }
    }
    fit
}

/// Six times the volume between a face and `origin`.
fn volume(mesh: &FaceMesh, origin: DVec3) -> f64 {
    let corners =
        |triangle: &[u32; 3]| triangle.map(|at| mesh.vertices[at as usize].position - origin);
    mesh.triangles.iter().map(corners).map(|[a, b, c]| a.dot(b.cross(c))).sum()
}

/// The open edges of faces that are given as triangles, whose vertices are one where their positions are.
pub(super) fn open_edges_of_facets<'a>(faces: impl Iterator<Item = &'a Facets>) -> usize {
    let (mut positions, mut sides) = (Vec::new(), Vec::new());
    for face in faces {
        let first = positions.len() as u32;
        sides.extend(
            face.triangles
                .iter()
                .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
                .map(|side| side.map(|at| first + at)),
        );
        positions.extend(face.positions.iter().map(DVec3::to_array));
    }
    crate::geometry::surfaces::mesh::unpaired_sides(&positions, sides)
}
