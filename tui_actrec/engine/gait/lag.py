"""Whether the clocks of thigh and tibia agree: the jolt of a landing reaches both at once."""

from collections.abc import Iterable

import numpy as np

from tui_actrec.engine.gait.axes import smoothed
from tui_actrec.engine.gait.mounting import Pair
from tui_actrec.engine.signal.resample import read_evenly
from tui_actrec.values.arrays import Floats
from tui_actrec.values.sensor import Sensor

_RATE_HZ = 50
_REACH, _TOLERATED = 2 * _RATE_HZ, 4  # samples
_CLEAR_MATCH, _CLEARLY_WORSE = 0.5, 0.7


def clocks_disagree(pair: Pair, times: Iterable[tuple[int, int]]) -> bool:
    """True only if the jolts fit clearly better with a shift of up to two seconds."""
    thigh, tibia = np.concatenate([[_jolts(sensor, *time) for sensor in pair] for time in times], axis=1)
    match = np.correlate(np.pad(tibia, _REACH), thigh) / max(np.linalg.norm(thigh) * np.linalg.norm(tibia), 1e-9)
    unshifted = match[_REACH - _TOLERATED : _REACH + _TOLERATED + 1].max()
    return bool(match.max() > _CLEAR_MATCH and unshifted < _CLEARLY_WORSE * match.max())


def _jolts(sensor: Sensor, start: int, end: int) -> Floats:
    magnitude = np.linalg.norm(read_evenly(sensor, _RATE_HZ, start, end), axis=0)
    change = np.nan_to_num(np.abs(np.diff(magnitude)))
    return smoothed(change, 3) - smoothed(change, _RATE_HZ)
