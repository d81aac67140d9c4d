//! What would wrap a 32-bit count, use up the memory or the stack, or need a thread or a file.

use casteljau::formats::{Drawing, PolylineFormat, PolylineWriter, ReadOptions, read};
use casteljau::{
    Backend, Error, FlattenOptions, MeshOptions, NurbsSurface, SurfaceBatch, Tessellator,
};
use wasm_bindgen::prelude::*;

use crate::specimens::{cpu, cubics, on, saddle};

#[track_caller]
fn assert_says<R>(result: Result<R, impl ToString>, words: &str) {
    let message = result.err().map(|error| error.to_string()).unwrap_or_default();
    assert!(message.contains(words), "{message:?} lacks {words:?}");
}

#[wasm_bindgen]
pub async fn jobs_past_the_address_space_are_refused() {
    for options in [FlattenOptions::segments(1 << 32), FlattenOptions::tolerance(1e-11)] {
        let result = cpu().flatten(&cubics(10_000), &options.with_max_vertices(u64::MAX));
        assert_says(result, "limit of 67108863 vertices");
    }
    assert_says(cpu().mesh(&saddle(), &MeshOptions::segments(4096)), "limit of 16777216 vertices");
    let knots = Vec::from_iter((0..265).map(f64::from));
    let spline = NurbsSurface::new([200; 2], &vec![[0.0; 3]; 40_000], [&knots, &knots]).unwrap();
    assert_says(SurfaceBatch::new().push_nurbs(&spline), "limit of 512 MiB");
    let threads = Tessellator::with_options(&on(Backend::Cpu).with_threads(2));
    assert!(matches!(threads, Err(Error::Exhausted(_))));
}

#[wasm_bindgen]
pub async fn files_past_the_address_space_are_refused() {
    let read = |name: &str, bytes: &[u8]| read(bytes, &ReadOptions::default().with_name(name));
    assert_says(read("a.bpt", b"5000000000\n"), "5000000000.0 is no count");
    let npy = b"\x93NUMPY\x01\0\x3c\0{'descr':'<f8','fortran_order':False,'shape':(67108864,4,2)}";
    assert_says(read("a.npy", npy), "the shape takes 4294967296 bytes");
    assert_says(read("a.svg", &vec![b'<'; 33 << 20]), "limit of 32 MiB");
    let array = "0 SECTION 2 BLOCKS 0 BLOCK 2 B 0 LINE 10 0 20 0 11 1 21 1 0 ENDBLK 0 ENDSEC \
                 0 SECTION 2 ENTITIES 0 INSERT 2 B 70 3000 71 3000 44 1 45 1 0 ENDSEC 0 EOF";
    assert_says(read("a.dxf", array.replace(' ', "\n").as_bytes()), "limit of 8 million pieces");
    let nested = |depth: usize| {
        let [open, close] = ["<g transform='scale(1)'>", "</g>"].map(|tag| tag.repeat(depth));
        read("a.svg", format!("<svg>{open}<path d='M0 0L1 1'/>{close}</svg>").as_bytes())
    };
    assert_eq!(nested(250).unwrap().batch.curve_count(), 1);
    assert_says(nested(300), "limit of 256 levels");
}

#[wasm_bindgen]
pub async fn a_large_npz_needs_no_temporary_file() {
    let (drawing, mut file) = (Drawing::new(cubics(1)), Vec::new());
    let polylines = cpu().flatten(&drawing.batch, &FlattenOptions::segments(1_100_000)).unwrap();
    let mut writer = PolylineWriter::new(&mut file, PolylineFormat::Npz, &drawing);
    writer.write(&polylines).unwrap();
    writer.finish().unwrap();
    assert!(file.starts_with(b"PK") && file.len() > 16 * 1_100_000);
}
