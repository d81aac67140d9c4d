"""Pictures for notebooks, which the library draws by itself."""

import warnings
from collections.abc import Callable

from ._native import CasteljauWarning

Picture = tuple[bytes, dict[str, int]]

# The most vertices that are made for a picture, which is drawn without being asked for.
MAX_VERTICES = 5_000_000

# The longer side on the page, in CSS pixels.
_SIDE = 400


def picture(draw: Callable[[], bytes]) -> Picture | None:
    """Returns the PNG of `draw` with its size on the page, or `None` if it cannot be drawn."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CasteljauWarning)
        try:
            png = draw()
        except ValueError:
            return None
    width, height = (int.from_bytes(png[at : at + 4], "big") for at in (16, 20))
    return png, {"width": max(_SIDE * width // max(width, height), 1)}
