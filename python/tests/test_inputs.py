"""What goes in, and what is refused."""

from fractions import Fraction

import numpy as np
import pytest
from helpers import LOOP, bernstein, python, torus
from numpy.testing import assert_allclose, assert_array_equal

import casteljau as cj


def unaligned(array):
    bytes_ = b"\0" + array.astype(float).tobytes()
    return np.frombuffer(bytes_, float, offset=1).reshape(array.shape)


LAYOUTS = {
    "list": np.ndarray.tolist,
    "list of arrays": list,
    "fractions": lambda array: array.astype(object) * Fraction(1),
    "fortran": np.asfortranarray,
    "backwards": lambda array: np.flip(np.flip(array).astype(float, order="C")),
    "every other": lambda array: np.repeat(array.astype(float), 2, axis=-1)[..., ::2],
    "unaligned": unaligned,
    "buffer": lambda array: memoryview(array.astype(float)),
    **{
        kind: lambda array, kind=kind: array.astype(kind)
        for kind in ["f2", "f4", ">f4", ">f8", "u1", ">i8"]
    },
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_any_type_and_layout_gives_the_same_result(rng, layout):
    points, weights = rng.integers(0, 99, (3, 4, 3)), rng.integers(1, 9, (3, 4))
    ends, knots = np.array([1, 0]), np.array([0, 0, 1, 3, 4, 4])

    def results(given):
        curves = cj.Curves(given(points), given(weights))
        spline = cj.Curves.nurbs(given(points[0]), given(knots), given(weights[0]))
        surface = cj.Surfaces(given(points), given(weights))
        return [
            curves.evaluate(given(ends)),
            curves.nearest(given(points[:, 1])).distance,
            spline.evaluate(given(knots)),
            surface.evaluate(given(ends), [0.3]),
        ]

    for found, expected in zip(results(layout), results(lambda it: it.astype(float)), strict=True):
        assert_array_equal(found, expected)


def test_a_list_may_mix_degrees_and_leave_out_weights(rng):
    curves = [rng.uniform(0, 1, (count, 2)) for count in (2, 4, 4, 3, 2)]
    weights = [None, [1, 2, 3, 4], None, [1, 5, 1], [2, 1]]
    found = cj.Curves(curves, weights).evaluate([0.3])
    for point, own, weight in zip(found, curves, weights, strict=True):
        shares = bernstein(len(own) - 1, [0.3]) * (weight or 1)
        assert_allclose(point, shares @ own / shares.sum())
    assert_array_equal(cj.Curves(curves[1:3], weights[1:3]).evaluate([0.3]), found[1:3])


def test_the_callers_array_may_change_afterwards():
    points = np.array(LOOP, float)
    curves = cj.Curves(points)
    points[:] = np.nan
    assert curves.evaluate(0.5).tolist() == [[[1, 2.625]]]


def with_nan(shape, at):
    array = np.ones(shape)
    array[at] = np.nan
    return array


def endless(*shape):
    """An array of any size that takes no memory."""
    return np.broadcast_to(0.5, shape)


CURVE, TORUS = cj.Curves(LOOP), cj.Surfaces.nurbs(*torus())

REFUSALS = {
    "curve 131: NaN is not a finite": lambda: cj.Curves(with_nan((200, 4, 2), (131, 2, 0))),
    "curve 1: NaN": lambda: cj.Curves([LOOP, [[0, 0], [np.nan, 1]]]),
    "curve 1: points must have the shape (points, 2)": lambda: cj.Curves([LOOP, [[1, 2, 3]]]),
    "curve 0: there are no control points": lambda: cj.Curves(np.ones((3, 0, 2))),
    "curve 0: the weights make the denominator zero": lambda: cj.Curves(LOOP, [1, -9, 1, 1]),
    "degree 65 is past the limit of 64": lambda: cj.Curves(np.ones((66, 2))),
    "dimension 0 is outside": lambda: cj.Curves(np.ones((4, 0))),
    "dimension 17 is outside": lambda: cj.Curves.through(np.eye(17)),
    "same number of coordinates": lambda: cj.Curves([[0, 0], [1]]),
    "an entry for each of the 2 curves": lambda: cj.Curves([LOOP, LOOP[:2]], 3),
    "(points, dimension), not (3,)": lambda: cj.Curves([1, 2, 3]),
    "real numbers, not complex128": lambda: cj.Curves([[1j, 0]]),
    "real numbers, not <U1": lambda: cj.Curves([["1", "2"]]),
    "real numbers: float()": lambda: cj.Curves([[None, 0]]),
    "real numbers: int too large": lambda: cj.Curves([[10**400, 0]]),
    "masked values": lambda: cj.Curves(np.ma.masked_equal(LOOP, 7)),
    "weights must have the shape (4,)": lambda: cj.Curves(LOOP, [1, 1]),
    "3 knots do not fit 4 control points": lambda: cj.Curves.nurbs(LOOP, [0, 1, 2]),
    "at least two different": lambda: cj.Curves.through([[1, 1], [1, 1]]),
    "bad path data: invalid number at position 9": lambda: cj.Curves.from_svg_path("M0 0 L1 x"),
    "so it has no parameter 1.5": lambda: CURVE.evaluate([0, 1.5]),
    "so it has no parameter NaN": lambda: CURVE.evaluate(np.nan, 1),
    "derivative must be 0, 1 or 2": lambda: CURVE.evaluate(0, 3),
    "dtype must be float32 or float64": lambda: CURVE.evaluate(0, dtype=int),
    "tolerance must be positive and finite, not -1": lambda: CURVE.flatten(-1),
    "tolerance and spacing exclude": lambda: CURVE.flatten(1, spacing=1),
    "segments must be at least 1": lambda: CURVE.flatten(segments=-2),
    "segments must be a whole number": lambda: CURVE.flatten(segments=2.5),
    "backend must be one of auto, gpu, cpu": lambda: CURVE.flatten(backend="cuda"),
    'strategy must be one of fewest, fastest, not "None"': lambda: CURVE.flatten(strategy=None),
    "too small to prove in f64": lambda: CURVE.flatten(1e-300),
    "limit of 9 vertices": lambda: CURVE.flatten(1e-3, max_vertices=9),
    "points must have the shape (points, 2)": lambda: CURVE.nearest([[1, 2, 3]]),
    "wrong at number 1": lambda: CURVE.nearest([[0, 0], [np.inf, 0]]),
    "takes 2 or 3 coordinates": lambda: cj.Curves([[0], [1]]).flatten().to_shapely(),
    "surface 2: NaN": lambda: cj.Surfaces(with_nan((3, 2, 2, 3), (2, 0, 0, 0))),
    "surface 0: there are no control points": lambda: cj.Surfaces(np.ones((0, 2, 3))),
    "(m, n, 3), not (2, 2, 2)": lambda: cj.Surfaces(np.ones((2, 2, 2))),
    "knots must be a pair": lambda: cj.Surfaces.nurbs(np.ones((2, 2, 3)), [0, 0, 1, 1]),
    "v number 0 is 5.0, outside": lambda: TORUS.evaluate(0, 5),
    "the tolerance 1e-30 is too small": lambda: TORUS.mesh(1e-30),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_bad_input_raises_a_value_error_that_says_why(message):
    with pytest.raises(ValueError) as raised:  # noqa: PT011
        REFUSALS[message]()
    assert message in str(raised.value)


TOO_LARGE = {
    "curves": lambda: cj.Curves(endless(10**13, 4, 2)),
    "patches": lambda: cj.Surfaces(endless(10**13, 4, 4, 3)),
    "knot spans": lambda: cj.Surfaces.nurbs(endless(2000, 2000, 3), [np.arange(2065)] * 2),
    "parameters": lambda: CURVE.evaluate(endless(10**15)),
    "points": lambda: cj.Curves(endless(1000, 1, 1)).evaluate(endless(10**6)),
    "grid": lambda: TORUS.evaluate(endless(10**6), endless(10**6)),
    "queries": lambda: CURVE.nearest(endless(10**15, 2)),
    "segments": lambda: CURVE.flatten(segments=10**30),
    "segments without a limit": lambda: CURVE.flatten(segments=1e13, max_vertices=1e30),
    "spacing": lambda: CURVE.flatten(spacing=1e-300),
    "triangles": lambda: TORUS.mesh(segments=10**6, max_vertices=1e30),
}


@pytest.mark.parametrize("job", TOO_LARGE.values(), ids=TOO_LARGE)
def test_too_large_a_job_is_refused(job):
    with pytest.raises((MemoryError, ValueError), match=r"GB of memory|past the limit"):
        job()


def test_a_job_within_the_limits_is_refused_if_this_process_lacks_the_memory():
    code = """if True:
        import resource, numpy as np, casteljau as cj
        curve, patch = cj.Curves([[0, 0], [1, 2], [2, 0]]), cj.Surfaces(np.eye(3) * [[[1]], [[2]]])
        curve.flatten()
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**29, used + 2**29))
        for job in [
            lambda: cj.Curves(np.zeros((4_000_000, 4, 2))),
            lambda: curve.nearest(np.zeros((10_000_000, 2))),
            lambda: curve.flatten(segments=100_000_000),
            lambda: patch.mesh(segments=5000),
        ]:
            try:
                job()
            except (MemoryError, ValueError) as error:
                print("memory" in str(error))
    """
    assert python(code).split() == ["True"] * 4
