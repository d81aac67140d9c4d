"""Surfaces and their meshes, against formulas."""

import numpy as np
import pytest
from helpers import bernstein, off_torus, torus
from numpy.testing import assert_allclose

import casteljau as cj


def test_the_grid_is_the_product_of_the_bernstein_matrices(rng):
    nets, weights = rng.uniform(0, 1, (2, 3, 5, 3)), rng.uniform(0.5, 2, (2, 3, 5))
    u, v = rng.uniform(0, 1, 70), rng.uniform(0, 1, 90)

    def blend(values):
        return np.einsum("ui,vj,sijk->suvk", bernstein(2, u), bernstein(4, v), values)

    assert_allclose(cj.Surfaces(nets).evaluate(u, v), blend(nets))
    assert_allclose(cj.Surfaces(nets[1]).evaluate(u, v, dtype="f4"), blend(nets[1:]), rtol=1e-6)
    rational = blend(nets * weights[..., None]) / blend(weights[..., None])
    assert_allclose(cj.Surfaces(nets, weights).evaluate(u, v), rational)


def test_a_spline_surface_goes_by_its_knot_values():
    surface = cj.Surfaces.nurbs(*torus())
    assert surface.domains().tolist() == [[[0, 4], [0, 4]]]
    assert off_torus(surface.evaluate(np.linspace(0, 4, 11), np.linspace(0, 4, 7))).max() < 1e-14
    assert_allclose(surface.evaluate(1, 2), [[[[0, 2, 0]]]])


@pytest.mark.parametrize(("backend", "dtype"), [("cpu", "f8"), ("cpu", "f4"), ("gpu", "f8")])
def test_the_mesh_of_a_torus_is_closed_and_keeps_the_tolerance(backend, dtype):
    mesh = cj.Surfaces.nurbs(*torus()).mesh(0.02, backend=backend, dtype=dtype)
    assert {array.dtype for array in (mesh.vertices, mesh.normals, mesh.uvs)} == {np.dtype(dtype)}
    corners = mesh.vertices[mesh.faces]
    middles = (corners + np.roll(corners, 1, axis=1)) / 2
    assert 0.005 < max(off_torus(corners.mean(1)).max(), off_torus(middles).max()) <= 0.02
    assert_allclose(off_torus(mesh.vertices + 0.5 * mesh.normals), 0.5, atol=1e-5)
    assert (mesh.uvs.min(), mesh.uvs.max(), mesh.tolerance) == (0, 1, 0.02)

    merged = mesh.to_trimesh()
    assert (merged.is_watertight, merged.euler_number, mesh.open_edge_count()) == (True, 0, 0)
    assert_allclose(merged.volume, 6 * np.pi**2, rtol=0.03)


def test_a_mesh_in_segments_has_a_grid_on_each_patch():
    mesh = cj.Surfaces.nurbs(*torus()).mesh(segments=3)
    assert (len(mesh.vertices), len(mesh.faces), mesh.tolerance) == (16 * 16, 16 * 18, None)
    assert np.shares_memory(mesh.faces, mesh.faces)


def test_float32_comes_out_of_the_tolerance_or_is_refused(tmp_path):
    far = cj.Surfaces.nurbs(*torus(centre=1e5))
    plain, single = far.mesh(0.03), far.mesh(0.03, dtype=np.float32)
    assert len(single.faces) > len(plain.faces)
    assert off_torus(single.vertices[single.faces].astype(float).mean(1) - 1e5).max() <= 0.03
    single.save(tmp_path / "single.stl")
    plain.save(tmp_path / "plain.ply")
    with pytest.warns(cj.CasteljauWarning, match="f32 numbers of stl"):
        plain.save(tmp_path / "plain.stl")
    with pytest.raises(ValueError, match="too small for float32"):
        far.mesh(0.01, dtype=np.float32)


def test_a_patch_without_area_is_counted_in_a_warning_at_the_callers_line():
    with pytest.warns(cj.CasteljauWarning, match="without area were skipped: 1") as caught:
        mesh = cj.Surfaces(np.ones((2, 2, 3))).mesh()
    assert (mesh.faces.shape, caught[0].filename) == ((0, 3), __file__)
