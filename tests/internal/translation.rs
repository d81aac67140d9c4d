//! Every shader validates, and translates for every graphics API.

use std::collections::BTreeSet;
use std::mem::offset_of;

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use crate::frame::curves::setup::localize;
use crate::frame::curves::transform::Transform;
use crate::frame::surfaces::sources::{Variant, queue};
use crate::gpu::curves::shape::{Arithmetic, Shape, Storage, Target};
use crate::gpu::runtime::shader::{Source, TEMPLATES};
use crate::gpu::runtime::structs::CurveParams;
use crate::gpu::runtime::{dump, scan};
use crate::gpu::surfaces::tasks::PatchShape;
use crate::plan::curves::Sampling;
use crate::{Strategy, Wgsl};

const GRID: [u32; 2] = [256, 65535];
const CUBIC: Shape = Shape { degree: 3, dimension: 2, rational: false };

/// Panics unless the text is valid without optional features.
pub fn validate(text: &str) -> (naga::Module, ModuleInfo) {
    let module = naga::front::wgsl::parse_str(text)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(text)));
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module);
    let info = info.unwrap_or_else(|error| panic!("{}", error.emit_to_string(text)));
    (module, info)
}

/// Panics unless the text is valid, and becomes MSL, HLSL and SPIR-V.
fn translate(text: &str) -> naga::Module {
    let (module, info) = validate(text);
    assert!(!spv::write_vec(&module, &info, &spv::Options::default(), None).unwrap().is_empty());
    let (_, metal) =
        msl::write_string(&module, &info, &msl::Options::default(), &Default::default()).unwrap();
    assert!(metal.entry_point_names.iter().all(Result::is_ok));
    let (options, pipeline) = (hlsl::Options::default(), hlsl::PipelineOptions::default());
    let direct = hlsl::Writer::new(&mut String::new(), &options, &pipeline)
        .write(&module, &info, None)
        .unwrap();
    assert!(direct.entry_point_names.iter().all(Result::is_ok));
    module
}

/// The stages for curves of one shape, with a different choice of variants for each shape.
fn curve_stages(shape: Shape) -> Vec<Source> {
    let kinds = [(Sampling::Steps(1), 1), (Sampling::Shared(&[]), 3), (Sampling::Pairs(&[]), 3)];
    let mut all: Vec<_> = kinds.map(|(kind, orders)| shape.evaluate(kind, orders)).into();
    if shape.degree == 0 {
        return all;
    }
    let buffer = Target::Frame([Storage::AlignedBuffer, Storage::PackedBuffer][shape.degree % 2]);
    let frame = if shape.rational { buffer } else { Target::Frame(Storage::Texture) };
    all.push(shape.source("frame/validate.wgsl", Some(buffer)));
    all.push(shape.source("frame/evaluate.wgsl", Some(frame)).with("IN_ORDER", shape.rational));
    for target in [frame, Target::Host { parameters: shape.rational }] {
        all.extend([shape.count_vertices(target), target.index_segments()]);
    }
    all.extend(frame.storage().map(|storage| shape.locate_vertices(storage)));
    if shape.degree == 1 {
        return all;
    }
    all.push(localize(shape, frame));
    let camera = frame.storage().filter(|_| shape.dimension <= 3).map(Target::Camera);
    all.extend(camera.into_iter().flat_map(|it| [shape.find_pieces(it), it.index_segments()]));
    for target in [frame, Target::Host { parameters: shape.rational }].into_iter().chain(camera) {
        let strategies =
            &[Strategy::Fewest, Strategy::Fastest][..2 - usize::from(target.has_camera())];
        all.extend(strategies.iter().map(|&it| shape.propose(it, target)));
        for &arithmetic in shape.arithmetics(target) {
            all.push(shape.certify(target, arithmetic));
            all.extend(strategies.iter().map(|&it| shape.emit(it, target, arithmetic)));
        }
    }
    all
}

/// The stages of a mesh under a camera, with a different choice of variants for each shape.
fn tile_stages(shape: PatchShape) -> [Source; 8] {
    let (from_buffer, partial) = (shape.degrees[0] > 1, shape.rational);
    let seam_points = shape.degrees[0] + 1;
    let variant = Variant { from_buffer, weights: shape.rational, partial, seam_points };
    let (cull, queue) = (variant.cull(shape), queue(shape.rational));
    let [count, stitch, weld] = [variant.count(), variant.stitch(), variant.weld()];
    [cull, queue, shape.cut(), shape.measure(), count, stitch, weld, variant.evaluate(shape)]
}

