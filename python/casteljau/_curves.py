"""Bézier curves, splines and paths."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _arguments as check
from . import _display, _memory, _native, _pickling
from ._arguments import Backend, Doubles, Floats
from ._control_points import control_points
from ._polylines import Polylines

# What the library keeps for each curve and each path, besides the control points.
_RECORD_BYTES = 48


class Nearest(NamedTuple):
    """The nearest point on some curves, with an entry for each point that was asked about."""

    path: NDArray[np.int64]
    """The index of the path that it lies on."""
    parameter: Doubles
    """That path's parameter there, as `Curves.evaluate` takes it."""
    distance: Doubles
    """How far away it is."""


class Curves:
    """Paths of Bézier curves, of any mix of degrees up to 64, in 1 to 16 dimensions.

    `points` has the shape (curves, points, dimension) or (points, dimension), or is a list of
    (points, dimension) arrays of mixed degree. `weights` has one number for each point, and makes
    the curves rational. The numbers are copied.

    Each curve here is a path of its own, whose parameter runs from 0 to 1. On a spline the
    parameter is the knot value, and on a path of several curves the curve's index plus t.

    >>> quarter = Curves([[1, 0], [1, 1], [0, 1]], weights=[1, 1, 2])
    >>> quarter.evaluate([0.5]).tolist()
    [[[0.6, 0.8]]]
    """

    __slots__ = ("__weakref__", "_curves")

    def __init__(
        self,
        points: ArrayLike | Sequence[ArrayLike],
        weights: ArrayLike | Sequence[ArrayLike | None] | None = None,
    ) -> None:
        rows, row_weights, runs = control_points(points, weights)
        records = _RECORD_BYTES * sum(curves for curves, _ in runs)
        _memory.require(2 * rows.nbytes + records, "the curves")
        self._curves = _native.Curves.bezier(rows, row_weights, runs)

    @classmethod
    def _of(cls, curves: _native.Curves) -> "Curves":
        self = cls.__new__(cls)
        self._curves = curves
        return self

    @classmethod
    def nurbs(
        cls, points: ArrayLike, knots: ArrayLike, weights: ArrayLike | None = None
    ) -> "Curves":
        """Returns the B-spline with `points` (points, dimension), rational if it has `weights`.

        Its degree is `len(knots) - len(points) - 1`, and it runs from `knots[degree]` to
        `knots[len(points)]`. Where it jumps, it becomes several paths.
        """
        control = check.shaped(points, "points", ("points", "dimension"))
        vector = check.shaped(knots, "knots", ("knots",))
        order = min(max(len(vector) - len(control), 1), 65)
        _memory.require(2 * (order + 2) * control.nbytes + 128 * len(control), "the spline")
        return cls._of(_native.Curves.nurbs(control, vector, check.weights_for(control, weights)))

    @classmethod
    def from_svg_path(cls, d: str) -> "Curves":
        """Returns a path for each subpath of SVG path data. Arcs stay exact, and y points down.

        >>> Curves.from_svg_path("M0 0 h4 v3 z").lengths().tolist()
        [12.0]
        """
        _memory.require(128 * len(d), "the path")
        return cls._of(_native.Curves.from_svg_path(d))

    @classmethod
    def through(cls, points: ArrayLike, closed: bool = False) -> "Curves":
        """Returns the C² cubic spline through `points` (points, dimension).

        If it is `closed`, it returns smoothly to the first point. Its parameter is the distance
        along the polygon through the points.
        """
        rows = check.shaped(points, "points", ("points", "dimension"))
        _memory.require(16 * rows.nbytes + 256 * len(rows), "the spline")
        return cls._of(_native.Curves.through(rows, bool(closed)))

    @property
    def dimension(self) -> int:
        """How many coordinates a point has."""
        return self._curves.dimension

    def __len__(self) -> int:
        """Returns the number of paths."""
        return self._curves.path_count

    def flatten(
        self,
        tolerance: float | None = None,
        *,
        segments: int | None = None,
        spacing: float | None = None,
        backend: Backend = "auto",
        strategy: Literal["fewest", "fastest"] = "fewest",
        parameters: bool = False,
        tangents: bool = False,
        curvature: bool = False,
        dtype: DTypeLike = np.float64,
        max_vertices: int = check.MAX_VERTICES,
    ) -> Polylines:
        """Returns a polyline for each path, which starts and ends on the path's own end points.

        Args:
            tolerance: The greatest distance between path and polyline, both ways, rounding
                included. The default is 1e-4 of the bounding box's diagonal.
            segments: Instead, so many equal parameter steps on each Bézier curve or knot span.
            spacing: Instead, steps of equal arc length that are at most this long.
            backend: "auto" takes a hardware GPU if the job is likely to gain by it. "gpu" takes
                software adapters too, and raises `RuntimeError` if there is none.
            strategy: "fewest" keeps the tolerance by curvature, and "fastest" in equal steps.
            parameters: Whether to give `Polylines.parameters`.
            tangents: Whether to give `Polylines.tangents`.
            curvature: Whether to give `Polylines.curvature`.
            dtype: float64 or float32.
            max_vertices: A larger result is refused, and so is one that cannot fit in memory.
        """
        options = check.density(tolerance, segments, spacing=spacing)
        options.update(
            backend=str(backend),
            strategy=str(strategy),
            parameters=bool(parameters),
            tangents=bool(tangents),
            curvature=bool(curvature),
            single=check.float_type(dtype) == np.float32,
            limits=check.limits(max_vertices),
        )
        return Polylines._of(self._curves.flatten(options))

    def evaluate(
        self, t: ArrayLike, derivative: int = 0, *, dtype: DTypeLike = np.float64
    ) -> Floats:
        """Returns the points, or the first or second `derivative`, as (paths, len(t), dimension).

        Each value of `t` must be within the `domains` of all paths. At a joint, a derivative is
        that of the curve that begins there. The CPU does the work.
        """
        values, result = check.parameters(t, "t"), check.float_type(dtype)
        order = check.whole(derivative, "derivative", least=0)
        if order > 2:
            raise ValueError(f"derivative must be 0, 1 or 2, not {derivative}")
        shape = (len(self), len(values), self.dimension)
        # Derivatives come in one pass with the points. A spline's parameters are located first.
        point_bytes = (3 if order else 1) * self.dimension * result.itemsize
        check.check_points(shape[0] * shape[1], point_bytes + 24)
        if order:
            single = result == np.float32
            return self._curves.differentiate(values, order == 2, single).reshape(shape)
        points = np.empty(shape, result)
        self._curves.evaluate(values, points)
        return points

    def domains(self) -> Doubles:
        """Returns the first and the last parameter of each path, as (paths, 2)."""
        return self._curves.domains().reshape(-1, 2)

    def lengths(self) -> Doubles:
        """Returns the arc length of each path, to about 1e-9 of it."""
        return self._curves.lengths()

    def bounds(self) -> Doubles:
        """Returns the least and the greatest corner of each path's box, as (paths, 2, dimension).

        It is the box of the curves themselves, not of their control points.
        """
        return self._curves.bounds().reshape(-1, 2, self.dimension)

    def nearest(self, points: ArrayLike) -> Nearest:
        """Returns the nearest point on any path for each of `points` (points, dimension).

        The distance is the global minimum. Each call builds an index, so pass all points at once.
        """
        rows = check.shaped(points, "points", ("points", self.dimension), (self.dimension,))
        rows = rows.reshape(-1, self.dimension)
        # The index has a leaf for each curve, and more where long curves cross.
        curves = self._curves.curve_count
        leaves = curves + min(4 * (curves + len(rows)), curves**2)
        _memory.require((len(rows) + leaves) * (96 + 72 * self.dimension), "the search")
        return Nearest(*self._curves.nearest(rows))

    def __repr__(self) -> str:
        counts = f"paths={len(self)}, curves={self._curves.curve_count}"
        return f"<casteljau.Curves {counts}, dimension={self.dimension}>"

    def _repr_png_(self) -> _display.Picture | None:
        def draw() -> bytes:
            return self.flatten(backend="cpu", max_vertices=_display.MAX_VERTICES)._png()

        return _display.picture(draw)

    def __getstate__(self) -> _pickling.State:
        return _pickling.state(data=self._curves.to_bytes())

    def __setstate__(self, state: _pickling.State) -> None:
        self._curves = _native.Curves.from_bytes(_pickling.checked(state)["data"])
