"""Stored models depend on these numbers. A change that moves them needs a new version of the recipe."""

import json
from pathlib import Path

import numpy as np
import pytest

from tui_actrec.engine.recipes import RECIPES, moveit, periodic, screened
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.values.recording import Recording

START = 1_700_000_400
GOLDEN = Path(__file__).with_name("features_version_1.json")


def sensor():
    """A minute at an uneven 100 Hz, without random numbers: a clipped gait, then a slow sweep."""
    index = np.arange(6000)
    times = index / 100 + 0.002 * np.sin(index)
    phase = np.where(times < 30, 2 * np.pi * 1.8 * times, 0.3 * times**2)[:, None]
    accel = [0.2, 0.9, -0.3] + [0.5, 1.4, 0.3] * np.sin(phase + np.array([0, 1, 2])) + 0.1 * np.sin(3 * phase)
    accel += 0.02 * np.sin(index[:, None] ** 2 % 1009 + np.array([0, 2, 4]))
    return ArraySensor("hip", Recording(START + times, accel.clip(-2, 2).astype(np.float32)))


def features_of(recipe):
    if recipe == "periodic":
        found = periodic.SegmentedSignal.around(sensor(), START, START + 60, 80)
        names, rows = periodic.FEATURES, found.describe(found.segments.starts, found.segments.ends)[[0, -2]]
    else:
        parameters = moveit.Parameters(6, 0.5, 0.1) if recipe == "moveit" else screened.Parameters(2, 0.5)
        windows, _which = parameters.grid.read(sensor(), (START + np.array([10, 45])) * parameters.grid.rate_hz)
        names = moveit.FEATURES if recipe == "moveit" else screened.FEATURES
        rows = (parameters.describe if recipe == "moveit" else screened.describe)(windows)[0]
    return dict(zip(names, rows.T.tolist(), strict=True))


@pytest.mark.parametrize("recipe", ["moveit", "periodic", "screened"])
def test_the_features_of_version_1(recipe):
    assert RECIPES[recipe].version == 1
    wanted = json.loads(GOLDEN.read_text())[recipe]
    assert features_of(recipe) == {name: pytest.approx(row, rel=1e-4, abs=1e-6) for name, row in wanted.items()}
