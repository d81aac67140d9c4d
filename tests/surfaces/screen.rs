//! Measures a mesh on the screen, by means that share no code with the library.

use casteljau::glam::camera::rh::{proj::directx, view::look_at_mat4};
use casteljau::glam::{DMat4, DVec2, DVec3, Vec3, dvec3};
use casteljau::{Mesh, SurfaceBatch, View};

use super::measure::topology;

pub const SIZE: [u32; 2] = [480, 360];

#[derive(Debug, Clone, Copy)]
pub struct Camera(pub DMat4);

impl Camera {
    /// In perspective, with z up and no far plane.
    pub fn looking(eye: [f64; 3], target: [f64; 3], near: f32) -> Self {
        let lens = directx::perspective_infinite_reverse(0.8, 4.0 / 3.0, near);
        let forward = (DVec3::from(target) - DVec3::from(eye)).as_vec3();
        let turn = look_at_mat4(Vec3::ZERO, forward, Vec3::Z);
        Self((lens * turn).as_dmat4() * DMat4::from_translation(-DVec3::from(eye)))
    }

    pub fn view(&self) -> View {
        View::new(self.0.to_cols_array_2d(), SIZE)
    }

    fn pixel(&self, point: DVec3) -> DVec2 {
        self.0.project_point3(point).truncate() * DVec2::from(SIZE.map(f64::from)) / 2.0
    }

    pub fn sees(&self, point: DVec3) -> bool {
        let clip = self.0 * point.extend(1.0);
        clip.truncate().abs().max_element() <= clip.w && clip.z >= 0.0 && clip.w > 0.0
    }

    /// Whether any point of a segment is in view.
    fn sees_part_of(&self, [a, b]: [DVec3; 2]) -> bool {
        let sides = |point: DVec3| {
            let [x, y, z, w] = (self.0 * point.extend(1.0)).to_array();
            [w + x, w - x, w + y, w - y, z, w - z]
        };
        let (mut from, mut to) = (0.0_f64, 1.0_f64);
        for (at_a, at_b) in sides(a).into_iter().zip(sides(b)) {
            match (at_a < 0.0, at_b < 0.0) {
                (true, true) => return false,
                (true, false) => from = from.max(at_a / (at_a - at_b)),
                (false, true) => to = to.min(at_a / (at_a - at_b)),
                (false, false) => {}
            }
        }
        from <= to
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Corner {
    pub position: DVec3,
    pub normal: DVec3,
    pub uv: DVec2,
}

/// The triangles of a mesh or a frame.
#[derive(Debug, Clone, PartialEq)]
pub struct Drawn(pub Vec<[Corner; 3]>);

impl Drawn {
    pub fn of_mesh(mesh: &Mesh) -> Self {
        let corner = |at: u32| Corner {
            position: mesh.positions()[at as usize].into(),
            normal: mesh.normals()[at as usize].map(f64::from).into(),
            uv: mesh.uvs()[at as usize].map(f64::from).into(),
        };
        Self(mesh.triangles().iter().map(|corners| corners.map(corner)).collect())
    }

    pub fn of_frame(vertices: &[f32], indices: &[u32]) -> Self {
        let corner = |at: u32| {
            let word = |i: usize| f64::from(vertices[8 * at as usize + i]);
            let vector = |i: usize| dvec3(word(i), word(i + 1), word(i + 2));
            Corner { position: vector(0), normal: vector(3), uv: [word(6), word(7)].into() }
        };
        Self(indices.as_chunks::<3>().0.iter().map(|corners| corners.map(corner)).collect())
    }

    pub fn positions(&self) -> impl Iterator<Item = [DVec3; 3]> {
        self.0.iter().map(|corners| corners.map(|corner| corner.position))
    }

    /// For closed surfaces: asserts that the winding is consistent, and that no open edge is in view.
    pub fn assert_no_crack(&self, camera: &Camera) {
        let rim = topology(self.positions()).rim;
        assert_eq!(rim.iter().find(|edge| camera.sees_part_of(**edge)), None, "a crack");
    }

    /// For a batch of single patches. Asserts that what is in view of them is covered, and returns the
    /// most pixels between a triangle's point in view and the patch's point of the same (u, v).
    pub fn error(&self, batch: &SurfaceBatch, camera: &Camera) -> f64 {
        let patches: Vec<_> = batch.patches().collect();
        let exact = |patch: usize, uv: DVec2| DVec3::from(patches[patch].eval(uv.x, uv.y));
        let (mut owned, mut worst) = (vec![Vec::new(); patches.len()], 0.0_f64);
        for corners in &self.0 {
            let off = |patch: usize| -> f64 {
                corners.iter().map(|it| exact(patch, it.uv).distance(it.position)).sum()
            };
            let offs = (0..patches.len()).map(|patch| (off(patch), patch));
            let (_, patch) = offs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
            owned[patch].push(corners.map(|corner| corner.uv));
            for (i, j) in (0..=4).flat_map(|i| (0..=4 - i).map(move |j| (i, j))) {
                let shares = || corners.iter().zip([i, j, 4 - i - j].map(|n| f64::from(n) / 4.0));
                let point: DVec3 = shares().map(|(it, share)| it.position * share).sum();
                if camera.sees(point) {
                    let uv = shares().map(|(it, share)| it.uv * share).sum();
                    worst = worst.max(camera.pixel(point).distance(camera.pixel(exact(patch, uv))));
                }
            }
        }
        let rng = &mut fastrand::Rng::with_seed(1);
        for (patch, triangles) in owned.iter().enumerate() {
            for uv in [(); 60].map(|()| DVec2::new(rng.f64(), rng.f64())) {
                let holds = |&[a, b, c]: &[DVec2; 3]| {
                    [(a, b), (b, c), (c, a)].iter().all(|(p, q)| (q - p).perp_dot(uv - p) >= 0.0)
                };
                let is_covered = !camera.sees(exact(patch, uv)) || triangles.iter().any(holds);
                assert!(is_covered, "nothing covers {uv} of patch {patch}");
            }
        }
        worst
    }
}
