//! The curves and surfaces on show.
//!
//! The GPU works in `f32`, so a drawing is moved to the origin and scaled to a size of about 1.

mod bundled;
mod field;
mod knot;
mod origin;
mod placement;
mod sketch;
mod solid;

use std::path::Path;

use casteljau::formats::{Drawing, ReadError, ReadOptions, read_file};
use casteljau::{Bounds, Curve, PatchLayout, SurfaceBatch};
use glam::{DVec3, dvec3};

use crate::camera::Pose;
use crate::{IN_BROWSER, Result};
pub use bundled::Bundled;
pub use origin::Origin;
pub use placement::Placement;
pub use sketch::{Control, Sketch, Stroke, space};
pub use solid::Solid;

/// More would not fit the buffers that every device has.
const MOST_CURVES: usize = 2_000_000;
const MOST_PATCHES: usize = 200_000;

/// A page holds the curves up to four times while it opens or saves a scene, within 4 GiB.
const MOST_POINTS_IN_BROWSER: usize = 8_000_000;

/// A font's glyphs all lie at the origin, unless there is a text to set.
const SPECIMEN: &str = "Bézier & 0123";

pub struct Scene {
    pub name: String,
    pub sketch: Sketch,
    pub surfaces: SurfaceBatch,
    /// What has faces, in place of the surfaces.
    pub solid: Solid,
    /// Surfaces that move, in place of the others.
    pub animation: Option<Animation>,
    /// The sides of the box around it all.
    pub size: DVec3,
    /// Where the camera starts.
    pub pose: Pose,
    pub warnings: Vec<String>,
    /// The file as it was read, and how it was moved into the scene. The page saves from it.
    #[cfg(target_arch = "wasm32")]
    pub source: Option<(Drawing, Placement)>,
}

/// Patches whose control points are written by a compute shader.
pub struct Animation {
    /// WGSL with an invocation for each point. Binding 0 is the time in seconds, and 1 the points.
    pub shader: String,
    pub point_count: u32,
    pub patch_count: usize,
    pub layout: PatchLayout,
}

impl Animation {
    /// The bytes of a point in the shader's `array<vec3f>`.
    pub const STRIDE: u64 = 16;
    pub const WORKGROUP_SIZE: u32 = 64;
}

impl Default for Scene {
    fn default() -> Self {
        Self::empty("", DVec3::ONE, Pose::OBLIQUE)
    }
}

impl Scene {
    fn empty(name: &str, size: DVec3, pose: Pose) -> Self {
        Self {
            name: name.into(),
            sketch: Sketch { strokes: Vec::new(), dimension: 3 },
            surfaces: SurfaceBatch::new(),
            solid: Solid::default(),
            animation: None,
            size,
            pose,
            warnings: Vec::new(),
            #[cfg(target_arch = "wasm32")]
            source: None,
        }
    }

    pub fn open(path: &Path, text: Option<&str>) -> Result<Self> {
        Self::read(path, text, |options| read_file(path, options))
    }

    /// The scene of the file at `path`, which `read` reads with the options that suit the viewer.
    pub fn read(
        path: &Path,
        text: Option<&str>,
        read: impl Fn(&ReadOptions) -> std::result::Result<Drawing, ReadError>,
    ) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        let is_font = ["ttf", "otf", "ttc", "otc", "woff", "woff2"]
            .iter()
            .any(|font| extension.eq_ignore_ascii_case(font));
        let options = ReadOptions::default().with_name(path);
        let drawing = || match text {
            Some(text) => read(&options.clone().with_text(text)),
            None if is_font => specimen(&options, &read),
            None => read(&options),
        };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let scene = || Self::new(&name, drawing()?);
        scene().map_err(|error| format!("{}: {error}", path.display()).into())
    }

    fn new(name: &str, mut drawing: Drawing) -> Result<Self> {
        if drawing.brep.placed_face_count() == 0 {
            drawing.take_edges_as_curves()?;
        }
        let mut warnings = drawing.warnings.clone();
        let solid = Solid::new(&drawing.brep, &mut warnings)?;
        let Drawing { batch, surfaces, y_down, .. } = &drawing;
        if batch.curve_count() > MOST_CURVES || surfaces.patch_count() > MOST_PATCHES {
            let limits = format!("{MOST_CURVES} curves and {MOST_PATCHES} patches");
            return Err(format!("this is past the viewer's limit of {limits}").into());
        }
        let points = (0..batch.curve_count()).filter_map(|i| Some(batch.curve(i)?.degree() + 1));
        if IN_BROWSER && points.sum::<usize>() > MOST_POINTS_IN_BROWSER {
            let limit = format!("{MOST_POINTS_IN_BROWSER} control points of curves");
            return Err(format!("this is past the page's limit of {limit}").into());
        }
        let boxes = [batch.bounds(), surfaces.bounds()].into_iter().flatten();
        let mut corners: Vec<_> = boxes.flat_map(|Bounds { min, max, .. }| [min, max]).collect();
        // The first curve is the chosen one, whose control points should be within reach.
        if let Some(curve) = batch.curve(0).filter(is_in_its_hull) {
            corners.extend(curve.control_points().map(<[f64]>::to_vec));
        }
        let corners =
            || corners.iter().map(|corner| space(corner)).chain(solid.positions.iter().copied());
        let least = corners().reduce(DVec3::min).ok_or("there is no curve or surface to show")?;
        let most = corners().fold(least, DVec3::max);
        let unit =
            Some((most - least).max_element()).filter(|unit| unit.is_normal()).unwrap_or(1.0);
        let axes = dvec3(1.0, if *y_down { -1.0 } else { 1.0 }, 1.0) / unit;
        let placement = Placement { centre: least.midpoint(most), axes };
        let mut scene = Self {
            sketch: Sketch::new(batch, placement),
            solid: solid.placed(&placement),
            warnings,
            ..Self::empty(name, (most - least) / unit, Pose::OBLIQUE)
        };
        for patch in surfaces.patches() {
            scene.surfaces.push(placement.patch(patch)?);
        }
        if batch.dimension() == 1 {
            scene.sketch.make_graph();
            scene.size = dvec3(1.0, 1.0, 0.0);
        }
        if scene.is_flat() {
            scene.pose = Pose::FROM_ABOVE;
        }
        #[cfg(target_arch = "wasm32")]
        let scene = Self { source: Some((drawing, placement)), ..scene };
        Ok(scene)
    }

    pub fn patch_count(&self) -> usize {
        self.animation.as_ref().map_or(self.surfaces.patch_count(), |moving| moving.patch_count)
    }

    /// Whether there are triangles to draw.
    pub fn has_surfaces(&self) -> bool {
        self.patch_count() > 0 || !self.solid.triangles.is_empty()
    }

    pub fn is_flat(&self) -> bool {
        self.sketch.dimension == 2 && !self.has_surfaces()
    }
}

/// A font's specimen, or all its glyphs if it has none of those characters.
fn specimen(
    options: &ReadOptions,
    read: impl Fn(&ReadOptions) -> std::result::Result<Drawing, ReadError>,
) -> std::result::Result<Drawing, ReadError> {
    let mut drawing = read(&options.clone().with_text(SPECIMEN))?;
    if drawing.batch.is_empty() {
        return read(options);
    }
    if IN_BROWSER {
        let advice = "the command takes any text, or every glyph";
        drawing.warnings.push(format!("this is only the text \"{SPECIMEN}\"; {advice}"));
    }
    Ok(drawing)
}

fn is_in_its_hull(curve: &Curve) -> bool {
    curve.weights().is_none_or(|weights| weights.iter().all(|weight| *weight > 0.0))
}
