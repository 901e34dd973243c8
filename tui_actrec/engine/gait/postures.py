"""Lying, sitting, standing and walking from the tilt of thigh and tibia."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.gait.axes import Axes, main_direction, smoothed, unit
from tui_actrec.engine.gait.mounting import Mounting, Pair
from tui_actrec.engine.signal.masks import runs
from tui_actrec.engine.signal.resample import read_evenly
from tui_actrec.values.arrays import Floats, Ints, Mask
from tui_actrec.values.sensor import Sensor

POSTURES = ("standing", "sitting", "lying", "walking")
STANDING, SITTING, LYING, WALKING, UNDEFINED = range(5)
FIRST_THRESHOLD_G = 0.5
LOWEST_THRESHOLD_G = 0.15

_VERTICAL, _HORIZONTAL, _SIDEWAYS = range(3)
# The thigh chooses the row, the tibia the column. Walking is told from standing afterwards.
_TABLE = np.array([
    [STANDING, UNDEFINED, LYING],
    [SITTING, LYING, LYING],
    [LYING, LYING, LYING],
])  # fmt: skip
_RATE_HZ = 20
_GRAVITY_HZ = 0.2
_SETTLING_S = 30
_LIMIT = math.radians(45)
_LEVEL = math.sin(math.radians(30))
_ROUGHLY_FORWARD = 1 / math.tan(math.radians(65))
_LEAST_SEATED = 30  # still seconds
_ADAPTING_S = 30
_RELENTING_S = 5


@dataclass(frozen=True, eq=False)
class Tilts:
    """For each second."""

    posture: Ints  # never WALKING
    majority: Floats  # the share of the samples that agree; 0 without data
    area_g: Floats  # the signal magnitude area of all six axes


def leg_axes(pair: Pair, mounting: Mounting) -> list[Axes]:
    """A walking leg is shaken forward and backward more than to the side."""
    found = []
    for sensor, up in zip(pair, mounting.up, strict=True):
        shaking = np.concatenate([_parted(sensor, *walk)[1] for walk in mounting.walks], axis=1)
        shaking = np.nan_to_num(shaking)
        found.append(Axes(up, np.cross(up, main_direction(shaking + smoothed(shaking, 3), up))))
    return [_seated(found[0], mounting), found[1]]


def _seated(thigh: Axes, mounting: Mounting) -> Axes:
    """Sitting shows the thigh's forward direction better than walking does, if the two roughly agree."""
    thigh_up, tibia_up = np.einsum("sa,san->sn", mounting.up, mounting.poses)
    poses = mounting.poses[0]
    forward = np.abs(thigh.along @ poses) > _ROUGHLY_FORWARD * np.abs(thigh.side @ poses)
    seated = (np.abs(thigh_up) < _LEVEL) & (tibia_up > math.cos(_LIMIT)) & forward
    if seated.sum() < _LEAST_SEATED:
        return thigh
    return Axes(thigh.up, np.cross(thigh.up, main_direction(poses[:, seated], thigh.up)))


def tilts(pair: Pair, axes: Sequence[Axes], start: int, end: int) -> Tilts:
    gravity, movement = zip(*(_parted(sensor, start, end) for sensor in pair), strict=True)
    thigh, tibia = map(_attitude, gravity, axes)
    known = ~np.isnan(gravity[0][0] + gravity[1][0])
    cells = np.arange(len(known)) // _RATE_HZ * (UNDEFINED + 1) + _TABLE[thigh, tibia]
    votes = np.bincount(cells[known], minlength=(end - start) * (UNDEFINED + 1)).reshape(end - start, -1)
    samples = np.maximum(votes.sum(axis=1), 1)
    area = np.nan_to_num(_area(movement)).reshape(-1, _RATE_HZ).sum(axis=1) / samples
    return Tilts(votes.argmax(axis=1), votes.max(axis=1) / samples, area)


def mean_area_g(pair: Pair, start: int, end: int) -> float:
    return float(np.nanmean(_area(_parted(sensor, start, end)[1] for sensor in pair)))


def walking_seconds(upright: Mask, area_g: Floats, first_threshold_g: float) -> Mask:
    """The threshold becomes half the mean of each 30 s of walking.

    After a run that would hide all walking for good, so a raised threshold gives way to steady, gentler movement.
    """
    walking, threshold = np.zeros(len(upright), bool), first_threshold_g
    recent: list[float] = []
    missed: list[int] = []
    candidates = np.flatnonzero(upright & (area_g > LOWEST_THRESHOLD_G))
    for second, area in zip(candidates.tolist(), area_g[candidates].tolist(), strict=True):
        if area > threshold:
            walking[second] = True
            recent.append(area)
            if len(recent) == _ADAPTING_S:
                threshold, recent = sum(recent) / _ADAPTING_S / 2, []
        elif area > first_threshold_g:
            missed = [*missed, second] if missed[-1:] == [second - 1] else [second]
            if len(missed) == _RELENTING_S:
                walking[missed], threshold, recent, missed = True, first_threshold_g, [], []
    return walking


def _area(movements: Iterable[Floats]) -> Floats:
    area: Floats = np.sum([np.abs(each).sum(axis=0) for each in movements], axis=0)
    return area


def _parted(sensor: Sensor, start: int, end: int) -> tuple[Floats, Floats]:
    """Gravity and movement, each (3, samples). The filter runs both ways, so changes of posture are not delayed."""
    from scipy.signal import ellip, sosfiltfilt

    signal = read_evenly(sensor, _RATE_HZ, start - _SETTLING_S, end + _SETTLING_S)
    low_pass = ellip(3, 0.01, 100, _GRAVITY_HZ, fs=_RATE_HZ, output="sos")
    gravity = np.full_like(signal, np.nan)
    for first, last in zip(*runs(~np.isnan(signal[0])), strict=True):
        padding = min(last - first - 1, 5 * _RATE_HZ)
        gravity[:, first:last] = sosfiltfilt(low_pass, signal[:, first:last], padtype="even", padlen=padding)
    inner = slice(_SETTLING_S * _RATE_HZ, -_SETTLING_S * _RATE_HZ)
    return gravity[:, inner], (signal - gravity)[:, inner]


def _attitude(gravity: Floats, axes: Axes) -> Ints:
    up, along, side = np.array([axes.up, axes.along, axes.side], np.float32) @ unit(gravity)
    in_plane = np.where(np.abs(along) > up * math.tan(_LIMIT), _HORIZONTAL, _VERTICAL)
    return np.where(np.abs(side) > math.sin(_LIMIT), _SIDEWAYS, in_plane)
