"""Times evaluation against NumPy, SciPy and geomdl, and prints the table of docs/performance.md.

    pip install ./python scipy geomdl
    python python/benches/compare.py

Each method starts from arrays of control points and ends with an array of points. So construction
and allocation are counted, and so is the basis matrix for NumPy.
"""

import time
from collections.abc import Callable
from math import comb
from typing import Any, NamedTuple

import numpy as np
from geomdl import NURBS, BSpline
from numpy.typing import NDArray
from scipy import interpolate

import casteljau as cj

Array = NDArray[np.float64]
Method = Callable[[], Array]

ROUNDS = 15

# geomdl gets this share of each job, and its time is scaled up.
SHARE = 100

rng = np.random.default_rng(0)


class Job(NamedTuple):
    """Some ways to do one job. Of a library's several, the fastest counts."""

    name: str
    casteljau: Method
    numpy: list[Method]
    scipy: list[Method]
    geomdl: Method
    """It gives the first of the points."""


def basis(degree: int, t: Array) -> Array:
    powers = np.arange(degree + 1)
    binomials = np.array([comb(degree, i) for i in powers], float)
    return binomials * t[:, None] ** powers * (1 - t[:, None]) ** powers[::-1]


def clamped(degree: int) -> list[float]:
    return [0.0] * (degree + 1) + [1.0] * (degree + 1)


def by_geomdl(kind: Any, curves: Array, count: int) -> Array:
    """`curves` are homogeneous if the `kind` is rational."""
    points = []
    for control in curves[: len(curves) // SHARE].tolist():
        curve = kind(normalize_kv=False)
        curve.degree = len(control) - 1
        curve.set_ctrlpts(control)
        curve.knotvector, curve.sample_size = clamped(curve.degree), count
        points.append(curve.evalpts)
    return np.array(points)


def polynomial_methods(t: Array) -> tuple[list[Callable[[Array], Array]], ...]:
    """NumPy's and SciPy's ways to evaluate curves. A transposed view counts as a result."""

    def stacked(curves: Array) -> Array:
        return basis(curves.shape[1] - 1, t) @ curves

    def one_product(curves: Array) -> Array:
        count, order, dimension = curves.shape
        columns = curves.transpose(1, 0, 2).reshape(order, -1)
        return (basis(order - 1, t) @ columns).reshape(len(t), count, dimension).transpose(1, 0, 2)

    def spline(curves: Array) -> Array:
        degree = curves.shape[1] - 1
        return interpolate.BSpline(clamped(degree), curves, degree, axis=1)(t)

    def bernstein(curves: Array) -> Array:
        return interpolate.BPoly(curves.transpose(1, 0, 2)[:, None], [0, 1])(t).transpose(1, 0, 2)

    return [stacked, one_product], [spline, bernstein]


def cubics() -> Job:
    points, t = rng.uniform(0, 1, (100_000, 4, 2)), np.linspace(0, 1, 32)
    numpy, scipy = ([lambda way=way: way(points) for way in ways] for ways in polynomial_methods(t))
    return Job(
        "100,000 plane cubics × 32 points",
        lambda: cj.Curves(points).evaluate(t),
        numpy,
        scipy,
        lambda: by_geomdl(BSpline.Curve, points, len(t)),
    )


def rational() -> Job:
    points, weights = rng.uniform(0, 1, (10_000, 8, 3)), rng.uniform(0.5, 2, (10_000, 8, 1))
    t = np.linspace(0, 1, 32)

    def divided(way: Callable[[Array], Array]) -> Method:
        return lambda: way(points * weights) / way(weights)

    def by_axis() -> Array:
        matrix, rows = basis(7, t), weights[..., 0].T
        return (matrix @ (points.T * rows) / (matrix @ rows)).T

    numpy, scipy = ([divided(way) for way in ways] for ways in polynomial_methods(t))
    return Job(
        "10,000 rational space curves of degree 7 × 32",
        lambda: cj.Curves(points, weights[..., 0]).evaluate(t),
        [*numpy, by_axis],
        scipy,
        lambda: by_geomdl(NURBS.Curve, np.dstack([points * weights, weights]), len(t)),
    )


def grid() -> Job:
    net, t = rng.uniform(0, 1, (4, 4, 3)), np.linspace(0, 1, 1000)

    def product() -> Array:
        matrix = basis(3, t)
        return (matrix @ (matrix @ net).reshape(4, -1)).reshape(1, len(t), len(t), 3)

    def spline() -> Array:
        rows = interpolate.BSpline(clamped(3), net, 3, axis=1)(t)
        return interpolate.BSpline(clamped(3), rows, 3)(t)[None]

    def geomdl() -> Array:
        surface = BSpline.Surface(normalize_kv=False)
        surface.degree_u = surface.degree_v = 3
        surface.ctrlpts2d = net.tolist()
        surface.knotvector_u = surface.knotvector_v = clamped(3)
        surface.sample_size_u, surface.sample_size_v = len(t) // SHARE, len(t)
        surface.evaluate(stop_u=t[len(t) // SHARE - 1])
        return np.array(surface.evalpts)

    name = "A bicubic patch at 1000 × 1000"
    return Job(name, lambda: cj.Surfaces(net).evaluate(t, t), [product], [spline], geomdl)


def seconds(method: Method) -> float:
    start = time.perf_counter()
    method()
    return time.perf_counter() - start


def row(job: Job) -> str:
    """Checks that all methods agree, and times them in turn."""
    expected = job.casteljau().ravel()
    methods = [job.casteljau, *job.numpy, *job.scipy]
    for method in [*methods, job.geomdl]:
        found = method().ravel()
        assert len(found) * (SHARE if method is job.geomdl else 1) == len(expected)
        assert np.allclose(found, expected[: len(found)])
    ours, *others = np.median([[seconds(it) for it in methods] for _ in range(ROUNDS)], axis=0)
    geomdl = SHARE * min(seconds(job.geomdl) for _ in range(3))
    best = min(others[: len(job.numpy)]), min(others[len(job.numpy) :]), geomdl
    cells = [f"{1e3 * other:,.1f} ms ({other / ours:,.1f})" for other in best]
    return f"| {job.name} | {1e3 * ours:.1f} ms | {' | '.join(cells)} |"


if __name__ == "__main__":
    print("| Job | casteljau | NumPy | SciPy | geomdl |\n| --- | --- | --- | --- | --- |")
    for make in (cubics, rational, grid):
        print(row(make()), flush=True)
