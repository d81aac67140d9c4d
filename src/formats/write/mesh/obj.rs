//! Writes a mesh as Wavefront OBJ. A face indexes positions and normals separately, so patches
//! share the positions along their borders and a closed surface loads as a closed mesh.

use std::collections::HashMap;
use std::convert::identity;
use std::io;

use super::{Out, Part};
use crate::formats::write::text::write_each;
use crate::geometry::Mesh;
use crate::geometry::float::bits;

pub(super) fn write(out: &mut Out, mesh: &Mesh, parts: &[Part]) -> io::Result<()> {
    let (distinct, positions) = welded(mesh);
    write_each(out, distinct.len(), identity, |text, index| {
        text.put("v").numbers(" ", &mesh.positions()[distinct[index] as usize]).put("\n");
    })?;
    write_each(out, mesh.vertex_count(), identity, |text, vertex| {
        text.put("vt").numbers(" ", &mesh.uvs()[vertex]).put("\n");
    })?;
    write_each(out, mesh.vertex_count(), identity, |text, vertex| {
        text.put("vn").numbers(" ", &mesh.normals()[vertex]).put("\n");
    })?;
    write_each(out, mesh.triangle_count(), identity, |text, triangle| {
        let begun = parts.binary_search_by_key(&triangle, |part| part.triangles.start);
        if let Some(part) = begun.ok().filter(|part| *part > 0 || parts[0].name.is_some()) {
            text.obj_object(parts[part].name);
        }
        text.put("f");
        for vertex in mesh.triangles()[triangle].map(|vertex| vertex as usize) {
            text.put(" ").integer(positions[vertex] as usize + 1);
            text.put("/").integer(vertex + 1).put("/").integer(vertex + 1);
        }
        text.put("\n");
    })
}

/// Returns one vertex for each distinct position, and each vertex's index into that list.
fn welded(mesh: &Mesh) -> (Vec<u32>, Vec<u32>) {
    // Only the few vertices that patches share need to be looked up. A mesh that was made
    // under a camera, or deserialized, has no list of them.
    let unlisted = mesh.view.is_some() || mesh.listed_parts.is_some();
    let mut shared = vec![unlisted; mesh.vertex_count()];
    mesh.layout.welds.iter().for_each(|weld| shared[weld.vertex as usize] = true);
    let (mut distinct, mut seen) = (Vec::new(), HashMap::new());
    let index = |((position, shared), vertex): ((&[f64; 3], bool), u32)| {
        let mut add = || {
            distinct.push(vertex);
            distinct.len() as u32 - 1
        };
        match shared {
            false => add(),
            true => *seen.entry(bits(*position)).or_insert_with(add),
        }
    };
    let indices = mesh.positions().iter().zip(shared).zip(0..).map(index).collect();
    (distinct, indices)
}
