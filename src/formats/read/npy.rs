//! Reads an array (curves, points, dimension) or (points, dimension) in NumPy's NPY format (NEP 1).
//!
//! The header is a Python dictionary, which is only searched for its three known keys. General
//! parsers of the header recurse, and allocate whatever length the file announces.

use super::net::{ControlNet, Points, check_pieces};
use super::{ReadError, Result};
use crate::formats::{Drawing, quoted};
use crate::geometry::fault::{check_dimension, check_point_count};
use crate::interrupt::checkpoint;

pub(super) fn read(bytes: &[u8]) -> Result<Drawing> {
    let (header, data) = split(bytes).ok_or_else(|| {
        ReadError::at("header", "this is not a .npy file, or it ends within its header")
    })?;
    let array = Array::new(header, data).map_err(|cause| ReadError::at("header", cause))?;
    let [curves, points, width] = array.shape;
    let mut drawing = Drawing::default();
    let mut net = ControlNet::new(Points { values: Vec::new(), width });
    for curve in 0..curves {
        checkpoint();
        net.points.values.clear();
        let values = (0..points * width).map(|i| array.get([curve, i / width, i % width]));
        net.points.values.extend(values);
        let added = drawing.add_curve(&net, None);
        added.map_err(|cause| ReadError::at(format_args!("curve {curve}"), cause))?;
    }
    Ok(drawing)
}

fn split(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest) = match bytes.strip_prefix(b"\x93NUMPY")? {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    Some((str::from_utf8(header).ok()?, data))
}

struct Array<'a> {
    data: &'a [u8],
    shape: [usize; 3],
    fortran_order: bool,
    big_endian: bool,
    size: usize,
    /// Converts the bits of an element, which is `size` bytes long, to its value.
    value: fn(u64) -> f64,
}

impl<'a> Array<'a> {
    fn new(header: &str, data: &'a [u8]) -> Result<Self, String> {
        let entry = |key: &str| {
            let value = header.split_once(key).and_then(|(_, rest)| rest.split_once(':'));
            value.map(|(_, value)| value.trim_start()).ok_or(format!("`{key}` is missing"))
        };
        let descr = entry("descr")?.split(['\'', '"']).nth(1).unwrap_or_default();
        let (size, value): (usize, fn(u64) -> f64) = match descr.trim_start_matches(['<', '>']) {
            "f8" => (8, f64::from_bits),
            "f4" => (4, |bits| f32::from_bits(bits as u32).into()),
            "i8" => (8, |bits| bits as i64 as f64),
            "i4" => (4, |bits| (bits as i32).into()),
            _ => return Err(format!("the type {} is not read; save float64", quoted(descr))),
        };
        let lengths = entry("shape")?.trim_start_matches('(').split(')').next().unwrap_or_default();
        let parsed = lengths.split([',', ' ', 'L']).filter(|s| !s.is_empty()).map(str::parse);
        let shape = match parsed.take(4).collect::<Result<Vec<u64>, _>>().as_deref() {
            Ok(&[points, dimension]) => [points.min(1), points, dimension],
            Ok(&[curves, points, dimension]) => [curves, points, dimension],
            _ => {
                let expected = "(curves, points, dimension) or (points, dimension)";
                return Err(format!("the shape {} is not {expected}", quoted(lengths)));
            }
        };
        let expected =
            shape.iter().fold(size as u64, |bytes, length| bytes.saturating_mul(*length));
        if expected != data.len() as u64 {
            let found = data.len();
            return Err(format!(
                "the shape takes {expected} bytes, but the file ends after {found}"
            ));
        }
        let shape = shape.map(|length| usize::try_from(length).unwrap_or(usize::MAX));
        if shape[0] > 0 {
            check_point_count(shape[1]).map_err(|fault| fault.to_string())?;
            check_dimension(shape[2]).map_err(|fault| fault.to_string())?;
        }
        check_pieces(shape[0])?;
        let fortran_order = entry("fortran_order")?.starts_with("True");
        Ok(Self { data, shape, fortran_order, big_endian: descr.starts_with('>'), size, value })
    }

    fn get(&self, [curve, point, axis]: [usize; 3]) -> f64 {
        let [curves, points, dimension] = self.shape;
        let index = match self.fortran_order {
            true => (axis * points + point) * curves + curve,
            false => (curve * points + point) * dimension + axis,
        };
        let bytes = self.data[index * self.size..][..self.size].iter();
        let shift = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        (self.value)(if self.big_endian { bytes.fold(0, shift) } else { bytes.rfold(0, shift) })
    }
}
