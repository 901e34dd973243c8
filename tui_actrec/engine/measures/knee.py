"""The least and greatest knee flexion of each second, and its share in each band of angles."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from tui_actrec.engine.gait.flexion import WornKnee, knee_pair
from tui_actrec.values.arrays import Floats
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.timeline import Timeline

BAND_EDGES_DEG = (0, 15, 30, 60, 90, 120, 180)  # the outer bands also take what lies beyond them


def measure(sensors: Sequence[Sensor], timeline: Timeline) -> dict[str, Floats]:
    pair = knee_pair(sensors)
    if pair is None:
        return {}
    names = ["knee_min", "knee_max", *(f"knee_band_{low}_{high}" for low, high in pairwise(BAND_EDGES_DEG))]
    series = np.full((len(names), len(timeline)), np.nan, np.float32)
    for first, degrees in WornKnee(pair).pieces(timeline.start, timeline.end):
        own = series[:, first - timeline.start :][:, : len(degrees)]
        own[0], own[1] = np.fmin.reduce(degrees, axis=1), np.fmax.reduce(degrees, axis=1)
        below = [np.count_nonzero(degrees < edge, axis=1) for edge in (*BAND_EDGES_DEG[1:-1], np.inf)]
        own[2:] = np.where(below[-1] > 0, np.diff(below, axis=0, prepend=0) / degrees.shape[1], np.nan)
    return dict(zip(names, series, strict=True))
