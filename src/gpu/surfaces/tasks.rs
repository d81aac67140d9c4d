//! Packs parts of a mesh's layout into tasks for the stages in `shaders/surfaces/`.

use std::collections::BTreeMap;
use std::ops::Range;

use glam::DVec3;

use crate::error::Error;
use crate::geometry::surfaces::rounding::{Arithmetic, INTERIOR_UV};
use crate::geometry::{BatchPatch, Block, Layout, Patch};
use crate::gpu::runtime::structs::{MeshParams, TriangleTask, VERTEX_WORDS, VertexTask};
use crate::gpu::runtime::{ChunkLimits, DispatchList, Size, Source, StageBuffers};

/// Patches of one shape run the same code.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PatchShape {
    pub degrees: [usize; 2],
    pub rational: bool,
}

impl PatchShape {
    pub fn of(patch: &Patch) -> Self {
        Self { degrees: patch.degrees(), rational: patch.rational }
    }

    /// The interpolations that one vertex takes.
    fn work(self) -> usize {
        let [u, v] = self.degrees;
        (3 + usize::from(self.rational)) * (v + 1) * (u * (u + 1) / 2 + v)
    }

    pub fn source(self) -> Source {
        Source::new("surfaces/vertices.wgsl")
            .with("TRIANGLES", false)
            .with("DEGREE_U", self.degrees[0])
            .with("DEGREE_V", self.degrees[1])
            .with("RATIONAL", self.rational)
            // A larger shader keeps its outer loops, so that it compiles quickly.
            .with("SMALL", self.work() <= 1500)
            .with_real("INTERIOR_U", INTERIOR_UV[0])
            .with_real("INTERIOR_V", INTERIOR_UV[1])
    }
}

/// The words of a patch's control points. A thin one has a second net, for its normals.
fn net_words(piece: &BatchPatch) -> usize {
    4 * piece.patch.points.len() * (1 + usize::from(piece.patch.thin_axis().is_some()))
}

/// The tasks that evaluate consecutive vertices of a mesh.
#[derive(Default)]
pub(crate) struct VertexTasks {
    /// For each block in turn, the index of its piece and how many vertices it has.
    pub runs: Vec<(usize, usize)>,
    pub vertices: usize,
    /// For each shape, the invocations and the tasks of its dispatch.
    groups: BTreeMap<PatchShape, (usize, Vec<VertexTask>)>,
    /// The shader's buffer of that name, and where the last patch's control points begin in it.
    inputs: Vec<f32>,
    last_net: usize,
    /// Where those begin that its normals are taken from.
    last_normal_net: usize,
    /// The interpolations that all vertices take.
    work: usize,
}

impl VertexTasks {
    /// The most vertices of one patch that the limits allow in a chunk, and at least one.
    pub fn capacity(piece: &BatchPatch, limits: ChunkLimits) -> usize {
        let most = (limits.words / VERTEX_WORDS).min(limits.invocations);
        let beside_net = limits.words.saturating_sub(net_words(piece) + 2) / 2;
        most.min(beside_net).min(limits.work / PatchShape::of(&piece.patch).work()).max(1)
    }

    /// Whether one more block stays within the limits. The first always counts as fitting.
    pub fn fits(&self, piece: &BatchPatch, block: &Block, limits: ChunkLimits) -> bool {
        let (vertices, [u, v]) = (self.vertices + block.len(), &block.lines);
        let inputs = self.inputs.len() + net_words(piece) + 2 * (u.len() + v.len());
        let tasks = (self.runs.len() + 1) * size_of::<VertexTask>() / 4;
        let work = self.work + block.len() * PatchShape::of(&piece.patch).work();
        let words = inputs.max(tasks).max(vertices * VERTEX_WORDS);
        self.runs.is_empty()
            || words <= limits.words && vertices <= limits.invocations && work <= limits.work
    }

