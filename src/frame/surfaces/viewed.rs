//! A frame's mesh under a view: checks the job, uploads its scene, and sizes the buffers.

use super::GpuMesher;
use super::layout::PatchLayout;
use super::scene::{Rebase, Scene};
use super::stages::{CallerPoints, Capacity};
use crate::error::{Error, check_positive};
use crate::geometry::SurfaceBatch;
use crate::gpu::camera::Camera;
use crate::gpu::runtime::structs::VERTEX_WORDS;
use crate::options::{DEFAULT_PIXELS, Density, MeshOptions};
use crate::plan::surfaces::conditioning::PatchPart;
use crate::plan::{check_count, check_memory};

/// The vertices that are provided for beyond the least, until the caller reserves more. A screen of
/// smooth shapes takes under a quarter of these at half a pixel.
const GUESSED_VERTICES: usize = 1 << 17;

/// What the host keeps of a job under a view.
#[derive(Debug, Clone, Copy)]
pub(super) struct Viewed {
    /// In pixels.
    pub tolerance: f64,
    pub capacity: Capacity,
}

impl GpuMesher {
    /// Returns what each patch of the scene is a part of. `rebase` is as for [`Scene::of_batch`].
    pub(super) fn upload_batch(
        &mut self,
        batch: &SurfaceBatch,
        options: &MeshOptions,
        rebase: Option<Rebase>,
    ) -> Result<Vec<PatchPart>, Error> {
        let tolerance = self.upload_camera(options)?;
        self.stages.reserve_points(batch.patches().map(|patch| patch.points.len()).sum())?;
        check_memory(|| batch.patches().map(|patch| scene_bytes(patch.points.len())).sum())?;
        let (scene, parts) = Scene::of_batch(batch, rebase)?;
        self.upload_scene(scene, None, tolerance, options)?;
        let mut is_skipped = vec![true; batch.patch_count()];
        parts.iter().for_each(|part| is_skipped[part.piece] = false);
        self.skipped = is_skipped.into_iter().filter(|skipped| *skipped).count();
        Ok(parts)
    }

    pub(super) fn adopt_buffer(
        &mut self,
        buffer: &wgpu::Buffer,
        layout: &PatchLayout,
        options: &MeshOptions,
    ) -> Result<(), Error> {
        let tolerance = self.upload_camera(options)?;
        let words = (buffer.size() / 4).min(self.context.max_words as u64) as usize;
        let [offset, stride] = layout.check(4 * words as u64)?;
        if !buffer.usage().contains(wgpu::BufferUsages::STORAGE) {
            return Err(Error::argument("buffer", "must have the usage STORAGE"));
        }
        self.stages.reserve_points(layout.patches().map(|(_, indices)| indices.len()).sum())?;
        check_memory(|| layout.patches().map(|_| scene_bytes(0)).sum())?;
        let (buffer, weights) = (buffer.clone(), layout.rational);
        let caller = CallerPoints { buffer, words, offset, stride, weights };
        self.upload_scene(Scene::of_layout(layout)?, Some(caller), tolerance, options)
    }

    /// Returns the tolerance.
    pub(super) fn upload_camera(&mut self, options: &MeshOptions) -> Result<f64, Error> {
        let (Some(view), Density::Tolerance(tolerance)) = (options.view, options.density) else {
            let problem = match options.view {
                Some(_) => "with a view must give a tolerance, not segments",
                None => "for the caller's buffer must have a view",
            };
            return Err(Error::argument("options", problem));
        };
        let tolerance = check_positive("tolerance", tolerance.unwrap_or(DEFAULT_PIXELS))?;
        self.stages.camera.upload(&[Camera::new(&view, tolerance)?]).map(|()| tolerance)
    }

    fn upload_scene(
        &mut self,
        scene: Scene,
        caller: Option<CallerPoints>,
        tolerance: f64,
        options: &MeshOptions,
    ) -> Result<(), Error> {
        // At its coarsest, the scene has a vertex for each span.
        let (least, limit) = (scene.spans.len(), self.max_capacity(options));
        let wanted = match options.budget {
            Some(budget) if budget < least as u64 => {
                let problem = format!("of {budget} is below the {least} vertices of the corners");
                return Err(Error::argument("budget", problem));
            }
            Some(budget) => {
                check_count(least as f64, limit as u64)?;
                budget.try_into().unwrap_or(usize::MAX)
            }
            None => (least + GUESSED_VERTICES).max(self.reserved),
        };
        let vertices = wanted.min(limit);
        let capacity = Capacity { vertices, limit, is_budget: options.budget.is_some() };
        self.stages.upload(scene, caller)?;
        self.set_up(Viewed { tolerance, capacity })
    }

    /// Sizes the buffers for the scene that is uploaded, and lists the dispatches of a frame.
    pub(super) fn set_up(&mut self, viewed: Viewed) -> Result<(), Error> {
        let (vertices, indices) = (&mut self.vertices.output, &mut self.indices.output);
        vertices.reserve(viewed.capacity.vertices * VERTEX_WORDS)?;
        // No tile has as many as two triangles to a vertex.
        indices.reserve(viewed.capacity.vertices * 6)?;
        let outputs =
            [vertices.bind("vertices"), indices.bind("indices"), self.indirect.bind("draws")];
        self.stages.add(&mut self.list, viewed.capacity, &outputs)?;
        self.viewed = Some(viewed);
        Ok(())
    }
}

/// About the memory that building a [`Scene`] takes for a patch of which it holds so many points.
fn scene_bytes(points: usize) -> f64 {
    (2048 + 64 * points) as f64
}
