"""Curves, against formulas, SciPy and shapely."""

import gc

import numpy as np
import pytest
import shapely
from helpers import CIRCLE, CIRCLE_KNOTS, CIRCLE_WEIGHTS, LOOP, bernstein
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BSpline, CubicSpline

import casteljau as cj


@pytest.mark.parametrize(("degree", "dimension"), [(0, 1), (1, 2), (3, 2), (7, 3), (20, 5)])
@pytest.mark.parametrize("count", [1, 33, 300])
def test_points_are_the_weighted_bernstein_sums(rng, degree, dimension, count):
    points = rng.uniform(-1, 1, (9, degree + 1, dimension))
    weights, t = rng.uniform(0.5, 2, (9, degree + 1)), rng.uniform(0, 1, count)
    basis = bernstein(degree, t)
    assert_allclose(cj.Curves(points).evaluate(t), basis @ points, atol=1e-13)
    rational = basis @ (points * weights[..., None]) / (basis @ weights[..., None])
    assert_allclose(cj.Curves(points, weights).evaluate(t), rational, atol=1e-13)
    single = cj.Curves(points, weights).evaluate(t, dtype=np.float32)
    assert single.dtype == np.float32
    assert_allclose(single, rational, atol=1e-6)


def test_the_ends_are_exact_wherever_they_are_among_the_parameters(rng):
    points = rng.uniform(-1e9, 1e9, (20, 4, 2)) ** 3
    assert_array_equal(
        cj.Curves(points).evaluate([1, 0.3, 0, 1])[:, [0, 2, 3]], points[:, [3, 0, 3]]
    )


