//! The formats that hold numbers: JSON, CSV, npz and OBJ.

use std::collections::BTreeMap;
use std::io::Cursor;

use casteljau::formats::{Drawing, PolylineFormat, PolylineWriter};
use casteljau::{FlattenOptions, Tessellator};
use serde_json::json;

use crate::sandbox::Sandbox;

/// Two lines, one of them with an awkward name.
const TWO: &str = r#"{"curves": [{"points": [[0, 0], [3, 4]], "name": "a \"b\"\n<c>\\"},
    {"points": [[1, 1], [1, 3]]}]}"#;

const ALL_VALUES: &str = "--segments 1 --with parameters,tangents,curvature";

fn flatten_two(arguments: &str) -> crate::sandbox::Run {
    Sandbox::new().pipe(TWO.as_bytes(), &format!("flatten - {arguments}")).ends(0, "")
}

#[test]
fn json_holds_names_and_the_values_that_are_asked_for() {
    let expected = json!({
        "points": [[1.0, 1.0], [1.0, 3.0]], "closed": false, "parameters": [0.0, 1.0],
        "tangents": [[0.0, 1.0], [0.0, 1.0]], "curvature": [0.0, 0.0],
    });
    let polylines = flatten_two(ALL_VALUES).polylines();
    assert_eq!(polylines[0]["name"], "a \"b\"\n<c>\\");
    assert_eq!(polylines[1], expected);
}

#[test]
fn numbers_read_back_bit_for_bit() {
    let ends = [[0.1 + 0.2, -1e-7 / 3.0], [123_456_789.123_456_78, 2e22 / 3.0]];
    let run = Sandbox::new().pipe(json!(ends).to_string().as_bytes(), "flatten - --segments 1");
    assert_eq!(run.points(), [ends]);
}

#[test]
fn csv_has_a_header_and_a_row_for_each_vertex() {
    let run = flatten_two(&format!("{ALL_VALUES} --format csv"));
    let rows: Vec<_> = run.text().lines().collect();
    assert_eq!(rows[0], "polyline,x,y,parameter,tangent_x,tangent_y,curvature");
    let last: Vec<f64> = rows[4].split(',').map(|cell| cell.parse().unwrap()).collect();
    assert_eq!((rows.len(), last), (5, vec![1.0, 1.0, 3.0, 1.0, 0.0, 1.0, 0.0]));
}

#[test]
fn obj_counts_vertices_across_polylines_and_keeps_a_name_on_its_line() {
    let expected = "o a_\"b\"_<c>_\nv 0.0 0.0 0.0\nv 3.0 4.0 0.0\nl 1 2\n\
                    o unnamed\nv 1.0 1.0 0.0\nv 1.0 3.0 0.0\nl 3 4\n";
    assert_eq!(flatten_two("--segments 1 --format obj").text(), expected);
}

#[test]
fn what_a_format_cannot_hold_is_named_in_a_warning() {
    flatten_two("--with tangents --format obj").ends(0, "obj holds no parameters, tangents");
    let run = Sandbox::new().pipe(b"[[0, 0, 0], [1, 1, 1]]", "flatten - --format svg");
    run.ends(0, "first 2 of 3 coordinates");
}

/// The files of a zip archive, found through its directory and held to their checksums.
pub fn unzip(archive: &[u8]) -> BTreeMap<&str, &[u8]> {
    let number =
        |at: usize, size| archive[at..][..size].iter().rfold(0, |n, b| n << 8 | *b as usize);
    let end = archive.len() - 22;
    assert_eq!(&archive[end..][..4], b"PK\x05\x06");
    let mut entry = number(end + 16, 4);
    let files = (0..number(end + 10, 2)).map(|_| {
        let extra = entry + 46 + number(entry + 28, 2);
        let (size, local) = (number(extra + 4, 8), number(extra + 20, 8));
        let content =
            &archive[local + 30 + number(local + 26, 2) + number(local + 28, 2)..][..size];
        let crc = crc32fast::hash(content) as usize;
        assert_eq!([number(entry + 16, 4), number(local + 14, 4)], [crc; 2]);
        let name = str::from_utf8(&archive[entry + 46..extra]).unwrap();
        entry = extra + number(entry + 30, 2);
        (name, content)
    });
    files.collect()
}

pub fn array<T: npyz::Deserialize>(file: &[u8]) -> (Vec<u64>, Vec<T>) {
    let file = npyz::NpyFile::new(file).unwrap();
    (file.shape().into(), file.into_vec().unwrap())
}

#[test]
fn npz_holds_points_offsets_and_an_array_for_each_value() {
    let run = flatten_two("--segments 1 --with parameters --format npz");
    let files = unzip(&run.stdout);
    assert_eq!(files.len(), 3);
    let points = vec![0.0, 0.0, 3.0, 4.0, 1.0, 1.0, 1.0, 3.0];
    assert_eq!(array(files["points.npy"]), (vec![4, 2], points));
    assert_eq!(array(files["offsets.npy"]), (vec![3], vec![0i64, 2, 4]));
    assert_eq!(array(files["parameters.npy"]), (vec![4], vec![0.0, 1.0, 0.0, 1.0]));
}

#[test]
fn chunks_to_a_file_give_the_bytes_of_one_result_to_a_stream() {
    let mut drawing = Drawing::default();
    for index in 0..600 {
        drawing.batch.push(&[[f64::from(index), 0.0], [f64::from(index), 4096.0]]).unwrap();
    }
    let (mut tessellator, options) = (Tessellator::new().unwrap(), FlattenOptions::segments(4096));
    let whole = tessellator.flatten(&drawing.batch, &options).unwrap();
    for format in [PolylineFormat::Npz, PolylineFormat::Obj] {
        let (mut stream, mut file, mut chunks) = (Vec::new(), Cursor::new(Vec::new()), 0);
        let mut writer = PolylineWriter::new(&mut stream, format, &drawing);
        writer.write(&whole).and_then(|()| writer.finish()).unwrap();
        let mut writer = PolylineWriter::seekable(&mut file, format, &drawing);
        let write = |chunk: &mut _| {
            chunks += 1;
            writer.write(chunk).map_err(Box::<dyn std::error::Error>::from)
        };
        tessellator.flatten_chunks(&drawing.batch, &options, write).unwrap();
        writer.finish().unwrap();
        assert!(chunks > 1 && stream == file.into_inner(), "{format:?} in {chunks} chunks");
    }
}

#[test]
fn text_from_many_threads_is_in_order() {
    let lines: Vec<_> = (0..40).map(|x| json!({"points": [[x, 0], [x, 2048]]})).collect();
    let input = json!({"curves": lines}).to_string();
    let run = Sandbox::new().pipe(input.as_bytes(), "flatten - --segments 2048 --threads 3");
    let line = |x| (0..=2048).map(|y| [x, y].map(f64::from)).collect::<Vec<_>>();
    assert!(run.points() == (0..40).map(line).collect::<Vec<_>>());
}

#[test]
fn a_writer_refuses_polylines_that_are_repeated_or_missing() {
    let drawing = crate::specimens::read("a.json", TWO).unwrap();
    let polylines = Tessellator::new().unwrap().flatten(&drawing.batch, &FlattenOptions::default());
    let writer = || PolylineWriter::new(Vec::new(), PolylineFormat::Json, &drawing);
    assert!(writer().finish().is_err());
    let (mut writer, polylines) = (writer(), polylines.unwrap());
    assert!(writer.write(&polylines).is_ok() && writer.write(&polylines).is_err());
}
