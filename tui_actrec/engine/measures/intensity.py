"""ENMO and MAD in g, per calibrated sensor, over epochs of five seconds."""

from collections.abc import Sequence

import numpy as np

from tui_actrec.engine.signal.calibration import calibrated
from tui_actrec.values.arrays import Floats, Times
from tui_actrec.values.intervals import blocks, clipped
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.timeline import Timeline

EPOCH_S = 5
_BLOCK_S = 3600  # a multiple of the epoch, and small enough for the processor's cache


def measure(sensors: Sequence[Sensor], timeline: Timeline) -> dict[str, Floats]:
    series: dict[str, Floats] = {}
    for sensor in sensors:
        series[f"enmo.{sensor.position}"], series[f"mad.{sensor.position}"] = intensity(
            sensor, timeline.start, timeline.end
        )
    return series


def intensity(sensor: Sensor, start: int, end: int) -> Floats:
    """ENMO and MAD as (2, seconds). A second has the value of its epoch, or NaN if it holds no sample.

    Epochs lie on multiples of five seconds of absolute time and are always read whole, so the values do not depend
    on how time is cut into calls.
    """
    first, last = _whole_epochs(start, end)
    result = np.full((2, last - first), np.nan, np.float32)
    # A stretch ends on its last sample, which may be the first of a new epoch.
    near = [(low, high + 1) for low, high in sensor.stretches if high >= first and low < last]
    sensor = calibrated(sensor)
    for block in blocks(clipped(near, first, last), _BLOCK_S):
        low, high = _whole_epochs(*block)
        recording = sensor.read(low, high)
        result[:, low - first : high - first] = _per_second(recording.times, recording.magnitude(), low, high)
    return result[:, start - first : end - first]


def _whole_epochs(start: int, end: int) -> tuple[int, int]:
    return start - start % EPOCH_S, end + -end % EPOCH_S


def _per_second(times: Times, magnitude: Floats, start: int, end: int) -> Floats:
    second_edges = np.searchsorted(times, np.arange(start, end + 1, dtype=np.float64))
    edges = second_edges[::EPOCH_S]
    filled = edges[1:] > edges[:-1]
    epochs = np.full((2, len(filled)), np.nan, np.float32)
    if filled.any():
        firsts, counts = edges[:-1][filled], np.diff(edges)[filled]
        above = magnitude - np.float32(1)
        mean = np.add.reduceat(above, firsts) / counts.astype(np.float32)
        epochs[0, filled] = np.add.reduceat(np.maximum(above, 0), firsts) / counts
        above -= np.repeat(mean, counts)
        epochs[1, filled] = np.add.reduceat(np.abs(above, out=above), firsts) / counts
    seconds = np.repeat(epochs, EPOCH_S, axis=1)
    seconds[:, second_edges[1:] == second_edges[:-1]] = np.nan
    return seconds
