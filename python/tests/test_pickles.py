"""Pickles, new and stored, and pictures in notebooks."""

import io
import pickle
from pathlib import Path

import numpy as np
import pytest
from helpers import LOOP, SAMPLES, torus
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import casteljau as cj


def copy_of(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize(
    ("name", "options", "format"),
    [
        ("bracket.dxf", {}, "dxf"),
        ("part.svg", {"unit": "in"}, "svg"),
        ("bracket.dxf", {"layer": "Cut", "extrude": 2}, "glb"),
        ("hub.step", {"unit": "cm", "angle": 45}, "glb"),
        ("hub.step", {}, "obj"),
        ("vase.json", {}, "obj"),
    ],
)
def test_a_copy_saves_the_same_file(tmp_path, name, options, format):
    def saved(result):
        result.save(tmp_path / "saved", format)
        return (tmp_path / "saved").read_bytes()

    # The file is gone by the time that the copy is made.
    (tmp_path / name).write_bytes((SAMPLES / name).read_bytes())
    content = cj.read(tmp_path / name, **options)
    (tmp_path / name).unlink()
    work = cj.Curves.flatten if isinstance(content, cj.Curves) else cj.Surfaces.mesh
    result = work(content, 0.5)
    assert saved(result) == saved(copy_of(result)) == saved(work(copy_of(content), 0.5))


def test_a_copy_has_the_same_arrays():
    lines = cj.Curves(LOOP).flatten(dtype="f4", parameters=True, tangents=True, curvature=True)
    mesh = cj.Surfaces.nurbs(*torus()).mesh(0.2, dtype="f4")
    for result, names in [
        (lines, "points offsets closed parameters tangents curvature tolerance"),
        (mesh, "vertices faces normals uvs tolerance gap"),
    ]:
        for name in names.split():
            assert_array_equal(getattr(copy_of(result), name), getattr(result, name), strict=True)


def test_a_stored_pickle_of_version_1_opens():
    """The file may never be made again: it stands for those that users have."""
    stored = pickle.loads((Path(__file__).parent / "version-1.pickle").read_bytes())
    assert_allclose(stored["circle"].lengths(), 2 * np.pi)
    assert stored["triangle"].lengths().tolist() == [12]
    assert stored["lines"].points.tolist() == [[0, 0], [1, 2.625], [2, 0]]
    assert stored["saddle"].evaluate(0.5, 0.5).tolist() == [[[[0.5, 0.5, 0.25]]]]
    assert stored["saddle mesh"].vertices[4].tolist() == [0.5, 0.5, 0.25]
    assert_allclose(stored["prism"].mesh().to_trimesh().volume, 12)
    assert_allclose(stored["prism mesh"].to_trimesh().volume, 12)


def test_a_later_or_damaged_state_is_refused():
    state, blank = cj.Curves(LOOP).__getstate__(), cj.Curves.__new__(cj.Curves)
    with pytest.raises(ValueError, match="version 2"):
        blank.__setstate__({**state, "version": 2})
    with pytest.raises(ValueError, match="damaged"):
        blank.__setstate__({**state, "data": state["data"][:20]})


def test_all_four_classes_show_a_picture():
    curves = cj.Curves([[0, 0, 0], [9, 1, 1], [20, 0, 2]])
    surfaces = cj.Surfaces([[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]])
    for value in (curves, curves.flatten(), surfaces, surfaces.mesh()):
        png, size = value._repr_png_()
        grey = np.asarray(Image.open(io.BytesIO(png)).convert("L"))
        assert grey.max() - grey.min() > 100
        assert 0 < size["width"] <= 400
