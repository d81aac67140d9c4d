"""Lays out the control points of Bézier curves, of one degree or of several, in one array."""

import itertools
import operator
from typing import Any, NamedTuple

import numpy as np

from . import _arguments as check
from . import _memory
from ._arguments import Doubles


class ControlPoints(NamedTuple):
    """The points and the weights of all curves, one curve after another."""

    points: Doubles
    weights: Doubles | None
    runs: list[tuple[int, int]]
    """So many curves in a row have so many points each."""


def control_points(points: Any, weights: Any) -> ControlPoints:
    """Checks the arguments of `Curves`."""
    shapes = ("curves", "points", "dimension"), ("points", "dimension")
    try:
        array = check.shaped(points, "points", *shapes)
    except check.RaggedError:
        return _of_list(points, weights)
    if array.ndim == 3 and isinstance(weights, list) and any(own is None for own in weights):
        return _of_list(array, weights)
    runs = [(len(array) if array.ndim == 3 else 1, array.shape[-2])]
    return ControlPoints(array, check.weights_for(array, weights), runs)


def _of_list(points: Any, weights: Any) -> ControlPoints:
    """For a list of curves. The weights of a curve may be `None`."""
    first = next(iter(points))
    if not np.iterable(first) or np.isscalar(next(iter(first), None)):
        raise ValueError("the points of a curve must all have the same number of coordinates")
    if weights is not None and operator.length_hint(weights, -1) != len(points):
        raise ValueError(f"weights must have an entry for each of the {len(points)} curves")
    curves: list[Doubles] = []
    all_weights: list[Doubles] = []
    for index, curve in enumerate(points):
        try:
            dimension = curves[0].shape[1] if curves else "dimension"
            curves.append(check.shaped(curve, "points", ("points", dimension)))
            if weights is not None:
                own = check.weights_for(curves[-1], weights[index])
                all_weights.append(np.ones(len(curves[-1])) if own is None else own)
        except ValueError as error:
            raise ValueError(f"curve {index}: {error}") from None
    _memory.require(2 * sum(curve.nbytes for curve in curves), "the curves")
    runs = [(sum(1 for _ in run), count) for count, run in itertools.groupby(map(len, curves))]
    joined_weights = np.concatenate(all_weights) if all_weights else None
    return ControlPoints(np.concatenate(curves), joined_weights, runs)
