"""Sitting or lying, as a thigh shows it. It is level in both, but only somebody who lies rolls onto their side."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tui_actrec.engine.recipes.standard.frames import MINUTE_S
from tui_actrec.engine.recipes.standard.movement import unit
from tui_actrec.values.arrays import Floats, Ints, Mask
from tui_actrec.values.sensor import Sensor

_LEVEL = np.cos(np.radians(55))  # the upward part of a thigh that carries no weight
_ON_SIDE = np.sin(np.radians(60))
_BLOCK_S, _REACH_MIN = 20, 150
_PER_MINUTE = MINUTE_S // _BLOCK_S
_LEAST_ROLLED_S, _LONG_REST_S = 120, 3600
_ROLL_DEG = 35, 55
_CROSSED_DEG = 15  # a leg that is crossed over the other is raised, and rolls further
_RAISED = np.cos(np.radians((125, 112)))  # a knee this high has the foot on the bed
_TRUST_UNROLLED, _ODDS_UNROLLED, _ODDS_RAISED, _ODDS_IN_BED = 0.1, 0.55, 4.0, 10.0


def lying_odds(sensor: Sensor, first: int, means: Floats, axes: Floats, seat: int) -> tuple[Ints, Floats, Floats]:
    """The seconds in which the thigh is level, how far the networks can tell the two there, and the odds of lying.

    `means` is (3, seconds) and `axes` has one set for each of their minutes. `seat` is the sign of a sitting
    thigh's forward part. People sit far more than they lie awake.
    """
    lean = unit(means.T).reshape(-1, MINUTE_S, 3) @ axes.transpose(0, 2, 1)
    rows = np.flatnonzero(lean[..., 0] < _LEVEL)
    up, forward, sideways = lean.reshape(-1, 3)[rows].T
    roll_deg = np.degrees(np.arctan2(np.abs(sideways), forward * seat))
    rolled = np.interp(roll_deg - _CROSSED_DEG * (up < 0), _ROLL_DEG, (0, 1))
    in_bed = _in_rolling_rest(sensor, first, axes)[rows // MINUTE_S]
    unrolled = np.interp(up, _RAISED, (_ODDS_RAISED, _ODDS_UNROLLED))
    odds = np.where(in_bed, _ODDS_IN_BED, unrolled ** (1 - rolled) * _ODDS_IN_BED**rolled)
    return rows, _TRUST_UNROLLED + (1 - _TRUST_UNROLLED) * rolled, odds


def _in_rolling_rest(sensor: Sensor, first: int, axes: Floats) -> Mask:
    """For the minutes from `first` that have these axes: whether they lie between two rolls of one rest, or in a long
    rest with a roll. People also sit on the bed before and after a nap."""
    reach, count = _REACH_MIN * _PER_MINUTE, len(axes)
    means = sensor.seconds((first - _REACH_MIN) * MINUTE_S, (first + count + _REACH_MIN) * MINUTE_S).mean[:, :3]
    blocks = unit(means.reshape(-1, _BLOCK_S, 3).mean(axis=1))
    around = sliding_window_view(blocks, 2 * reach + _PER_MINUTE, axis=0)[::_PER_MINUTE]
    up, sideways = (axes[:, ::2] @ around).transpose(1, 0, 2)
    lengths, rolls = [], []
    for outwards in (slice(reach + 1, None, -1), slice(reach + 1, None)):
        rest = np.logical_and.accumulate(up[:, outwards] < _LEVEL, axis=1)  # a gap ends it too
        lengths.append(rest.sum(axis=1) * _BLOCK_S)
        rolls.append((rest & (np.abs(sideways[:, outwards]) > _ON_SIDE)).sum(axis=1) * _BLOCK_S)
    long_or_between = (np.add(*lengths) >= _LONG_REST_S) | (np.minimum(*rolls) > 0)
    result: Mask = long_or_between & (np.add(*rolls) >= _LEAST_ROLLED_S)
    return result
