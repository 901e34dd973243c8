"""When two loggers changed places, given a time in which they must have."""

import math
from collections.abc import Sequence

import numpy as np

from tui_actrec.engine.signal.masks import runs, second_mask
from tui_actrec.values.arrays import Floats
from tui_actrec.values.intervals import Interval, merged, without
from tui_actrec.values.sensor import Sensor

BREAK_S = 20  # nobody changes two loggers over in less
_SEARCHED_S = 86_400
_TURN_DEG = 15  # in a second; walking stays below it
_HANDLING_S = 30  # each way
_NEARLY_AS_MUCH = 0.6
_CROSSED = 0.3


def moment_of_change(pair: Sequence[Sensor], right: float, swapped: float) -> float:
    """Between a time at which they sat rightly and one at which they were swapped, whichever comes first.

    That is when both were off the body, else when each took over the other's tilt, else when both were turned most.
    In doubt the swap is kept short.
    """
    right = min(max(right, swapped - _SEARCHED_S), swapped + _SEARCHED_S)
    start, end = math.floor(min(right, swapped)), math.ceil(max(right, swapped))
    worn = [merged(sensor.stretches, BREAK_S) for sensor in pair]
    both_off = _breaks(merged([*worn[0], *worn[1]]), start, end)
    either_off = [edge for own in worn for edge in _breaks(own, start, end)]
    candidates = both_off or _handlings(pair, worn, start, end) or either_off or [swapped]
    nearest = min(candidates, key=lambda instant: abs(instant - swapped))
    return float(round(nearest))


def _breaks(worn: Sequence[Interval], start: int, end: int) -> list[float]:
    return [edge for off in without([(start, end)], worn) if off[1] - off[0] >= BREAK_S for edge in off]


def _handlings(pair: Sequence[Sensor], worn: Sequence[Sequence[Interval]], start: int, end: int) -> list[float]:
    if end - start <= 2 * _HANDLING_S:
        return []
    tilts = np.stack([sensor.seconds(start, end).mean[:, :3] for sensor in pair])
    turns = np.nan_to_num(_degrees(tilts, np.concatenate([tilts[:, :1], tilts[:, :-1]], axis=1)))
    turns[turns < _TURN_DEG] = 0
    near = np.array([np.convolve(own, np.ones(2 * _HANDLING_S + 1), "same") for own in turns])
    # A logger that is off the body is at hand at any time.
    near[~np.array([second_mask(own, start, end) for own in worn])] = np.inf
    handled = np.nan_to_num(near.min(axis=0), posinf=0)
    moments, amounts, crossings = [], [], []
    for first, last in zip(*runs(handled > 0), strict=True):
        weights = turns[:, first:last].sum(axis=0) + 1e-9
        moments.append(start + float(np.average(np.arange(first, last), weights=weights)))
        amounts.append(handled[first:last].max())
        before, after = tilts[:, first], tilts[:, last - 1]
        if _degrees(before, after[::-1]).sum() < _CROSSED * _degrees(before, after).sum():
            crossings.append(moments[-1])
    least = _NEARLY_AS_MUCH * max(amounts, default=0)
    return crossings or [moment for moment, amount in zip(moments, amounts, strict=True) if amount >= least]


def _degrees(one: Floats, other: Floats) -> Floats:
    angle: Floats = np.degrees(np.arctan2(np.linalg.norm(np.cross(one, other), axis=-1), (one * other).sum(axis=-1)))
    return angle
