"""Summarising samples per second. Plots, synchronisation and wear detection work on these instead of raw data."""

import numpy as np

from tui_actrec.values.arrays import Floats, Times
from tui_actrec.values.recording import Recording, Seconds


def summarise(recording: Recording) -> tuple[Times, Floats]:
    """The whole seconds that hold samples, and a row for each, laid out as in Seconds."""
    if not len(recording):
        return np.empty(0), Seconds.missing(0, 0).rows
    whole = np.floor(recording.times)
    firsts = np.r_[0, np.flatnonzero(whole[1:] != whole[:-1]) + 1]
    counts = np.diff(firsts, append=len(whole))
    channels = np.empty((4, len(whole)), np.float32)
    channels[:3], channels[3] = recording.accel.T, recording.magnitude()
    mean = np.add.reduceat(channels, firsts, axis=1) / counts.astype(np.float32)
    deviations = channels - np.repeat(mean, counts, axis=1)
    np.square(deviations, out=deviations)
    sd = np.sqrt(np.add.reduceat(deviations, firsts, axis=1) / counts.astype(np.float32))
    low, high = np.minimum.reduceat(channels, firsts, axis=1), np.maximum.reduceat(channels, firsts, axis=1)
    return whole[firsts], np.ascontiguousarray(np.concatenate([mean, sd, low, high]).T)


def dense_seconds(recording: Recording, start: int, end: int) -> Seconds:
    result = Seconds.missing(start, end)
    seconds, rows = summarise(recording.between(start, end))
    result.rows[(seconds - start).astype(np.intp)] = rows
    return result