    /// Adds a block of vertices. With [`Arithmetic::Single`] the shader writes their positions in
    /// the caller's coordinates, and else in the patch's own origin and scale.
    pub fn push(
        &mut self,
        piece: &BatchPatch,
        layout: &Layout,
        block: &Block,
        arithmetic: Arithmetic,
    ) {
        let (patch, shape) = (&piece.patch, PatchShape::of(&piece.patch));
        if self.runs.last().is_none_or(|run| run.0 != block.piece) {
            self.last_net = self.inputs.len();
            self.inputs.extend(patch.local().flat_map(|point| point.as_vec4().to_array()));
            let widened = patch.widened();
            self.last_normal_net =
                if widened.is_some() { self.inputs.len() } else { self.last_net };
            self.inputs
                .extend(widened.iter().flatten().flat_map(|point| point.as_vec4().to_array()));
        }
        let [u, v] = layout.values(block).map(|values| {
            self.inputs.extend(values.iter().flat_map(|t| [(1.0 - t) as f32, *t as f32]));
            (self.inputs.len() - 2 * values.len()) as u32
        });
        let (origin, size) = match arithmetic {
            Arithmetic::Single => (patch.origin(), patch.scale().recip()),
            _ => (DVec3::ZERO, 1.0),
        };
        let [x, y, z] = origin.as_vec3().to_array();
        let [[u_from, u_to], [v_from, v_to]] = piece.range.map(|ends| ends.map(|end| end as f32));
        let (invocations, tasks) = self.groups.entry(shape).or_default();
        // The shader's tangents are the recurrence's last differences times the degree.
        let noise = piece.tangent_noise(arithmetic) * patch.degrees().iter().sum::<usize>() as f64;
        tasks.push(VertexTask {
            start: *invocations as u32,
            first_vertex: self.vertices as u32,
            net: self.last_net as u32,
            normal_net: self.last_normal_net as u32,
            u,
            v,
            columns: block.lines[1].len() as u32,
            x,
            y,
            z,
            size: size as f32,
            noise: noise as f32,
            u_from,
            u_to,
            v_from,
            v_to,
        });
        *invocations += block.len();
        self.vertices += block.len();
        self.work = self.work.saturating_add(block.len().saturating_mul(shape.work()));
        self.runs.push((block.piece, block.len()));
    }

    /// Uploads the tasks, and adds the dispatches that write their vertices to `buffers.output`.
    pub fn add_to(&self, list: &mut DispatchList, buffers: &mut StageBuffers) -> Result<(), Error> {
        let StageBuffers { tasks, inputs, output } = buffers;
        tasks.upload(&self.groups.values().flat_map(|it| &it.1).copied().collect::<Vec<_>>())?;
        inputs.upload(&self.inputs)?;
        output.reserve(self.vertices * VERTEX_WORDS)?;
        let bindings = [tasks.bind("tasks"), inputs.bind("inputs"), output.bind("vertices")];
        let mut first_task = 0;
        for (shape, (count, own)) in &self.groups {
            let params =
                MeshParams { invocations: *count as u32, first_task, tasks: own.len() as u32 };
            list.add(shape.source(), &params, Size::Direct(*count), &bindings)?;
            first_task += params.tasks;
        }
        Ok(())
    }
}

/// Adds the dispatch that writes the first triangles of `range` to `buffers.output`: those whose
/// tasks fit into `max_words`. It returns how many triangles those are.
pub(crate) fn add_triangles(
    list: &mut DispatchList,
    buffers: &mut StageBuffers,
    layout: &Layout,
    range: Range<usize>,
    max_words: usize,
) -> Result<usize, Error> {
    let (mut count, mut all, mut stitches) = (0, Vec::new(), Vec::<[u32; 3]>::new());
    for (grid, wanted) in layout.triangles(range).take(max_words / (size_of::<TriangleTask>() / 4))
    {
        let (regular, stitched) = grid.split_triangles(wanted.clone());
        let [rows, columns] = grid.steps();
        all.push(TriangleTask {
            start: count as u32,
            regular: regular.len() as u32,
            first_triangle: regular.start as u32,
            first_stitch: stitches.len() as u32,
            first_vertex: grid.vertices.start as u32,
            rows: rows as u32,
            columns: columns as u32,
            first_row: grid.regular[0].start as u32,
            first_column: grid.regular[1].start as u32,
            width: grid.regular[1].len() as u32,
        });
        stitches.extend(&layout.stitches[stitched]);
        count += wanted.len();
    }
    let StageBuffers { tasks, inputs, output } = buffers;
    tasks.upload(&all)?;
    inputs.upload(&stitches)?;
    output.reserve(3 * count)?;
    let bindings = [tasks.bind("tasks"), inputs.bind("stitches"), output.bind("indices")];
    let params = MeshParams { invocations: count as u32, first_task: 0, tasks: all.len() as u32 };
    let source = Source::new("surfaces/triangles.wgsl").with("TRIANGLES", true);
    list.add(source, &params, Size::Direct(count), &bindings).map(|()| count)
}
