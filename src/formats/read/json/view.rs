//! Reads a view file: a camera as an eye and a target, or as a matrix, and the viewport's size.

use std::fmt;

use glam::{DMat4, DVec3};
use serde::Deserialize;
use serde::de::{Deserializer, Error, MapAccess, Visitor};

use super::array::Array;
use super::explain;
use crate::formats::read::{ReadError, Result};
use crate::geometry::View;
use crate::geometry::fault::check_finite;
use crate::geometry::float::length;

const DEFAULT_UP: DVec3 = DVec3::Z;
const DEFAULT_FOV: f64 = 45.0;
const DEFAULT_NEAR: f64 = 0.01;

/// At a smaller sine of the angle between `up` and the line of sight, rounding turns the picture.
const LEAST_SINE: f64 = 1e-9;

const FORMS: &str = "a view has `size`, and either `eye` and `target`, or `matrix`";

pub(in crate::formats::read) fn read(text: &str) -> Result<View> {
    if text.trim().is_empty() {
        return Err(ReadError::new("the file is empty"));
    }
    let mut file = ViewFile::default();
    let mut parser = serde_json::Deserializer::from_str(text);
    let parsed = parser.deserialize_map(&mut file).and_then(|()| parser.end());
    parsed.map_err(|error| explain(&error, text, file.key))?;
    file.view()
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(field_identifier, rename_all = "lowercase")]
enum Key {
    Eye,
    Target,
    Up,
    Fov,
    Near,
    Matrix,
    Size,
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "`{}`", format!("{self:?}").to_lowercase())
    }
}

/// The values of the file's keys, each of which is valid on its own.
#[derive(Default)]
struct ViewFile {
    eye: Option<DVec3>,
    target: Option<DVec3>,
    up: Option<DVec3>,
    fov: Option<f64>,
    near: Option<f64>,
    matrix: Option<DMat4>,
    size: Option<[u32; 2]>,
    /// The key whose value is being read, for error messages.
    key: Option<Key>,
}

impl<'de> Visitor<'de> for &mut ViewFile {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(
            r#"a view such as {"eye": [0, -8, 4], "target": [0, 0, 0], "size": [800, 600]}"#,
        )
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key()? {
            self.key = Some(key);
            let stored = match key {
                Key::Eye => set(&mut self.eye, vector(map.next_value()?)),
                Key::Target => set(&mut self.target, vector(map.next_value()?)),
                Key::Up => set(&mut self.up, vector(map.next_value()?)),
                Key::Fov => set(&mut self.fov, angle(map.next_value()?)),
                Key::Near => set(&mut self.near, distance(map.next_value()?)),
                Key::Matrix => set(&mut self.matrix, matrix(map.next_value()?)),
                Key::Size => set(&mut self.size, size(map.next_value()?)),
            };
            stored.map_err(Error::custom)?;
            self.key = None;
        }
        Ok(())
    }
}

fn set<T>(slot: &mut Option<T>, value: Result<T, String>) -> Result<(), String> {
    slot.replace(value?).map_or(Ok(()), |_| Err("the key is given twice".into()))
}

/// A flat list of `N` numbers, whose `order` the message tells.
fn numbers<const N: usize>(array: Array, order: &str) -> Result<[f64; N], String> {
    let what = format!("one list of {N} numbers, {order}");
    let (values, [count]) = array.shaped(&what)?;
    check_finite(&values).map_err(|fault| fault.to_string())?;
    values.try_into().map_err(|_| format!("expected {what}, but it has {count}"))
}

fn vector(array: Array) -> Result<DVec3, String> {
    numbers(array, "x, y and z").map(DVec3::from)
}

fn matrix(array: Array) -> Result<DMat4, String> {
    Ok(DMat4::from_cols_array(&numbers(array, "column by column")?))
}

