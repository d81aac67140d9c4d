//! The buffers and dispatches that mesh a scene under a camera. `shaders/README.md` shows the stages
//! in order.

use std::ops::Range;

use wgpu::BufferUsages;

use super::launches::Launches;
use super::scene::{ControlPoints, Scene};
use super::sources::{Variant, queue};
use crate::error::Error;
use crate::frame::texture::ControlTexture;
use crate::gpu::camera::Camera;
use crate::gpu::runtime::structs::{
    LAUNCH_COUNT, LAUNCH_SPLIT, LAUNCH_TILES, Launch, MESH_WORDS, PatchRecord, Tile, TileParams,
    WORKGROUP,
};
use crate::gpu::runtime::{
    Binding, Buffer, Context, DispatchList, MAX_WORK, Size, Source, bind_words, scan,
};
use crate::gpu::surfaces::tasks::PatchShape;

/// Passes over new tiles. Each may quarter a tile's widths, so the narrowest is 2⁻²⁰ of its patch.
const PASSES: u32 = 11;

/// Rounds of counting in which a frame with a budget finds a stretch at which it fits.
const ROUNDS: u32 = 7;

/// The vertices for each tile that there is room for beside the roots, and the least such room.
const VERTICES_PER_TILE: usize = 4;
const LEAST_TILES: usize = 1 << 14;

/// The most words of the nets that one dispatch of the cut stage writes: 32 MiB.
const TILE_NET_WORDS: usize = 1 << 23;

const TILE_WORDS: usize = size_of::<Tile>() / 4;

/// The caller's buffer of control points.
pub(super) struct CallerPoints {
    pub buffer: wgpu::Buffer,
    /// How many of its words are bound, the word of the first point, and the words of each.
    pub words: usize,
    pub offset: u32,
    pub stride: u32,
    pub weights: bool,
}

/// How many vertices a frame may have.
#[derive(Debug, Clone, Copy)]
pub(super) struct Capacity {
    pub vertices: usize,
    /// The most that could be reserved.
    pub limit: usize,
    /// Whether a frame that needs more is made coarser.
    pub is_budget: bool,
}

pub(super) struct TileStages {
    context: Context,
    pub camera: Buffer,
    /// It is never replaced, so it holds the words of the frame that ran last.
    pub status: Buffer,
    pub offsets: Buffer,
    patches: Buffer,
    spans: Buffer,
    nets: Buffer,
    /// What the stages over vertices read of a batch; or else all indices into the caller's buffer.
    texels: ControlTexture,
    point_indices: Buffer,
    tiles: Buffer,
    tile_nets: Buffer,
    counts: Buffer,
    launches: Buffer,
    /// What is kept of the scene that was uploaded last.
    groups: Vec<(PatchShape, usize)>,
    variant: Variant,
    caller: Option<CallerPoints>,
}

/// The patches of one shape, and the entries of [`Launches`] that work on them.
struct Group {
    shape: PatchShape,
    params: TileParams,
    /// The whole range of a pass comes first, and then its parts for the two stages.
    pass: Range<usize>,
    cut: Range<usize>,
    measure: Range<usize>,
    evaluate: Range<usize>,
}

impl TileStages {
    pub fn new(context: &Context) -> Self {
        let uniform = BufferUsages::UNIFORM | BufferUsages::COPY_DST;
        let status = uniform | BufferUsages::STORAGE | BufferUsages::COPY_SRC;
        Self {
            context: context.clone(),
            camera: Buffer::new(context, "camera", uniform, size_of::<Camera>() / 4),
            status: Buffer::new(context, "status words", status, MESH_WORDS),
            offsets: Buffer::storage(context, "offsets"),
            patches: Buffer::storage(context, "patches"),
            spans: Buffer::storage(context, "sides of patches"),
            nets: Buffer::storage(context, "control points"),
            texels: ControlTexture::new(&context.device, wgpu::TextureFormat::Rgba32Sint),
            point_indices: Buffer::storage(context, "indices of control points"),
            tiles: Buffer::storage(context, "tiles"),
            tile_nets: Buffer::storage(context, "control points of tiles"),
            counts: Buffer::storage(context, "counts of tiles"),
            launches: Buffer::storage_and(context, "dispatches", BufferUsages::INDIRECT),
            groups: Vec::new(),
            variant: Variant::default(),
            caller: None,
        }
    }

    /// Makes room for nets of this many control points in all, or refuses them.
    pub fn reserve_points(&mut self, points: usize) -> Result<(), Error> {
        self.nets.reserve(points.saturating_mul(4))
    }

