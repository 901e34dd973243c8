"""Gravity calibration: an offset and a gain per axis that put a resting sensor on the unit sphere.

Each UTC day is fitted on its own, so that a second's calibration does not depend on what else was asked for.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tui_actrec.values.arrays import Floats
from tui_actrec.values.intervals import Interval, blocks, clipped
from tui_actrec.values.recording import Recording, Seconds
from tui_actrec.values.sensor import Sensor

DAY_S = 86_400
_WINDOW_S = 10
_RESTING_SD_G = 0.013
_REACH_G = 0.3  # each axis must be seen beyond this in both directions
_LARGEST_ERROR_G = 0.01
_LARGEST_CORRECTION = 0.2  # no working sensor is further off, in gain or in g
_CELL_G = 0.1
_LEAST_POSES = 9  # six parameters fit any six poses
_DAMPING = 1e-3


@dataclass(frozen=True)
class Calibration:
    """`Calibration()` changes nothing."""

    gain: tuple[float, ...] = (1.0, 1.0, 1.0)
    offset: tuple[float, ...] = (0.0, 0.0, 0.0)

    def apply(self, accel: Floats) -> Floats:
        """For any array whose last axis is x, y, z."""
        if self == Calibration():
            return accel
        return accel * np.array(self.gain, np.float32) + np.array(self.offset, np.float32)


@dataclass(frozen=True, eq=False)
class CalibratedSensor:
    """Implements values.sensor.Sensor. In `seconds`, the magnitude's columns stay as they were recorded."""

    sensor: Sensor
    calibration: Calibration

    @property
    def position(self) -> str:
        return self.sensor.position

    @property
    def rate_hz(self) -> float:
        return self.sensor.rate_hz

    @property
    def has_gyro(self) -> bool:
        return self.sensor.has_gyro

    @property
    def stretches(self) -> Sequence[Interval]:
        return self.sensor.stretches

    @property
    def off_body(self) -> Sequence[Interval]:
        return self.sensor.off_body

    def read(self, start: float, end: float) -> Recording:
        recording = self.sensor.read(start, end)
        return replace(recording, accel=self.calibration.apply(recording.accel))

    def seconds(self, start: int, end: int) -> Seconds:
        seconds = self.sensor.seconds(start, end)
        if self.calibration == Calibration():
            return seconds
        gain, offset = np.array([*self.calibration.gain, 1], np.float32), (*self.calibration.offset, 0)
        return Seconds(
            start, seconds.rows * np.tile(gain, 4) + np.array([*offset, 0, 0, 0, 0, *offset * 2], np.float32)
        )


def calibration_for(sensor: Sensor, start: int, end: int) -> Calibration:
    """From the whole days that [start, end) touches. Ask within one day to be independent of how time is cut."""
    days = clipped(sensor.stretches, start - start % DAY_S, end + -end % DAY_S)
    poses = [resting_poses(sensor.seconds(*block)) for block in blocks(days, DAY_S // 4)]
    return fit_calibration(np.concatenate(poses)) if poses else Calibration()


def resting_poses(seconds: Seconds) -> Floats:
    """The mean acceleration, as (n, 3), of each ten seconds of the clock in which nothing moved."""
    rows = seconds.rows[-seconds.start % _WINDOW_S :]
    windows = rows[: len(rows) - len(rows) % _WINDOW_S].reshape(-1, _WINDOW_S, Seconds.COLUMNS)
    windows = windows[windows[:, 0, Seconds.SD.start] < _RESTING_SD_G]  # a first look, which saves most of the work
    average = np.full(_WINDOW_S, 1 / _WINDOW_S, np.float32)
    mean = average @ windows
    square = average @ np.square(windows)
    variance = square[:, Seconds.SD] + square[:, Seconds.MEAN] - np.square(mean[:, Seconds.MEAN])
    poses: Floats = mean[(variance[:, :3] < _RESTING_SD_G**2).all(axis=1), :3]
    return poses


def fit_calibration(poses: Floats) -> Calibration:
    """No correction unless the poses surround the origin and the fit explains them."""
    poses = poses[np.abs(np.linalg.norm(poses, axis=1) - 1) < 2 * _LARGEST_CORRECTION]
    if not len(poses) or poses.max(axis=0).min() < _REACH_G or poses.min(axis=0).max() > -_REACH_G:
        return Calibration()
    points = _distinct(poses)
    if len(points) < _LEAST_POSES:
        return Calibration()
    change = np.zeros(6)  # of the gains, then of the offsets
    for _step in range(6):  # Gauss-Newton; the damping leaves alone what the poses do not determine
        corrected = points * (1 + change[:3]) + change[3:]
        length = np.linalg.norm(corrected, axis=1)
        direction = corrected / length[:, None]
        slope = np.hstack([direction * points, direction])
        weighted = slope.T / np.maximum(np.abs(length - 1) / _LARGEST_ERROR_G, 1)
        change -= np.linalg.solve(weighted @ slope + _DAMPING * np.eye(6), weighted @ (length - 1) + _DAMPING * change)
    before, after = _error(points), _error(points * (1 + change[:3]) + change[3:])
    if after >= min(before, _LARGEST_ERROR_G) or np.abs(change).max() > _LARGEST_CORRECTION:
        return Calibration()
    return Calibration(tuple((1 + change[:3]).tolist()), tuple(change[3:].tolist()))


def _distinct(poses: Floats) -> Floats:
    """One mean per pose, so that a night in one position does not outweigh the others."""
    cells = np.rint(poses / _CELL_G).astype(np.int64) @ np.array([1, 100, 10_000])
    _cells, cell, counts = np.unique(cells, return_inverse=True, return_counts=True)
    means: Floats = np.column_stack([np.bincount(cell, axis) for axis in poses.T]) / counts[:, None]
    return means


def _error(points: Floats) -> float:
    return float(np.abs(np.linalg.norm(points, axis=1) - 1).mean())
