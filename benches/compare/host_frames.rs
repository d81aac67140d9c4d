//! What a renderer must do in each frame to follow a camera without `MeshOptions::with_view`: cull the
//! patches, turn pixels into a tolerance in space, and have the host plan or make the mesh.

use casteljau::glam::{DMat4, DVec3, Vec3};
use casteljau::{GpuMesher, Mesh, MeshOptions, Patch, SurfaceBatch, Tessellator, wgpu};

use crate::Outcome;
use crate::device::{Device, cores, cpu};
use crate::field::{Camera, Field, PIXELS};

/// Sorts the patches in view into bands by their distance from the eye.
pub struct Culling<'a> {
    camera: &'a Camera,
    /// Each patch with the least and the greatest corner of its box, which are found once.
    patches: Vec<(&'a Patch, [DVec3; 2])>,
    /// How many times further a band ends than it begins. Bands meet with cracks; with infinity there
    /// is only one.
    band_ratio: f64,
    /// The patches of each band, and the distance of the nearest.
    bands: Vec<(SurfaceBatch, f64)>,
}

impl<'a> Culling<'a> {
    pub fn new(field: &'a Field, camera: &'a Camera, band_ratio: f64) -> Self {
        let boxed = |patch: &'a Patch| {
            let points = patch.control_points().map(DVec3::from);
            (patch, points.fold([DVec3::MAX, DVec3::MIN], |[a, b], p| [a.min(p), b.max(p)]))
        };
        let patches = field.batch.patches().map(boxed).collect();
        Self { camera, patches, band_ratio, bands: Vec::new() }
    }

    /// The bands that have patches, each with the loosest tolerance that could keep [`PIXELS`]: that
    /// for its nearest point, were it in the middle of the picture.
    fn run(&mut self) -> impl Iterator<Item = (&SurfaceBatch, MeshOptions)> {
        let Camera { view, eye, focal_length } = self.camera;
        let matrix = DMat4::from_cols_array_2d(&view.matrix());
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| matrix.row(row));
        let planes = [w + x, w - x, w + y, w - y, z];
        for (batch, nearest) in &mut self.bands {
            batch.clear();
            *nearest = f64::INFINITY;
        }
        for &(patch, [low, high]) in &self.patches {
            let innermost = |normal: DVec3| DVec3::select(normal.cmpgt(DVec3::ZERO), high, low);
            if planes.iter().any(|plane| plane.dot(innermost(plane.truncate()).extend(1.0)) < 0.0) {
                continue;
            }
            let distance = eye.distance(eye.clamp(low, high));
            let band = distance.log(self.band_ratio) as usize;
            if band >= self.bands.len() {
                self.bands.resize(band + 1, (SurfaceBatch::new(), f64::INFINITY));
            }
            let (batch, nearest) = &mut self.bands[band];
            batch.push(patch.clone());
            *nearest = nearest.min(distance);
        }
        let filled = self.bands.iter().filter(|(batch, _)| !batch.is_empty());
        filled.map(move |(batch, at)| (batch, MeshOptions::tolerance(PIXELS * at / focal_length)))
    }
}

/// The host plans each band, and a `GpuMesher`'s shaders evaluate the plan.
pub struct Planned<'a> {
    device: &'a Device,
    culling: Culling<'a>,
    meshers: Vec<GpuMesher>,
}

impl<'a> Planned<'a> {
    pub fn new(device: &'a Device, culling: Culling<'a>) -> Self {
        Self { device, culling, meshers: Vec::new() }
    }

    /// Does one frame, and returns its triangles.
    pub fn run(&mut self) -> Outcome<usize> {
        for (band, (batch, options)) in self.culling.run().enumerate() {
            if band == self.meshers.len() {
                self.meshers.push(GpuMesher::new(&self.device.device, &self.device.queue)?);
            }
            self.meshers[band].prepare(batch, &options)?;
        }
        self.device.run(|encoder| self.meshers.iter().for_each(|mesher| mesher.record(encoder)));
        Ok(self.meshers.iter().map(GpuMesher::triangle_count).sum())
    }
}

/// The CPU back end meshes each band on all cores, and the meshes are uploaded as a `GpuMesher` would
/// leave them.
pub struct Uploaded<'a> {
    device: &'a Device,
    culling: Culling<'a>,
    tessellator: Tessellator,
    mesh: Mesh,
    vertices: Vec<[f32; 8]>,
    triangles: Vec<[u32; 3]>,
    /// For the vertices and the triangles, once their sizes are known.
    buffers: [Option<wgpu::Buffer>; 2],
}

impl<'a> Uploaded<'a> {
    pub fn new(device: &'a Device, culling: Culling<'a>) -> Outcome<Self> {
        let (mesh, vertices, triangles, buffers) = Default::default();
        Ok(Self { device, culling, tessellator: cpu(cores())?, mesh, vertices, triangles, buffers })
    }

    /// Does one frame, and returns its triangles.
    pub fn run(&mut self) -> Outcome<usize> {
        let Self { device, mesh, vertices, triangles, .. } = self;
        vertices.clear();
        triangles.clear();
        for (batch, options) in self.culling.run() {
            self.tessellator.mesh_into(batch, &options, mesh)?;
            let first = vertices.len() as u32;
            triangles.extend(mesh.triangles().iter().map(|corners| corners.map(|at| first + at)));
            let all = mesh.positions().iter().zip(mesh.normals()).zip(mesh.uvs());
            vertices.extend(all.map(|((&position, &[a, b, c]), &[u, v])| {
                let Vec3 { x, y, z } = DVec3::from(position).as_vec3();
                [x, y, z, a, b, c, u, v]
            }));
        }
        let contents: [&[u8]; 2] =
            [bytemuck::cast_slice(vertices), bytemuck::cast_slice(triangles)];
        let usages = [wgpu::BufferUsages::VERTEX, wgpu::BufferUsages::INDEX];
        for ((buffer, bytes), usage) in self.buffers.iter_mut().zip(contents).zip(usages) {
            let buffer = buffer.get_or_insert_with(|| {
                device.device.create_buffer(&wgpu::BufferDescriptor {
                    label: None,
                    size: bytes.len() as u64,
                    usage: usage | wgpu::BufferUsages::COPY_DST,
                    mapped_at_creation: false,
                })
            });
            device.queue.write_buffer(buffer, 0, bytes);
        }
        device.run(|_| {});
        Ok(triangles.len())
    }
}