fn size(array: Array) -> Result<[u32; 2], String> {
    let sides = numbers(array, "width and height")?;
    match sides.iter().find(|&&side| side < 1.0 || f64::from(side as u32) != side) {
        Some(side) => Err(format!("{side:?} is no whole number of pixels from 1 to {}", u32::MAX)),
        None => Ok(sides.map(|side| side as u32)),
    }
}

fn angle(degrees: f64) -> Result<f64, String> {
    let valid = degrees > 0.0 && degrees < 180.0;
    valid.then_some(degrees).ok_or_else(|| "the angle must be above 0 and below 180 degrees".into())
}

fn distance(near: f64) -> Result<f64, String> {
    check_finite(&[near]).map_err(|fault| fault.to_string())?;
    (near > 0.0).then_some(near).ok_or_else(|| "the distance must be positive".into())
}

impl ViewFile {
    /// Checks the values against each other, and makes the view of them.
    fn view(&self) -> Result<View> {
        let look_at_keys = [
            (Key::Eye, self.eye.is_some()),
            (Key::Target, self.target.is_some()),
            (Key::Up, self.up.is_some()),
            (Key::Fov, self.fov.is_some()),
            (Key::Near, self.near.is_some()),
        ];
        let size = required(self.size, Key::Size)?;
        let matrix = match (self.matrix, look_at_keys.iter().find(|(_, given)| *given)) {
            (Some(_), Some((key, _))) => {
                return Err(ReadError::at(
                    key,
                    "it cannot stand beside `matrix`, the whole camera",
                ));
            }
            (Some(matrix), None) => matrix,
            (None, _) => self.perspective(size)?,
        };
        let view = View::new(matrix.to_cols_array_2d(), size);
        view.check().map_err(|error| match self.matrix {
            Some(_) => ReadError::at(Key::Matrix, format_args!("the {error}")),
            None => ReadError::at(Key::Fov, "the angle is too small for the range of f64"),
        })?;
        Ok(view)
    }

    /// The right-handed perspective matrix without a far plane. Clip w is the depth along the line
    /// of sight, and clip z that less `near`.
    fn perspective(&self, [width, height]: [u32; 2]) -> Result<DMat4> {
        let (eye, target) = (required(self.eye, Key::Eye)?, required(self.target, Key::Target)?);
        let forward = direction(target - eye)
            .ok_or_else(|| ReadError::at(Key::Target, "it is the same point as `eye`"))?;
        let up = direction(self.up.unwrap_or(DEFAULT_UP))
            .ok_or_else(|| ReadError::at(Key::Up, "a direction may not be zero"))?;
        let right = forward.cross(up);
        if right.length() < LEAST_SINE {
            let default = if self.up.is_none() { ", [0, 0, 1] by default," } else { "" };
            let other = if forward.y.abs() < 0.9 { "[0, 1, 0]" } else { "[0, 0, 1]" };
            let advice = format!("give another, such as \"up\": {other}");
            let cause = format!("the direction{default} lies along the line of sight; {advice}");
            return Err(ReadError::at(Key::Up, cause));
        }
        let right = right.normalize();
        let focal = (self.fov.unwrap_or(DEFAULT_FOV).to_radians() / 2.0).tan().recip();
        let row = |axis: DVec3| axis.extend(-axis.dot(eye));
        let x = row(right) * (focal * f64::from(height) / f64::from(width));
        let (y, w) = (row(right.cross(forward)) * focal, row(forward));
        let z = w.with_w(w.w - self.near.unwrap_or(DEFAULT_NEAR));
        Ok(DMat4::from_cols(x, y, z, w).transpose())
    }
}

fn required<T>(value: Option<T>, key: Key) -> Result<T> {
    value.ok_or_else(|| ReadError::new(format_args!("there is no {key}; {FORMS}")))
}

/// The unit vector along `vector`, however long or short that is, unless it is zero.
fn direction(vector: DVec3) -> Option<DVec3> {
    (vector / length(vector)).try_normalize()
}
