"""Bézier patches, NURBS surfaces, and the solids and fills of files."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _arguments as check
from . import _display, _memory, _native, _pickling
from ._arguments import Backend, Doubles, Floats
from ._mesh import Mesh


class Source(NamedTuple):
    """A file as `read` was given it. Trims, solids and fills are pickled in this form."""

    name: str
    content: bytes
    options: dict[str, Any]


class Surfaces:
    """Surfaces in space, of degrees up to 64. Those that meet are meshed without cracks.

    `points` has the shape (patches, m, n, 3) or (m, n, 3), for Bézier patches with m control points
    along u and n along v. `weights` has one number for each point, and makes the patches rational.
    The numbers are copied.

    From `read` it may also hold trimmed surfaces, solids or a filled drawing. Those can be meshed,
    but not evaluated.

    >>> saddle = Surfaces([[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]])
    >>> saddle.evaluate([0.5], [0.5]).tolist()
    [[[[0.5, 0.5, 0.25]]]]
    """

    __slots__ = ("__weakref__", "_defaults", "_source", "_surfaces")

    def __init__(self, points: ArrayLike, weights: ArrayLike | None = None) -> None:
        nets = check.shaped(points, "points", ("patches", "m", "n", 3), ("m", "n", 3))
        counts, patches = nets.shape[-3:-1], len(nets) if nets.ndim == 4 else 1
        if patches and 0 in counts:
            raise ValueError("surface 0: there are no control points")
        _require_memory(patches, counts[0] * counts[1])
        self._hold(_native.Surfaces.bezier(counts, nets, check.weights_for(nets, weights)))

    @classmethod
    def _of(
        cls, surfaces: _native.Surfaces, source: Source | None = None, **defaults: Any
    ) -> "Surfaces":
        self = cls.__new__(cls)
        self._hold(surfaces, source, **defaults)
        return self

    def _hold(
        self, surfaces: _native.Surfaces, source: Source | None = None, **defaults: Any
    ) -> None:
        """`defaults` are arguments of `mesh` that were given to `read`."""
        self._surfaces, self._defaults = surfaces, defaults
        self._source = None if surfaces.is_whole else source

    @classmethod
    def nurbs(
        cls,
        points: ArrayLike,
        knots: tuple[ArrayLike, ArrayLike],
        weights: ArrayLike | None = None,
    ) -> "Surfaces":
        """Returns the B-spline surface with `points` (m, n, 3), rational if it has `weights`.

        `knots` are those in u and those in v. Each degree is the number of knots, less that of
        the points, less 1.
        """
        net = check.shaped(points, "points", ("m", "n", 3))
        if not np.iterable(knots) or len(knots) != 2:
            raise ValueError("knots must be a pair: those in u, and those in v")
        u, v = (check.shaped(own, "knots", ("knots",)) for own in knots)
        counts = net.shape[:2]
        orders = [min(max(len(k) - n, 1), 65) for k, n in zip((u, v), counts, strict=True)]
        _require_memory(len(np.unique(u)) * len(np.unique(v)), orders[0] * orders[1])
        return cls._of(_native.Surfaces.nurbs(counts, net, (u, v), check.weights_for(net, weights)))

    def __len__(self) -> int:
        """Returns the number of surfaces, or of placed faces. A filled drawing is one face."""
        return self._surfaces.count

    def domains(self) -> Doubles:
        """Returns the range of u and the range of v on each surface, as (surfaces, 2, 2)."""
        return self._surfaces.domains().reshape(-1, 2, 2)

    def evaluate(self, u: ArrayLike, v: ArrayLike, *, dtype: DTypeLike = np.float64) -> Floats:
        """Returns the points at every pair of u and v, as (surfaces, len(u), len(v), 3).

        They are knot values on a spline, and from 0 to 1 on a patch. Each must be within the
        `domains` of all surfaces. The CPU does the work.
        """
        us, vs, result = check.parameters(u, "u"), check.parameters(v, "v"), check.float_type(dtype)
        check.check_points(len(self) * len(us) * len(vs), 3 * result.itemsize)
        points = np.empty((len(self), len(us), len(vs), 3), result)
        self._surfaces.evaluate(us, vs, points)
        return points

    def mesh(
        self,
        tolerance: float | None = None,
        *,
        segments: int | None = None,
        backend: Backend = "auto",
        angle: float | None = None,
        keep_going: bool | None = None,
        dtype: DTypeLike = np.float64,
        max_vertices: int = check.MAX_VERTICES,
    ) -> Mesh:
        """Returns one mesh of everything. That of a closed solid is closed.

        Args:
            tolerance: The greatest distance between surface and mesh, both ways, rounding
                included. The default is 1e-3 of the bounding box's diagonal.
            segments: Instead, so many equal steps in u and in v on each patch or pair of knot
                spans. It is not for trims, solids and fills.
            backend: "auto" takes a hardware GPU if the job is likely to gain by it. "gpu" takes
                software adapters too, and raises `RuntimeError` if there is none.
            angle: The most degrees that an edge of a solid or a trim turns from one segment to the
                next. The default is that of `read`, or else 30.
            keep_going: Whether a face that cannot be meshed is left out with a warning, instead of
                raising `ValueError`. The default is that of `read`.
            dtype: float64 or float32.
            max_vertices: A larger result is refused, and so is one that cannot fit in memory.
        """
        options, result = check.density(tolerance, segments), check.float_type(dtype)
        options.update(
            backend=str(backend),
            angle=check.positive(angle, "angle") or self._defaults.get("angle"),
            keep_going=bool(self._defaults.get("keep_going") if keep_going is None else keep_going),
            single=result == np.float32,
            limits=check.limits(max_vertices),
        )
        return Mesh._of(self._surfaces.mesh(options), result)

    def __repr__(self) -> str:
        return f"<casteljau.Surfaces {'faces' if self._source else 'surfaces'}={len(self)}>"

    def _repr_png_(self) -> _display.Picture | None:
        def draw() -> bytes:
            limit = _display.MAX_VERTICES
            return self.mesh(backend="cpu", keep_going=True, max_vertices=limit)._png()

        return _display.picture(draw)

    def __getstate__(self) -> _pickling.State:
        if self._source:
            return _pickling.state(file=tuple(self._source), defaults=self._defaults)
        return _pickling.state(data=self._surfaces.to_bytes())

    def __setstate__(self, state: _pickling.State) -> None:
        if "data" in _pickling.checked(state):
            self._hold(_native.Surfaces.from_bytes(state["data"]))
            return
        source = Source(*state["file"])
        surfaces = _native.read(*source, check.limits(), quiet=True)
        assert isinstance(surfaces, _native.Surfaces)
        self._hold(surfaces, source, **state["defaults"])


def _require_memory(patches: int, points_each: int) -> None:
    _memory.require(patches * (512 + 40 * points_each), "the surfaces")
