//! Writes a mesh as binary glTF (Khronos, glTF 2.0 Specification, "GLB File Format Specification").

use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::Range;

use glam::{DAffine3, DMat4, DVec3};
use serde_json::{Value, json};

use super::{Out, Part, body_extents, check_limit, extents, objects, write_f32, write_u32};
use crate::formats::unit::snap_decimal;
use crate::formats::{Colour, Drawing};
use crate::geometry::{BrepMesh, Mesh};

/// A mesh more than this many diagonals from the origin is stored relative to its centre, which
/// becomes its nodes' translation. So no stored position is further than about twice this.
const FAR: f64 = 4.0;
pub(super) const MAX_STORED_DISTANCE: f64 = 2.0 * FAR;

/// The buffer view of the indices, after those of the three vertex attributes.
const INDICES: usize = 3;

// The OpenGL enumerants that glTF uses.
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

/// Consecutive vertices of the mesh, which are stored as (position − `origin`) · `scale`, with triangles.
struct Shape {
    vertices: Range<usize>,
    origin: DVec3,
    scale: f64,
    /// The ranges of triangles that have each colour, or none of their own.
    groups: Vec<(Option<Colour>, Vec<Range<usize>>)>,
}

/// A placed shape.
struct Node<'a> {
    name: Option<&'a str>,
    shape: usize,
    placement: DAffine3,
    /// For the groups that have none.
    colour: Option<Colour>,
}

/// The point that positions within a box are stored relative to.
pub(super) fn origin_of([min, max]: [DVec3; 2]) -> DVec3 {
    Some(min.midpoint(max))
        .filter(|centre| centre.length() > FAR * min.distance(max))
        .unwrap_or_default()
}

/// Writes a node for each part.
pub(super) fn write(out: &mut Out, mesh: &Mesh, parts: &[Part]) -> io::Result<()> {
    let origin = origin_of(extents(mesh.positions()));
    let shape = |part: &Part| Shape {
        vertices: part.vertices.clone(),
        origin,
        scale: 1.0,
        groups: vec![(None, vec![part.triangles.clone()])],
    };
    let nodes = parts.iter().enumerate().map(|(shape, part)| Node {
        name: part.name,
        shape,
        placement: DAffine3::IDENTITY,
        colour: None,
    });
    write_scene(out, mesh, &parts.iter().map(shape).collect::<Vec<_>>(), &nodes.collect::<Vec<_>>())
}

/// Writes each body once, and a node for each of its copies.
pub(super) fn write_bodies(out: &mut Out, drawing: &Drawing, meshed: &BrepMesh) -> io::Result<()> {
    let (mut shapes, mut nodes, mut of_objects, mut origins) =
        (Vec::new(), Vec::new(), HashMap::new(), HashMap::new());
    for (index, instance) in meshed.instances().iter().enumerate() {
        let parts = meshed.parts_of(instance.body);
        for Part { name, vertices, triangles } in objects(drawing, meshed, index) {
            let shape = *of_objects.entry(triangles.start).or_insert_with(|| {
                let (mut groups, mut places) = (Vec::new(), HashMap::new());
                let first = parts.partition_point(|part| part.triangles.start < triangles.start);
                for part in
                    parts[first..].iter().take_while(|part| part.triangles.start < triangles.end)
                {
                    let colour = drawing.face_colour(meshed.face_ids[part.surface]);
                    let place = *places.entry(colour).or_insert(groups.len());
                    groups.resize(groups.len().max(place + 1), (colour, Vec::new()));
                    groups[place].1.push(part.triangles.clone());
                }
                // A change of unit goes into the vertices, so that the nodes only turn and move.
                let scale = snap_decimal(instance.placement.matrix3.x_axis.length());
                let origin = *origins
                    .entry(instance.body)
                    .or_insert_with(|| origin_of(body_extents(meshed, instance.body)));
                shapes.push(Shape { origin, vertices, scale, groups });
                shapes.len() - 1
            });
            let colour = drawing.instance_labels.get(index).and_then(|label| label.colour);
            nodes.push(Node { name, shape, placement: instance.placement, colour });
        }
    }
    write_scene(out, meshed.bodies(), &shapes, &nodes)
}

impl Shape {
    fn stored(&self, point: DVec3) -> [f32; 3] {
        ((point - self.origin) * self.scale).as_vec3().to_array()
    }

    fn triangles(&self) -> impl Iterator<Item = &Range<usize>> {
        self.groups.iter().flat_map(|group| &group.1)
    }
}

fn write_scene(out: &mut Out, mesh: &Mesh, shapes: &[Shape], nodes: &[Node]) -> io::Result<()> {
    let mut root = json!({"asset": {"version": "2.0", "generator": "casteljau"}});
    // No list or buffer of glTF may be empty.
    let mut data = 0;
    if !shapes.is_empty() {
        data = describe_buffer(&mut root, shapes);
        let accessors = describe_accessors(&mut root, mesh, shapes)?;
        describe_nodes(&mut root, shapes, &accessors, nodes);
    }
    let mut text = root.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let size = 20 + text.len() as u64 + if data > 0 { 8 + data } else { 0 };
    check_limit(u32::try_from(size).is_ok(), "GLB, 4 GiB")?;

    out.write_all(b"glTF")?;
    write_u32(out, &[2, size as u32, text.len() as u32, u32::from_le_bytes(*b"JSON")])?;
    out.write_all(&text)?;
    if data > 0 {
        write_u32(out, &[data as u32, u32::from_le_bytes(*b"BIN\0")])?;
    }
    for shape in shapes {
        mesh.positions()[shape.vertices.clone()]
            .iter()
            .try_for_each(|&position| write_f32(out, &shape.stored(position.into())))?;
    }
    shapes.iter().try_for_each(|shape| {
        write_f32(out, mesh.normals()[shape.vertices.clone()].as_flattened())
    })?;
    shapes
        .iter()
        .try_for_each(|shape| write_f32(out, mesh.uvs()[shape.vertices.clone()].as_flattened()))?;
    for shape in shapes {
        for triangle in shape.triangles().flat_map(|range| &mesh.triangles()[range.clone()]) {
            write_u32(out, &triangle.map(|vertex| vertex - shape.vertices.start as u32))?;
        }
    }
    Ok(())
}

