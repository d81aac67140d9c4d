"""Samples, formulas and subprocesses that several test files use."""

import subprocess
import sys
import sysconfig
from math import comb
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "samples"
FONT = Path("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf")
COMMAND = Path(sysconfig.get_path("scripts")) / "casteljau"

LOOP = [[0, 0], [7, 4], [-5, 3], [2, 0]]

# The unit circle as a NURBS of degree 2.
CIRCLE = np.array([[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]])
CIRCLE_WEIGHTS = np.resize([1, np.sqrt(0.5)], 9)
CIRCLE_KNOTS = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]


def torus(centre=0.0):
    """The arguments of `Surfaces.nurbs` for a torus about z, of radii 3 and 1."""
    radii, heights = 3 + CIRCLE[:, 0], np.broadcast_to(CIRCLE[:, 1], (9, 9))
    points = np.dstack([np.outer(CIRCLE[:, 0], radii), np.outer(CIRCLE[:, 1], radii), heights])
    return points + centre, (CIRCLE_KNOTS, CIRCLE_KNOTS), np.outer(CIRCLE_WEIGHTS, CIRCLE_WEIGHTS)


def off_torus(points):
    """The distance of each point from that torus."""
    x, y, z = np.moveaxis(np.asarray(points, float), -1, 0)
    return abs(np.hypot(np.hypot(x, y) - 3, z) - 1)


def bernstein(degree, t):
    """The matrix of the Bernstein polynomials, with a row for each t."""
    t, i = np.asarray(t, float)[:, None], np.arange(degree + 1)
    return np.array([comb(degree, k) for k in i]) * t**i * (1 - t) ** (degree - i)


def command(*arguments, **options):
    """Runs the installed command."""
    line = [COMMAND, *map(str, arguments)]
    return subprocess.run(line, capture_output=True, timeout=200, **options)


def python(code):
    """Runs code in an interpreter of its own, which must end well, and returns what it prints."""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=200)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()