    pub fn upload(&mut self, scene: Scene, caller: Option<CallerPoints>) -> Result<(), Error> {
        // Even an empty array must be bound with room for one element.
        self.patches.reserve(size_of::<PatchRecord>() / 4)?;
        self.patches.upload(&scene.patches)?;
        self.spans.upload(&scene.spans)?;
        match scene.control_points {
            ControlPoints::Fixed { nets, mut quads } => {
                self.nets.upload(&quads[nets])?;
                quads.resize(self.texels.reserve(&self.context, 4 * quads.len())? / 4, [0; 4]);
                self.texels.upload(&self.context.queue, quads.as_flattened());
            }
            ControlPoints::Indexed(indices) => self.point_indices.upload(&indices)?,
        }
        self.variant = Variant {
            from_buffer: caller.is_some(),
            weights: caller.as_ref().is_some_and(|caller| caller.weights),
            partial: scene.spans.len() > 4 * scene.patches.len(),
            seam_points: scene.spans.iter().map(|span| span.points as usize).fold(1, usize::max),
        };
        (self.groups, self.caller) = (scene.groups, caller);
        Ok(())
    }

    /// Sizes the buffers for the scene and this capacity, and adds a frame's dispatches to `list`.
    /// `outputs` has the vertices, the indices and the draws.
    pub fn add(
        &mut self,
        list: &mut DispatchList,
        capacity: Capacity,
        outputs: &[Binding],
    ) -> Result<(), Error> {
        let patches: usize = self.groups.iter().map(|(_, patches)| patches).sum();
        let most_tiles = (self.context.max_words / TILE_WORDS).min(self.context.max_invocations());
        let spare = (capacity.vertices / VERTICES_PER_TILE).max(LEAST_TILES);
        let tiles = (patches + spare).min(most_tiles).max(patches);
        let shared = TileParams {
            patches: patches as u32,
            all_patches: patches as u32,
            point_offset: self.caller.as_ref().map_or(0, |caller| caller.offset),
            point_stride: self.caller.as_ref().map_or(0, |caller| caller.stride),
            tile_capacity: tiles as u32,
            vertex_capacity: capacity.vertices as u32,
            max_vertex_capacity: capacity.limit as u32,
            ..TileParams::default()
        };
        let mut launches = Launches::new();
        let groups = self.lay_out(shared, &mut launches)?;
        let weld = launches.add(capacity.vertices, self.cap(self.variant.weld_work()), WORKGROUP);
        self.launches.upload(&launches.0)?;
        self.tiles.reserve(tiles * TILE_WORDS)?;
        self.counts.reserve(2 * tiles)?;
        self.offsets.reserve(scan::words(2 * patches))?;

        list.zero(&self.status, MESH_WORDS);
        list.zero(&self.offsets, 2 * patches + 1);
        let texels = self.texels.view();
        let mut frame =
            Dispatches { list, launches: &self.launches, bindings: self.bind(&texels, outputs) };
        self.add_tiles(&mut frame, &groups)?;
        let rounds = if capacity.is_budget { ROUNDS } else { 1 };
        for round in 0..rounds {
            frame.launched(self.variant.count(), shared, entry(LAUNCH_COUNT), &[])?;
            frame.once(
                Source::new("tiles/fit.wgsl"),
                TileParams { round, rounds, ..shared },
                0..0,
            )?;
        }
        frame.launched(Source::new("tiles/gather.wgsl"), shared, entry(LAUNCH_TILES), &[])?;
        scan::add(frame.list, &self.offsets, 2 * patches)?;
        frame.launched(self.variant.stitch(), shared, entry(LAUNCH_TILES), &[])?;
        frame.once(Source::new("tiles/finish.wgsl"), shared, weld.clone())?;
        frame.launched(self.variant.weld(), shared, weld, &[])?;
        for Group { shape, params, evaluate, .. } in groups {
            frame.once(Source::new("tiles/finish.wgsl"), params, evaluate.clone())?;
            frame.launched(self.variant.evaluate(shape), params, evaluate, &[])?;
        }
        Ok(())
    }

    /// The most items in one dispatch, if each takes this many interpolations.
    fn cap(&self, work: usize) -> usize {
        (MAX_WORK / work).clamp(1, self.context.max_invocations())
    }