#[test]
fn every_stage_translates_to_msl_hlsl_and_spirv_and_keeps_clear_of_known_driver_faults() {
    let plain = ["frame/finish.wgsl", "frame/weld.wgsl"];
    let mut all = vec![scan::source(false), scan::source(true)];
    all.extend(plain.map(Source::new));
    all.extend(
        ["frame/clear_counts.wgsl", "frame/coarsen.wgsl", "frame/gate.wgsl"].map(Source::new),
    );
    all.push(Source::new("surfaces/triangles.wgsl").with("TRIANGLES", true));
    for (degrees, rational) in [([1, 1], false), ([3, 3], false), ([2, 5], true), ([64, 9], true)] {
        all.push(PatchShape { degrees, rational }.source());
        all.extend(tile_stages(PatchShape { degrees, rational }));
    }
    let tiles = ["tiles/split.wgsl", "tiles/fit.wgsl", "tiles/gather.wgsl", "tiles/finish.wgsl"];
    all.extend(tiles.map(Source::new));
    for (degree, dimension, rational) in [
        (0, 1, false),
        (1, 2, true),
        (2, 1, false),
        (3, 2, false),
        (4, 3, true),
        (9, 16, true),
        (64, 2, true),
    ] {
        all.extend(curve_stages(Shape { degree, dimension, rational }));
    }
    for source in &all {
        let text = source.text(GRID);
        // `scripts/test-web.sh` has these written out, for Chromium's compiler.
        dump::write(source, &text);
        assert_eq!(translate(&text).entry_points.len(), 1, "{}", source.path);
        // With a fourth, lavapipe 22.3 can crash.
        assert!(text.matches("var<uniform>").count() <= 3, "{}", source.path);
        // DirectX 12 can leave it at 0 in an indirect dispatch.
        assert!(!text.contains("num_workgroups"), "{}", source.path);
    }
    let tested: BTreeSet<_> = all.iter().map(|source| source.path.to_owned()).collect();
    let stages = TEMPLATES.iter().filter(|(_, text)| text.contains("@compute"));
    assert_eq!(tested, stages.map(|(path, _)| format!("{path}.wgsl")).collect());
}

#[test]
fn every_include_states_all_the_imports_that_it_needs() {
    for (path, _) in TEMPLATES.iter().filter(|(_, text)| !text.contains("@compute")) {
        // A rational plane curve is also the shape of every curve on the screen.
        let (shape, target) = (Shape { rational: true, ..CUBIC }, Target::Frame(Storage::Texture));
        let source = shape.source(format!("{path}.wgsl").leak(), Some(target));
        let source = shape.over_segments(source, Strategy::Fewest, target, Arithmetic::Fixed);
        let source = shape.proposing(source, target);
        let source = source.with("TRIANGLES", true);
        let of_tiles = ["DEGREE_U", "DEGREE_V", "POINTS", "WEIGHTS", "PARTIAL", "PLACE"];
        validate(&of_tiles.into_iter().fold(source, |it, name| it.with(name, true)).text(GRID));
    }
}

#[test]
fn exported_functions_translate_side_by_side() {
    let shapes = [(0, 1, false), (1, 1, true), (3, 2, false), (5, 4, true), (2, 16, true)];
    let function = |(degree, dimension, rational): (usize, usize, bool)| {
        let wgsl = Wgsl::new(degree, dimension).unwrap().with_weights(rational);
        wgsl.with_name(&format!("Row{degree}")).unwrap().to_string()
    };
    assert_eq!(translate(&shapes.map(function).concat()).functions.len(), 3 * shapes.len());
}

#[test]
fn structs_have_the_same_layout_in_rust_and_wgsl() {
    let module = translate(&localize(CUBIC, Target::Frame(Storage::Texture)).text(GRID));
    let layout = |name: &str| {
        let (_, found) =
            module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)).unwrap();
        let naga::TypeInner::Struct { members, span } = &found.inner else {
            panic!("{name} is no struct")
        };
        (members.iter().map(|member| member.offset as usize).collect::<Vec<_>>(), *span as usize)
    };
    let offsets = vec![
        0,
        offset_of!(Transform, scale),
        offset_of!(Transform, tolerance),
        offset_of!(Transform, host_error),
    ];
    assert_eq!(layout("Transform"), (offsets, size_of::<Transform>()));
    assert_eq!(layout("CurveParams").1, size_of::<CurveParams>());
}
