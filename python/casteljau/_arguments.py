"""Checks the caller's arguments, and brings them to the forms that the compiled module takes."""

import math
import operator
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _memory

Backend = Literal["auto", "gpu", "cpu"]
Floats = NDArray[np.floating[Any]]
Doubles = NDArray[np.float64]

MAX_VERTICES = 500_000_000


class RaggedError(ValueError):
    """Nested lists differ in length."""


def doubles(value: ArrayLike, name: str) -> Doubles:
    """Returns `value` as an aligned array of float64 in C order, with no copy if it is one."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise RaggedError(f"the rows of {name} must all have the same length") from None
    if type(value) is not np.ndarray and np.any(getattr(value, "_mask", False)):
        raise ValueError(f"{name} must not have masked values")
    if array.dtype.kind == "O":
        return _from_objects(array, name)
    if array.dtype.kind not in "fiu":
        raise ValueError(f"{name} must be real numbers, not {array.dtype}")
    if array.dtype == np.float64 and array.flags.c_contiguous and array.flags.aligned:
        return array
    _memory.require(8 * array.size, name)
    return np.array(array, np.float64, order="C")


def _from_objects(array: NDArray[Any], name: str) -> Doubles:
    """Converts Python objects, such as fractions or very large integers."""
    _memory.require(8 * array.size, name)
    if array.size and np.ndim(array.flat[0]) > 0:
        raise RaggedError(f"the rows of {name} must all have the same length")
    try:
        return np.fromiter(map(float, array.flat), np.float64, array.size).reshape(array.shape)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be real numbers: {error}") from None


def shaped(value: ArrayLike, name: str, *shapes: tuple[str | int, ...]) -> Doubles:
    """Like `doubles`, for a value of one of `shapes`, in which a word stands for any length."""
    array = doubles(value, name)
    for shape in shapes:
        lengths = zip(shape, array.shape, strict=False)
        if len(shape) == array.ndim and all(isinstance(a, str) or a == b for a, b in lengths):
            return array
    wanted = " or ".join(str(shape).replace("'", "") for shape in shapes)
    raise ValueError(f"{name} must have the shape {wanted}, not {array.shape}")


def weights_for(points: Doubles, weights: ArrayLike | None) -> Doubles | None:
    """Returns a weight for each point, if there are weights."""
    return None if weights is None else shaped(weights, "weights", points.shape[:-1])


def parameters(values: ArrayLike, name: str) -> Doubles:
    """Returns a list of parameters. A single number is a list of one."""
    if isinstance(values, np.ndarray):
        check_points(values.size, 0)
    return shaped(values, name, ("values",), ()).reshape(-1)


def positive(value: float | None, name: str) -> float | None:
    """Returns a length or an angle, if there is one."""
    if value is None:
        return None
    number = float(shaped(value, name, ()))
    if not 0 < number < math.inf:
        raise ValueError(f"{name} must be positive and finite, not {value}")
    return number


def whole(value: Any, name: str, least: int = 1, most: int = 2**63 - 1) -> int:
    """Returns a count, which may be spelt as 1e6. One above `most` is past any limit anyway."""
    try:
        is_whole_float = isinstance(value, float) and value.is_integer()
        number = int(value) if is_whole_float else operator.index(value)
    except TypeError:
        raise ValueError(f"{name} must be a whole number, not {value!r}") from None
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    return min(number, most)


def density(
    tolerance: float | None, segments: int | None, **others: float | None
) -> dict[str, Any]:
    """Returns the arguments that say how many vertices to make. They exclude each other."""
    checked = {
        "tolerance": positive(tolerance, "tolerance"),
        "segments": None if segments is None else whole(segments, "segments"),
        **{name: positive(value, name) for name, value in others.items()},
    }
    given = [name for name, value in checked.items() if value is not None]
    if len(given) > 1:
        raise ValueError(f"{given[0]} and {given[1]} exclude each other")
    return checked


def float_type(dtype: DTypeLike) -> np.dtype[Any]:
    """Returns the type of a result."""
    result = np.dtype(dtype)
    if result not in (np.float32, np.float64):
        raise ValueError(f"dtype must be float32 or float64, not {result}")
    return result


def limits(max_vertices: int = MAX_VERTICES) -> tuple[int, int]:
    """Returns the limits on a result's vertices, and on its bytes."""
    return whole(max_vertices, "max_vertices"), _memory.capacity()


def check_points(count: int, bytes_each: int) -> None:
    """Refuses to evaluate so many points, if they are past the limit or cannot fit in memory."""
    if count > MAX_VERTICES:
        raise ValueError(f"{count} points are past the limit of {MAX_VERTICES} for one call")
    _memory.require(count * bytes_each, f"{count} points")
