"""Knee flexion over time, and whether the two clocks agree well enough for it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from tui_actrec.engine.gait.axes import smoothed
from tui_actrec.engine.gait.hinge import Hinge, degrees_of, find_hinge
from tui_actrec.engine.gait.motion import Motion, motion_of, read_six_axes
from tui_actrec.engine.gait.mounting import Mounting, Pair, mountings
from tui_actrec.engine.signal.calibration import DAY_S
from tui_actrec.engine.signal.masks import runs
from tui_actrec.engine.signal.resample import read_evenly
from tui_actrec.values.arrays import Floats
from tui_actrec.values.intervals import blocks
from tui_actrec.values.sensor import Sensor

BLOCK_S = 600
STUDY_RATE_HZ = 50
LEAST_RATE_HZ = 19.0  # a nominal 20 Hz
_SHORTEST_S = 2
_BRIDGING_S = 20  # the gyroscopes alone carry the angle for up to one and a half times this
_MARGIN_S = 36
_TRUST = (0.25, 0.6)  # the length of a bend from which gravity begins to count, and counts fully
_LEAST_TRUST = 1e-3


def knee_pair(sensors: Sequence[Sensor]) -> Pair | None:
    """Thigh and tibia, if both have a gyroscope and are fast enough."""
    return Pair.among([sensor for sensor in sensors if sensor.has_gyro and sensor.rate_hz >= LEAST_RATE_HZ])


def moves_in(pair: Pair, rate_hz: int, start: int, end: int) -> Iterator[tuple[int, tuple[Motion, Motion]]]:
    """Each stretch in which both sensors have all six axes, with the number of its first sample."""
    thigh, tibia = (read_six_axes(sensor, rate_hz, start, end) for sensor in pair)
    for first, last in zip(*runs(np.isfinite(thigh.sum(axis=0) + tibia.sum(axis=0))), strict=True):
        if last - first >= _SHORTEST_S * rate_hz:
            yield int(first), (motion_of(thigh[:, first:last], rate_hz), motion_of(tibia[:, first:last], rate_hz))


def hinge_from(
    pair: Pair, rate_hz: int, times: Iterable[tuple[int, int]], up: Floats, poses: Floats | None = None
) -> Hinge | None:
    return find_hinge([move for time in times for _first, move in moves_in(pair, rate_hz, *time)], up, poses)


def flexion(pair: Pair, hinge: Hinge, rate_hz: int, start: int, end: int) -> Floats:
    """Degrees at start + i / rate_hz, NaN where they are unknown. Ask for up to BLOCK_S at a time."""
    margin = _MARGIN_S * rate_hz
    degrees = np.full((end - start) * rate_hz + 2 * margin, np.nan, np.float32)
    for first, (thigh, tibia) in moves_in(pair, rate_hz, start - _MARGIN_S, end + _MARGIN_S):
        degrees[first : first + thigh.gyro.shape[1]] = _joined(hinge, thigh, tibia)
    return degrees[margin:-margin]


def _joined(hinge: Hinge, thigh: Motion, tibia: Motion) -> Floats:
    """By gravity. While the leg lies on its side, the gyroscopes carry the angle on from before and after."""
    bend = hinge.bend(thigh.gravity, tibia.gravity)
    trust = np.interp(np.abs(bend), _TRUST, (0, 1))
    if trust.min() == 1:
        return degrees_of(bend)
    rate = hinge.thigh.side @ thigh.gyro - hinge.tibia.side @ tibia.gyro
    turned = np.exp(1j * (np.cumsum(rate) - rate / 2) / thigh.rate_hz)
    offset = trust * bend / turned
    real, imaginary = smoothed(np.array([offset.real, offset.imag]), _BRIDGING_S * thigh.rate_hz)
    carried = (real + 1j * imaginary) * turned
    known = (trust > 0) | (np.abs(carried) > _LEAST_TRUST)
    blend = trust * bend + (1 - trust) * carried / np.maximum(np.abs(carried), _LEAST_TRUST)
    return np.where(known, degrees_of(blend), np.nan)


@dataclass(frozen=True, eq=False)
class WornKnee:
    """A knee over days of wear, zeroed on the standing and aligned by the walking that are found in the signal."""

    pair: Pair
    _days: dict[int, list[tuple[Mounting, Hinge]]] = field(default_factory=dict)

    def pieces(self, start: int, end: int) -> Iterator[tuple[int, Floats]]:
        """A first second, and degrees as (seconds, STUDY_RATE_HZ). They do not depend on the range asked for."""
        for low, _high in blocks(self.pair.together(start, end), BLOCK_S):
            block = low - low % BLOCK_S
            for mounting, hinge in self._hinges(low - low % DAY_S):
                own = self.pair.together(max(block, mounting.sure[0]), min(block + BLOCK_S, mounting.sure[1]))
                for first, last in blocks(own, BLOCK_S):
                    if max(first, start) < min(last, end):
                        degrees = flexion(self.pair, hinge, STUDY_RATE_HZ, first, last).reshape(-1, STUDY_RATE_HZ)
                        yield max(first, start), degrees[max(start - first, 0) : end - first]

    def _hinges(self, day: int) -> list[tuple[Mounting, Hinge]]:
        if day not in self._days:
            zeroed = [each for each in mountings(self.pair, day) if each.stood]
            hinges = (hinge_from(self.pair, STUDY_RATE_HZ, each.walks, each.up, each.poses) for each in zeroed)
            self._days[day] = [(each, hinge) for each, hinge in zip(zeroed, hinges, strict=True) if hinge]
        return self._days[day]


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
