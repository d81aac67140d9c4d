"""Tessellates Bézier and NURBS curves, surfaces and STEP solids, within a proven tolerance.

`Curves` become `Polylines`, and `Surfaces` a `Mesh`. `read` gives either from a file.

>>> Curves([[0, 0], [1, 2], [2, 0]]).flatten(segments=2).points.tolist()
[[0.0, 0.0], [1.0, 1.0], [2.0, 0.0]]

Numbers go in as arrays of any real type and layout, or as lists. Bad input raises `ValueError`,
and what is skipped or assumed issues a `CasteljauWarning`. Work releases the GIL, and Ctrl-C stops
it. No object changes once it is made, and all of them pickle.
"""

from ._curves import Curves, Nearest
from ._mesh import Mesh
from ._native import VERSION, CasteljauWarning
from ._polylines import Polylines
from ._read import read
from ._surfaces import Surfaces

__all__ = ["CasteljauWarning", "Curves", "Mesh", "Nearest", "Polylines", "Surfaces", "read"]
__version__ = VERSION

# A pickle names its class, so that name must not depend on the private modules.
for _public in (Curves, Mesh, Nearest, Polylines, Surfaces, read):
    _public.__module__ = __name__