/// The type and the size of an element of each array.
const ARRAYS: [(&str, usize); 4] = [("VEC3", 12), ("VEC3", 12), ("VEC2", 8), ("SCALAR", 4)];

/// Adds the buffer and its views to the document, and gives its size.
fn describe_buffer(root: &mut Value, shapes: &[Shape]) -> u64 {
    let (mut views, mut size) = (Vec::new(), 0);
    for (view, (_, stride)) in ARRAYS.into_iter().enumerate() {
        let (count, mut entry): (usize, _) = match view {
            INDICES => (
                3 * shapes.iter().flat_map(Shape::triangles).map(Range::len).sum::<usize>(),
                json!({"target": ELEMENT_ARRAY_BUFFER}),
            ),
            _ => (
                shapes.iter().map(|shape| shape.vertices.len()).sum(),
                json!({"target": ARRAY_BUFFER, "byteStride": stride}),
            ),
        };
        let length = count as u64 * stride as u64;
        [entry["buffer"], entry["byteOffset"], entry["byteLength"]] =
            [0, size, length].map(Value::from);
        views.push(entry);
        size += length;
    }
    root["buffers"] = json!([{"byteLength": size}]);
    root["bufferViews"] = views.into();
    size
}

/// Adds the accessors, and gives the index of each shape's first: three for its vertices, and then one for
/// each of its groups.
fn describe_accessors(root: &mut Value, mesh: &Mesh, shapes: &[Shape]) -> io::Result<Vec<usize>> {
    let (mut accessors, mut firsts, mut taken) = (Vec::new(), Vec::new(), [0; 4]);
    for shape in shapes {
        let first = accessors.len();
        let indices = shape
            .groups
            .iter()
            .map(|group| (INDICES, 3 * group.1.iter().map(Range::len).sum::<usize>()));
        for (view, count) in (0..INDICES).map(|view| (view, shape.vertices.len())).chain(indices) {
            accessors.push(json!({
                "bufferView": view, "byteOffset": ARRAYS[view].1 * taken[view], "count": count,
                "type": ARRAYS[view].0, "componentType": if view == INDICES { UNSIGNED_INT } else { FLOAT },
            }));
            taken[view] += count;
        }
        let corners =
            extents(&mesh.positions()[shape.vertices.clone()]).map(|corner| shape.stored(corner));
        check_limit(
            corners.as_flattened().iter().all(|x| x.is_finite()),
            "glTF, coordinates of 3.4e38",
        )?;
        [accessors[first]["min"], accessors[first]["max"]] = corners.map(|corner| json!(corner));
        firsts.push(first);
    }
    root["accessors"] = accessors.into();
    Ok(firsts)
}

/// Adds the nodes, with a mesh for each shape in each colour that it is placed in, and the materials.
fn describe_nodes(root: &mut Value, shapes: &[Shape], accessors: &[usize], nodes: &[Node]) {
    let (mut meshes, mut materials, mut entries) = (Vec::new(), Vec::new(), Vec::new());
    let (mut of_shapes, mut of_colours) = (HashMap::new(), HashMap::new());
    for &Node { name, shape, placement, colour } in nodes {
        let (own, first) = (&shapes[shape], accessors[shape]);
        let mesh = *of_shapes.entry((shape, colour)).or_insert_with(|| {
            let primitives = own.groups.iter().enumerate().map(|(index, group)| {
                let material = *of_colours.entry(group.0.or(colour)).or_insert_with_key(|colour| {
                    materials.push(material(*colour));
                    materials.len() - 1
                });
                let attributes = json!({"POSITION": first, "NORMAL": first + 1, "TEXCOORD_0": first + 2});
                json!({"attributes": attributes, "indices": first + INDICES + index, "material": material})
            });
            meshes.push(json!({"primitives": primitives.collect::<Vec<_>>()}));
            meshes.len() - 1
        });
        let map = DAffine3::from_mat3_translation(
            placement.matrix3 / own.scale,
            placement.transform_point3(own.origin),
        );
        let mut entry = match map.matrix3 == glam::DMat3::IDENTITY {
            true => json!({"mesh": mesh, "translation": map.translation.to_array()}),
            false => json!({"mesh": mesh, "matrix": DMat4::from(map).to_cols_array()}),
        };
        if let Some(name) = name {
            entry["name"] = name.into();
        }
        entries.push(entry);
    }
    root["scenes"] = json!([{"nodes": Vec::from_iter(0..entries.len())}]);
    root["scene"] = json!(0);
    root["nodes"] = entries.into();
    root["meshes"] = meshes.into();
    root["materials"] = materials.into();
}

fn material(colour: Option<Colour>) -> Value {
    // The default material is one-sided metal, which hides the back of an open surface.
    let mut matt = json!({"metallicFactor": 0.0, "roughnessFactor": 0.5});
    if let Some([red, green, blue]) = colour.map(Colour::linear) {
        matt["baseColorFactor"] = json!([red, green, blue, 1.0]);
    }
    json!({"doubleSided": true, "pbrMetallicRoughness": matt})
}
