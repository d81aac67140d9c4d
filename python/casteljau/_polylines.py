"""The result of flattening."""

import operator
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from . import _display, _files, _native, _pickling
from ._arguments import Doubles, Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from shapely import MultiLineString


class Polylines:
    """A polyline for each path, from `Curves.flatten`.

    `lines[i]` is a view of the vertices of one polyline. The arrays are read-only, and lie in the
    memory in which the library made them.
    """

    __slots__ = ("__weakref__", "_lines", "_offsets", "_points")
    _lines: _native.Polylines

    def __init__(self) -> None:
        raise TypeError("Polylines are made by Curves.flatten")

    @classmethod
    def _of(cls, lines: _native.Polylines) -> "Polylines":
        self = cls.__new__(cls)
        self._hold(lines)
        return self

    def _hold(self, lines: _native.Polylines) -> None:
        self._lines, self._offsets = lines, lines.offsets()
        self._points = lines.points().reshape(-1, lines.dimension)

    @property
    def points(self) -> Floats:
        """All vertices, as (vertices, dimension). A closed polyline repeats its first."""
        return self._points

    @property
    def offsets(self) -> NDArray[np.intp]:
        """The index of each polyline's first vertex, and then the number of vertices."""
        return self._offsets

    @property
    def closed(self) -> NDArray[np.bool_]:
        """Whether each polyline is closed."""
        return self._lines.closed()

    @property
    def parameters(self) -> Doubles | None:
        """Each vertex's parameter on its path, if they were asked for. They are float64."""
        return self._lines.parameters()

    @property
    def tangents(self) -> Floats | None:
        """Each vertex's unit tangent, if they were asked for."""
        values = self._lines.tangents()
        return None if values is None else values.reshape(self._points.shape)

    @property
    def curvature(self) -> Floats | None:
        """The curvature at each vertex, if asked for. In the plane a left turn is positive."""
        return self._lines.curvature()

    @property
    def tolerance(self) -> float | None:
        """The tolerance that they keep, if they were made to one."""
        return self._lines.tolerance

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def __getitem__(self, index: SupportsIndex) -> Floats:
        at = operator.index(index)
        if not -len(self) <= at < len(self):
            raise IndexError(f"there is no polyline {at} among {len(self)}")
        at %= len(self)
        return self._points[self._offsets[at] : self._offsets[at + 1]]

    def __iter__(self) -> Iterator[Floats]:
        return (self[index] for index in range(len(self)))

    def to_shapely(self) -> "MultiLineString":
        """Returns them as one geometry, whose `geoms` are the polylines. It needs shapely 2."""
        import shapely

        self._require_plane_or_space("shapely")
        if len(self) == 0:
            return shapely.MultiLineString()
        kind, offsets = shapely.GeometryType.MULTILINESTRING, np.array([0, len(self)])
        points = np.array(self._points, np.float64)
        return shapely.from_ragged_array(kind, points, (self._offsets.copy(), offsets))[0]

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draws them with matplotlib, and returns the axes. `style` goes to `Axes.plot`.

        Without `ax` it takes the current axes, or for space curves new ones. The scales are made
        equal, and for SVG y points down.
        """
        self._require_plane_or_space("a plot")
        is_plane = self._lines.dimension == 2
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.gca() if is_plane else pyplot.figure().add_subplot(projection="3d")
        # A NaN lifts the pen, so one artist draws them all.
        columns = np.insert(self._points, self._offsets[1:-1], np.nan, axis=0).T
        ax.plot(*(columns if ax.name == "3d" else columns[:2]), **style)
        ax.set_aspect("equal")
        if self._lines.y_down:
            ax.yaxis.set_inverted(True)
        return ax

    def save(self, path: _files.Path, format: str | None = None) -> None:
        """Writes a file, whole or not at all, with the names, layers, colours and unit.

        The format is json, csv, npz, obj, svg, dxf, dxf-r12 or png. By default the extension names
        it. In SVG, DXF and PNG the drawing is set upright, as the command does.
        """
        with _files.staged(path) as part:
            self._lines.write(_files.format_of(path, format), part)

    def _require_plane_or_space(self, user: str) -> None:
        if self._lines.dimension not in (2, 3):
            raise ValueError(f"{user} takes 2 or 3 coordinates, not {self._lines.dimension}")

    def __repr__(self) -> str:
        counts = f"polylines={len(self)}, vertices={len(self._points)}"
        return f"<casteljau.Polylines {counts}, dimension={self._lines.dimension}>"

    def _png(self) -> bytes:
        return self._lines.write("png", None)

    def _repr_png_(self) -> _display.Picture | None:
        return _display.picture(self._png)

    def __getstate__(self) -> _pickling.State:
        return _pickling.state(data=self._lines.to_bytes())

    def __setstate__(self, state: _pickling.State) -> None:
        self._hold(_native.Polylines.from_bytes(_pickling.checked(state)["data"]))
