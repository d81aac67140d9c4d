//! NumPy arrays over Rust's memory, and Rust slices over NumPy's.

use numpy::ndarray::ArrayView1;
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArrayDyn, PyReadwriteArrayDyn};
use pyo3::PyClass;
use pyo3::prelude::*;
use pyo3::pyclass::boolean_struct::True;

/// Numbers from Python, in C order.
pub type Numbers<'py> = PyReadonlyArrayDyn<'py, f64>;

/// An array that Python has made for a result. Unlike a `Vec`, it is not filled with zeros first, and
/// NumPy asks the system for huge pages for it.
#[derive(FromPyObject)]
pub enum Target<'py> {
    Double(PyReadwriteArrayDyn<'py, f64>),
    Single(PyReadwriteArrayDyn<'py, f32>),
}

/// The coordinates of some points, point by point.
pub fn points_of(coordinates: &[f64], dimension: usize) -> Vec<&[f64]> {
    coordinates.chunks_exact(dimension.max(1)).collect()
}

/// A flat, read-only array over a `part` of `owner`, if that has the part. It keeps the owner alive.
///
/// The owner must keep its vectors too, for saving, so the safe way would be a copy. That doubles the
/// memory, and adds a tenth to the time of flattening cubics to a tolerance.
#[allow(unsafe_code)]
pub fn view<'py, Owner, T: Element>(
    owner: &Bound<'py, Owner>,
    part: impl for<'a> FnOnce(&'a Owner) -> Option<&'a [T]>,
) -> Option<Bound<'py, PyAny>>
where
    Owner: PyClass<Frozen = True> + Sync,
{
    let values = ArrayView1::from(part(owner.get())?);
    // SAFETY: The values stay where they are for as long as the owner lives: they are borrowed from it,
    // and a frozen class gives no one a mutable reference. Python cannot change them: NumPy does not make
    // an array writeable again whose base is no buffer.
    let array = unsafe { PyArray1::borrow_from_array(&values, owner.clone().into_any()) };
    array.readwrite().make_nonwriteable();
    Some(array.into_any())
}
