import json
import os

import numpy as np
import pytest

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture
def rng():
    return np.random.default_rng(16)


@pytest.fixture
def plate(tmp_path):
    """A JSON file of a 4 × 4 square, trimmed to have a 2 × 2 hole."""

    def square(low, high):
        corners = [[low, low], [high, low], [high, high], [low, high], [low, low]]
        return [{"points": corners[side : side + 2]} for side in range(4)]

    points = [[[0, 0, 0], [0, 4, 0]], [[4, 0, 0], [4, 4, 0]]]
    surface = {"name": "plate", "points": points, "trims": [square(0, 1), square(0.25, 0.75)]}
    (tmp_path / "plate.json").write_text(json.dumps({"surfaces": [surface]}))
    return tmp_path / "plate.json"
