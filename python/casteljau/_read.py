"""Reads the files that the command reads."""

import os
from collections.abc import Iterable, Mapping
from typing import Literal

from . import _arguments as check
from . import _files, _native
from ._curves import Curves
from ._surfaces import Source, Surfaces

Unit = Literal["px", "mm", "cm", "m", "in"]

_MAX_FILE_SIZE = 2**31


def read(
    path: _files.Path,
    *,
    kind: Literal["curves", "surfaces"] | None = None,
    unit: Unit | None = None,
    input_unit: Unit | None = None,
    dpi: float | None = None,
    page: int | None = None,
    layer: str | Iterable[str] = (),
    skip_layer: str | Iterable[str] = (),
    apply: str | Iterable[str] = (),
    join: bool | float = False,
    text: str | None = None,
    face: int | None = None,
    variation: Mapping[str, float] | str | Iterable[str] = (),
    extrude: float | None = None,
    ignore_trims: bool = False,
    angle: float | None = None,
    keep_going: bool = False,
) -> Curves | Surfaces:
    """Reads STEP, SVG, DXF, a font, JSON, CSV, .npy, or one of the NURBS and patch formats.

    The extension names the format, or else the content does. A file that cannot be opened raises
    `OSError`, and one that cannot be understood `ValueError`. Apart from `kind`, the options are
    the command's.

    Args:
        path: The file.
        kind: "curves" reads as `casteljau flatten` does, which gives the edges of a solid.
            "surfaces" reads as `casteljau mesh` does, which fills a drawing or a text. The default
            is "surfaces" if the file has any, or if `extrude` is given.
        unit: Converts from the file's physical size. The default is mm for STEP, and else the
            file's own coordinates.
        input_unit: The unit of the file's coordinates, whatever the file says.
        dpi: How many px of an SVG make an inch.
        page: One page of an Inkscape file, from 1.
        layer: Only these layers and their sublayers, even if hidden. `*` matches any text.
        skip_layer: Not these layers.
        apply: Any of "clips", "dashes", "paint", "hatches" and "shaping", or "all".
        join: Chains paths whose ends lie within this gap. `True` is 1e-4 of the diagonal.
        text: These characters of a font. The default is every glyph.
        face: The face of a font collection, from 0.
        variation: An instance of a variable font, as `{"wght": 700}` or `"wght=700"`.
        extrude: Makes closed solids of a drawing or a text, from z = 0 to this height.
        ignore_trims: Whether trimmed surfaces are read whole.
        angle: The default for `Surfaces.mesh`.
        keep_going: The default for `Surfaces.mesh`.
    """
    options = {
        "kind": kind,
        "unit": unit,
        "input_unit": input_unit,
        "dpi": check.positive(dpi, "dpi"),
        "page": None if page is None else check.whole(page, "page", most=2**32 - 1),
        "layer": _listed(layer),
        "skip_layer": _listed(skip_layer),
        "apply": [effect.strip() for names in _listed(apply) for effect in names.split(",")],
        "join": join is not False and join is not None,
        "gap": None if isinstance(join, bool | None) else float(check.shaped(join, "join", ())),
        "text": text,
        "face": None if face is None else check.whole(face, "face", least=0, most=2**32 - 1),
        "variation": _axes(variation),
        "ignore_trims": bool(ignore_trims),
        "extrude": check.positive(extrude, "extrude"),
    }
    if extrude is not None and kind == "curves":
        raise ValueError("extrude makes surfaces, but kind is 'curves'")
    angle = check.positive(angle, "angle")

    # A name that is not Unicode can be opened, but not shown.
    name = os.fsdecode(path).encode(errors="replace").decode()
    source = Source(name, _content(path, name), options)
    content = _native.read(*source, check.limits(), quiet=False)
    if isinstance(content, _native.Curves):
        return Curves._of(content)
    return Surfaces._of(content, source, angle=angle, keep_going=bool(keep_going))


def _content(path: _files.Path, name: str) -> bytes:
    """Returns a file's bytes. Python reads them, so that Ctrl-C ends a wait for them."""
    parts, size = [], 0
    with open(path, "rb") as file:
        stated = os.fstat(file.fileno()).st_size
        while max(size, stated) <= _MAX_FILE_SIZE:
            parts.append(file.read(max(stated - size, 2**16)))
            if not parts[-1]:
                return b"".join(parts[:-1])
            size += len(parts[-1])
    raise ValueError(f"{name}: the file is past the limit of 2 GiB")


def _listed(names: str | Iterable[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(names or ())


def _axes(variation: Mapping[str, float] | str | Iterable[str]) -> list[tuple[str, float]]:
    try:
        if isinstance(variation, Mapping):
            return [(axis, float(value)) for axis, value in variation.items()]
        pairs = (setting.split("=") for setting in _listed(variation))
        return [(axis.strip(), float(value)) for axis, value in pairs]
    except ValueError:
        raise ValueError("a variation is an axis and a number, such as 'wght=700'") from None
