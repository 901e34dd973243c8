"""How much somebody moves and how they are tilted, second by second, and where that changes."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tui_actrec.values.arrays import Floats, Times
from tui_actrec.values.intervals import blocks, clipped, merged
from tui_actrec.values.recording import Seconds
from tui_actrec.values.sensor import Sensor

STILL_G = 0.03  # any less movement is equally still
_SIDE_S = 5
_LEVEL_CHANGE, _TILT_CHANGE = 0.4, 0.2  # a factor of 1.5 in movement; about 11 degrees


def level_and_tilt(seconds: Seconds) -> tuple[Floats, Floats]:
    """The logarithm of the magnitude's SD, and the direction of gravity. Neither depends on a single odd second."""
    both = np.column_stack([np.log(np.maximum(seconds.sd[:, 3], STILL_G)), seconds.mean[:, :3]])
    smooth = np.median(sliding_window_view(np.pad(both, ((1, 1), (0, 0)), "edge"), 3, axis=0), axis=-1)
    smooth = np.where(np.isnan(smooth), both, smooth).astype(np.float64)
    return smooth[:, 0], smooth[:, 1:] / np.maximum(np.linalg.norm(smooth[:, 1:], axis=1, keepdims=True), 1e-6)


def changes_between(sensors: Sequence[Sensor], start: int, end: int) -> Times:
    margin = 3 * _SIDE_S
    strength = np.zeros(end - start + 2 * margin)
    for sensor in sensors:
        level, tilt = level_and_tilt(sensor.seconds(start - margin, end + margin))
        means = sliding_window_view(np.c_[level / _LEVEL_CHANGE, tilt / _TILT_CHANGE], _SIDE_S, axis=0).mean(axis=-1)
        inner = slice(_SIDE_S, 1 - _SIDE_S)
        strength[inner] = np.fmax(strength[inner], np.linalg.norm(means[_SIDE_S:] - means[:-_SIDE_S], axis=1))
    highest = sliding_window_view(np.pad(strength, _SIDE_S), 2 * _SIDE_S + 1).argmax(axis=1) == _SIDE_S
    return start + np.flatnonzero((highest & (strength >= 1))[margin:-margin]).astype(np.float64)


def next_change(sensors: Sequence[Sensor], instant: float, direction: int) -> float | None:
    """The nearest change of movement or posture, or end of the data, after (1) or before (-1) the instant."""
    recorded = merged(stretch for sensor in sensors for stretch in sensor.stretches)
    reach = (instant + 1, math.inf) if direction > 0 else (-math.inf, instant - 1)
    for first, last in clipped(recorded, *reach)[::direction]:
        near, far = (first, last)[::direction]
        if near not in reach:
            return near
        for start, end in blocks([(first, last)], 3600)[::direction]:
            found = [time for time in changes_between(sensors, start, end).tolist() if first <= time <= last]
            if found:
                return float(found[::direction][0])
        return far
    return None