    /// Gives each group its uniform and its entries, and makes room for the nets of its tiles.
    fn lay_out(
        &mut self,
        shared: TileParams,
        launches: &mut Launches,
    ) -> Result<Vec<Group>, Error> {
        let spare = (shared.tile_capacity - shared.all_patches) as usize;
        let (mut groups, mut params, mut words) = (Vec::new(), shared, 0);
        for &(shape, patches) in &self.groups {
            let (net, per_workgroup) = (4 * shape.points(), WORKGROUP / shape.lanes());
            let most = (self.cap(shape.tile_work()))
                .min(TILE_NET_WORDS.min(self.context.max_words) / net)
                .min(self.context.max_invocations() / WORKGROUP * per_workgroup);
            // Tiles of a high degree go few to a dispatch, so fewer of them are provided for.
            let children = spare.div_ceil(2).min((4 * most).max(spare / 32));
            words = words.max(net * most.min(children));
            (params.patches, params.pass_capacity) = (patches as u32, children as u32);
            let whole = launches.add_whole();
            let cut = launches.add(children, most, per_workgroup);
            let measure = launches.add(children.max(patches), most, WORKGROUP);
            let vertices = shared.vertex_capacity as usize;
            let evaluate = launches.add(vertices, self.cap(shape.vertex_work()), WORKGROUP);
            groups.push(Group { shape, params, pass: whole..measure.end, cut, measure, evaluate });
            params.first_patch += patches as u32;
            params.first_point += (patches * shape.points()) as u32;
        }
        self.tile_nets.reserve(words)?;
        Ok(groups)
    }

    /// Adds the stages that cull the patches, and split and measure their tiles.
    fn add_tiles(&self, frame: &mut Dispatches, groups: &[Group]) -> Result<(), Error> {
        for Group { shape, params, pass, .. } in groups {
            let most = self.cap(if self.variant.from_buffer { 32 * shape.points() } else { 32 });
            for skip in (0..params.patches).step_by(most) {
                let part = TileParams {
                    first_patch: params.first_patch + skip,
                    patches: (params.patches - skip).min(most as u32),
                    first_point: params.first_point + skip * shape.points() as u32,
                    ..*params
                };
                let size = Size::Direct(part.patches as usize);
                frame.list.add(self.variant.cull(*shape), &part, size, &frame.bindings)?;
            }
            frame.once(queue(true), *params, pass.clone())?;
        }
        for round in 0..PASSES {
            for Group { shape, params, pass, cut, measure, .. } in groups {
                let params = TileParams { round, rounds: PASSES, ..*params };
                if round == 0 {
                    frame.launched(shape.measure(), params, measure.clone(), &[])?;
                }
                // The parts take turns with the one buffer for their nets.
                for (cut, measure) in cut.clone().zip(measure.clone()).filter(|_| round > 0) {
                    let nets = [self.tile_nets.bind("nets")];
                    frame.launched(shape.cut(), params, cut..cut + 1, &[])?;
                    frame.launched(shape.measure(), params, measure..measure + 1, &nets)?;
                }
                if round + 1 < PASSES {
                    frame.once(queue(false), params, pass.clone())?;
                    let split = Source::new("tiles/split.wgsl");
                    frame.launched(split, params, entry(LAUNCH_SPLIT), &[])?;
                }
            }
        }
        Ok(())
    }

    fn bind<'a>(
        &'a self,
        texels: &'a wgpu::TextureView,
        outputs: &[Binding<'a>],
    ) -> Vec<Binding<'a>> {
        let mut bindings = vec![
            self.camera.bind("camera"),
            self.status.bind("status"),
            self.offsets.bind("offsets"),
            self.patches.bind("patches"),
            self.spans.bind("spans"),
            self.nets.bind("nets"),
            ("texels", wgpu::BindingResource::TextureView(texels)),
            self.point_indices.bind("point_indices"),
            self.tiles.bind("tiles"),
            self.tile_nets.bind("tile_nets"),
            self.counts.bind("counts"),
            self.launches.bind("launches"),
        ];
        let caller = self.caller.iter();
        bindings.extend(caller.map(|it| bind_words("control_points", &it.buffer, 0, it.words)));
        [&bindings, outputs].concat()
    }
}

fn entry(index: u32) -> Range<usize> {
    index as usize..index as usize + 1
}

/// A frame's list of dispatches while it is made.
struct Dispatches<'a> {
    list: &'a mut DispatchList,
    launches: &'a Buffer,
    bindings: Vec<Binding<'a>>,
}

impl Dispatches<'_> {
    /// Adds a stage of one invocation, which sizes these entries.
    fn once(&mut self, source: Source, params: TileParams, at: Range<usize>) -> Result<(), Error> {
        let params =
            TileParams { first_launch: at.start as u32, end_launch: at.end as u32, ..params };
        self.list.add(source, &params, Size::Direct(1), &self.bindings)
    }

    /// Adds an indirect dispatch for each of these entries. `others` go before the usual bindings.
    fn launched(
        &mut self,
        source: Source,
        params: TileParams,
        mut entries: Range<usize>,
        others: &[Binding],
    ) -> Result<(), Error> {
        let bindings = [others, &self.bindings].concat();
        entries.try_for_each(|at| {
            let size = Size::Indirect(self.launches.raw.clone(), at * size_of::<Launch>() / 4);
            let params = TileParams { first_launch: at as u32, ..params };
            self.list.add(source.clone(), &params, size, &bindings)
        })
    }
}
