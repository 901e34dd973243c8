"""Copies of examples as another day or another person might have produced them."""

import numpy as np

from tui_actrec.engine.training.standard.examples import STRETCH, Examples
from tui_actrec.values.arrays import Floats, Ints

STRENGTH_SD = 0.15
AXIS_SD = 0.12
TILT_SD_DEG, HEADING_SD_DEG = 3.0, 12.0


def drawn(examples: Examples, weights: Floats, count: int, random: np.random.Generator) -> Ints:
    """Rows, each about as often as its weight says."""
    edges = np.cumsum(weights) / weights.sum()
    return np.searchsorted(edges, (np.arange(count) + random.random()) / count).clip(max=len(examples) - 1)


def varied_windows(windows: Floats, samples: int, random: np.random.Generator) -> Floats:
    """Faster or slower, stronger or weaker, and a little distorted."""
    count, _axes, wide = windows.shape
    pace = STRETCH ** random.triangular(-1, 0, 1, (count, 1, 1))
    places = ((np.arange(samples) - (samples - 1) / 2) * pace + (wide - 1) / 2).clip(0, wide - 1.001)
    left = places.astype(np.intp)
    part = (places - left).astype(np.float32)
    paced = np.take_along_axis(windows, left, 2) * (1 - part) + np.take_along_axis(windows, left + 1, 2) * part
    gravity = paced.mean(axis=2, keepdims=True)
    distortion = (np.eye(3) + random.normal(0, AXIS_SD, (count, 3, 3))) * random.lognormal(
        0, STRENGTH_SD, (count, 1, 1)
    )
    result: Floats = gravity + distortion.astype(np.float32) @ (paced - gravity)
    return result


def varied_axes(axes: Floats, random: np.random.Generator) -> Floats:
    from scipy.spatial.transform import Rotation

    angles = random.normal(0, (HEADING_SD_DEG, TILT_SD_DEG, TILT_SD_DEG), (len(axes), 3))
    result: Floats = Rotation.from_rotvec(angles, degrees=True).as_matrix().astype(np.float32) @ axes
    return result


def varied_unrest(unrest: Floats, random: np.random.Generator) -> Floats:
    return unrest * random.lognormal(0, 0.3, (len(unrest), 1)).astype(np.float32)
