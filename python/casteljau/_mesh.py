"""The result of meshing."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _display, _files, _native, _pickling
from ._arguments import Floats

if TYPE_CHECKING:
    from trimesh import Trimesh


class Mesh:
    """Triangles, from `Surfaces.mesh`.

    Each patch or face has vertices of its own, so a crease keeps both its normals. Where faces
    meet, their vertices are equal bit for bit.

    The arrays are read-only. The library makes the vertices in float64, and the normals and uvs in
    float32. An array of that type is the library's own memory, and any other is converted once,
    when it is first used.
    """

    __slots__ = ("__weakref__", "_converted", "_dtype", "_mesh")
    _mesh: _native.Mesh

    def __init__(self) -> None:
        raise TypeError("a Mesh is made by Surfaces.mesh")

    @classmethod
    def _of(cls, mesh: _native.Mesh, dtype: np.dtype[Any]) -> "Mesh":
        self = cls.__new__(cls)
        self._hold(mesh, dtype)
        return self

    def _hold(self, mesh: _native.Mesh, dtype: np.dtype[Any]) -> None:
        self._mesh, self._dtype = mesh, dtype
        self._converted: dict[str, Floats] = {}

    def _floats(self, name: str, values: Floats, width: int) -> Floats:
        if name not in self._converted:
            array = values.astype(self._dtype, copy=False)
            array.flags.writeable = False
            self._converted[name] = array.reshape(-1, width)
        return self._converted[name]

    @property
    def vertices(self) -> Floats:
        """The positions, as (vertices, 3)."""
        return self._floats("vertices", self._mesh.positions(), 3)

    @property
    def faces(self) -> NDArray[np.uint32]:
        """Each triangle's vertices, counter-clockwise about the normal, as (triangles, 3)."""
        return self._mesh.triangles().reshape(-1, 3)

    @property
    def normals(self) -> Floats:
        """The unit normals, as (vertices, 3): along ∂u × ∂v, and on a solid outward."""
        return self._floats("normals", self._mesh.normals(), 3)

    @property
    def uvs(self) -> Floats:
        """The parameters, from 0 to 1 over each surface or face, as (vertices, 2)."""
        return self._floats("uvs", self._mesh.uvs(), 2)

    @property
    def tolerance(self) -> float | None:
        """The tolerance that it keeps, if it was made to one."""
        return self._mesh.tolerance

    @property
    def gap(self) -> float:
        """How far the file's own edges are off their faces. That comes on top of the tolerance."""
        return self._mesh.gap

    def open_edge_count(self) -> int:
        """Returns how many edges have a triangle on one side only. With none, it is closed."""
        return self._mesh.open_edge_count()

    def to_trimesh(self) -> "Trimesh":
        """Returns it as a trimesh, in which vertices of equal position are merged."""
        import trimesh

        # Adding zero gives −0 the bits of 0.
        positions = self._mesh.positions().reshape(-1, 3) + 0.0
        keys = positions.view(np.dtype((np.void, 3 * positions.itemsize))).reshape(-1)
        _, firsts, merged = np.unique(keys, return_index=True, return_inverse=True)
        return trimesh.Trimesh(positions[firsts], merged[self.faces], process=False)

    def save(self, path: _files.Path, format: str | None = None) -> None:
        """Writes a file, whole or not at all, with the names, colours and unit that it can hold.

        The format is obj, stl, ply, glb or png. By default the extension names it. STL and GLB
        round to float32, and a warning says if the tolerance does not cover that.
        """
        with _files.staged(path) as part:
            self._mesh.write(_files.format_of(path, format), part)

    def __repr__(self) -> str:
        vertices = len(self._mesh.positions()) // 3
        return f"<casteljau.Mesh vertices={vertices}, faces={len(self.faces)}>"

    def _png(self) -> bytes:
        return self._mesh.write("png", None)

    def _repr_png_(self) -> _display.Picture | None:
        return _display.picture(self._png)

    def __getstate__(self) -> _pickling.State:
        return _pickling.state(data=self._mesh.to_bytes(), dtype=self._dtype.name)

    def __setstate__(self, state: _pickling.State) -> None:
        mesh = _native.Mesh.from_bytes(_pickling.checked(state)["data"])
        self._hold(mesh, np.dtype(state["dtype"]))
