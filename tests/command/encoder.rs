//! `PolylineEncoder`, beside `PolylineWriter`.

use std::io::Cursor;

use casteljau::formats::{
    Drawing, PolylineEncoder, PolylineFormat, PolylineWriter, ReadOptions, read,
};
use casteljau::{FlattenOptions, Polylines, Scalar, Tessellator};

use crate::writing::{array, unzip};

fn drawing(points: &str) -> Drawing {
    read(points.as_bytes(), &ReadOptions::default()).unwrap()
}

fn ends<T: Scalar>(drawing: &Drawing) -> Polylines<T> {
    let options = FlattenOptions::segments(1).with_parameters(true).with_tangents(true);
    let mut polylines = Polylines::new();
    Tessellator::new().unwrap().flatten_into(&drawing.batch, &options, &mut polylines).unwrap();
    polylines
}

/// Begins the file on this thread, and ends it on another.
fn encode<T: Scalar>(drawing: &Drawing, format: PolylineFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut encoder = PolylineEncoder::seekable(&mut file, format, drawing);
    encoder.write(&ends::<T>(drawing)).unwrap();
    std::thread::scope(|scope| scope.spawn(|| encoder.finish()).join().unwrap().unwrap());
    file.into_inner()
}

#[test]
fn of_f64_it_writes_the_bytes_of_the_writer() {
    let drawing = drawing("[[0.1, 0.7], [3.3, 0.7]]");
    for &format in PolylineFormat::ALL {
        let mut file = Vec::new();
        let mut writer = PolylineWriter::new(&mut file, format, &drawing);
        writer.write(&ends(&drawing)).and_then(|()| writer.finish()).unwrap();
        assert!(encode::<f64>(&drawing, format) == file, "{format:?}");
    }
}

#[test]
fn an_f32_gets_its_own_shortest_digits_in_every_text_format() {
    use PolylineFormat::{Csv, Dxf, Json, Obj, Svg};
    // These digits are the shortest for the f32 and for the f64, so the files must be equal.
    for points in ["[[0.1, 0.7], [3.3, 0.7]]", "[[0.1, 0.7, 0.9], [3.3, 0.7, 0.9]]"] {
        let drawing = drawing(points);
        for format in [Csv, Dxf, Json, Obj, Svg] {
            let files = [encode::<f32>(&drawing, format), encode::<f64>(&drawing, format)];
            let [single, double] = files.map(|file| String::from_utf8(file).unwrap());
            assert_eq!(single, double);
        }
    }
}

#[test]
fn npz_keeps_f32_vertices_as_such_and_parameters_as_f64() {
    let file = encode::<f32>(&drawing("[[0.1, 0.7], [3.3, 0.7]]"), PolylineFormat::Npz);
    let files = unzip(&file);
    assert_eq!(array(files["points.npy"]), (vec![2, 2], vec![0.1f32, 0.7, 3.3, 0.7]));
    assert_eq!(array(files["tangents.npy"]), (vec![2, 2], vec![1f32, 0.0, 1.0, 0.0]));
    assert_eq!(array(files["parameters.npy"]), (vec![2], vec![0f64, 1.0]));
}