@pytest.mark.parametrize("derivative", [0, 1, 2])
def test_a_spline_and_its_derivatives_go_by_its_knot_values(rng, derivative):
    knots = np.r_[[2.0] * 4, np.sort(rng.uniform(2, 7, 5)), [7.0] * 4]
    points, t = rng.uniform(0, 1, (9, 3)), rng.uniform(2, 7, 40)
    spline = cj.Curves.nurbs(points, knots)
    assert spline.domains().tolist() == [[2, 7]]
    expected = BSpline(knots, points, 3)(t, derivative)
    assert_allclose(spline.evaluate(t, derivative)[0], expected, atol=1e-9)
    assert_allclose(spline.evaluate(t, derivative, dtype="f4")[0], expected, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("closed", [False, True])
def test_the_curve_through_points_is_the_cubic_spline_by_chord_length(rng, closed):
    points = rng.uniform(0, 1, (7, 2))
    nodes = np.r_[points, points[:1]] if closed else points
    chords = np.r_[0, np.linalg.norm(np.diff(nodes, axis=0), axis=1).cumsum()]
    expected = CubicSpline(chords, nodes, bc_type="periodic" if closed else "natural")
    t = np.linspace(0, 0.999 * chords[-1], 50)
    assert_allclose(cj.Curves.through(points, closed).evaluate(t)[0], expected(t), atol=1e-12)


def test_path_data_gives_a_path_for_each_subpath_with_exact_arcs():
    curves = cj.Curves.from_svg_path("M1 0A1 1 0 0 1-1 0 M5 5h4v3z")
    assert_allclose(curves.lengths(), [np.pi, 12])
    assert_allclose(curves.bounds(), [[[-1, 0], [1, 1]], [[5, 5], [9, 8]]], atol=1e-8)
    assert curves.flatten().closed.tolist() == [False, True]
    with pytest.warns(cj.CasteljauWarning, match="only a point"):
        assert len(cj.Curves.from_svg_path("M0 0 M1 1h2")) == 1


@pytest.mark.parametrize("backend", ["auto", "cpu", "gpu"])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_polylines_keep_the_tolerance(rng, backend, dtype):
    points = rng.uniform(0, 100, (10, 4, 2))
    lines = cj.Curves(points).flatten(0.01, backend=backend, dtype=dtype)
    assert (len(lines), lines.tolerance, lines.points.dtype) == (10, 0.01, dtype)
    exact = bernstein(3, np.linspace(0, 1, 1001)) @ points
    errors = shapely.distance(shapely.get_parts(lines.to_shapely())[:, None], shapely.points(exact))
    assert 0.005 < errors.max() <= 0.01
    assert_array_equal(lines.points[lines.offsets[1:] - 1], points[:, -1].astype(dtype))


def test_vertices_are_placed_and_described_as_asked():
    circle = cj.Curves.nurbs(2 * CIRCLE, CIRCLE_KNOTS, CIRCLE_WEIGHTS)
    assert len(circle.flatten(segments=5).points) == 4 * 5 + 1
    assert_allclose(circle.flatten().tolerance, 1e-4 * np.hypot(4, 4))
    assert len(circle.flatten(strategy="fastest").points) > len(circle.flatten().points)
    assert circle.flatten().parameters is circle.flatten().tangents is None

    lines = circle.flatten(spacing=1, parameters=True, tangents=True, curvature=True)
    angles = np.linspace(0, 2 * np.pi, 14)
    assert_allclose(lines.points, 2 * np.c_[np.cos(angles), np.sin(angles)], atol=1e-3)
    assert_allclose(lines.tangents, lines.points[:, ::-1] * [-0.5, 0.5], atol=1e-12)
    assert_allclose(lines.curvature, 0.5)
    assert_allclose(circle.evaluate(lines.parameters)[0], lines.points, atol=1e-12)


def test_a_polyline_is_a_read_only_view_that_outlives_its_owners():
    lines = cj.Curves([LOOP, [[0, 0], [3, 3]]]).flatten(segments=3)
    assert lines.offsets.tolist() == [0, 4, 8]
    assert [np.shares_memory(line, lines.points) for line in lines] == [True, True]
    with pytest.raises(IndexError):
        lines[2]
    last = lines[-1]
    del lines
    gc.collect()
    others = [cj.Curves(LOOP).flatten(segments=7) for _ in range(20)]
    assert_allclose(last, [[0, 0], [1, 1], [2, 2], [3, 3]])
    assert not any(np.shares_memory(last, other.points) for other in others)
    # The flat array under the views lies in the library's result.
    flat = last.base
    assert not flat.flags.owndata
    with pytest.raises(ValueError, match="WRITEABLE"):
        flat.flags.writeable = True


def test_the_nearest_point_is_found_among_all_paths(rng):
    points, targets = rng.uniform(0, 10, (6, 4, 2)), rng.uniform(0, 10, (30, 2))
    curves = cj.Curves(points)
    path, parameter, distance = found = curves.nearest(targets)
    assert found._fields == ("path", "parameter", "distance")
    dense = shapely.multilinestrings(bernstein(3, np.linspace(0, 1, 3000)) @ points)
    assert_allclose(distance, shapely.distance(dense, shapely.points(targets)), atol=1e-5)
    feet = curves.evaluate(parameter)[path, np.arange(30)]
    assert_allclose(np.linalg.norm(feet - targets, axis=1), distance, atol=1e-12)


def test_no_curves_give_empty_results():
    curves = cj.Curves(np.empty((0, 4, 3)))
    assert curves.evaluate([0.5]).shape == (0, 1, 3)
    assert cj.Curves(LOOP).evaluate([], derivative=1).shape == (1, 0, 2)
    assert (curves.lengths().shape, curves.bounds().shape) == ((0,), (0, 2, 3))
    lines = curves.flatten()
    assert (lines.points.shape, list(lines), lines.to_shapely().is_empty) == ((0, 3), [], True)


def test_a_plot_has_each_vertex_and_lifts_the_pen_between_polylines():
    from matplotlib import pyplot

    ax = cj.Curves.from_svg_path("M0 0h1 M2 2v1").flatten().plot(color="red")
    assert_array_equal(ax.lines[0].get_xydata(), [[0, 0], [1, 0], [np.nan] * 2, [2, 2], [2, 3]])
    assert ax.yaxis_inverted()
    assert cj.Curves([[0, 0, 0], [1, 2, 3]]).flatten().plot().lines[0].get_data_3d()[2][-1] == 3
    pyplot.close("all")
