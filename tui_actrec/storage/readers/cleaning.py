"""Leaving out the samples that no logger can have measured."""

from collections.abc import Iterable, Iterator

import numpy as np

from tui_actrec.storage.readers import limits
from tui_actrec.storage.readers.source import Findings
from tui_actrec.values.recording import Recording

ZERO_ROWS = 10  # fewer in a row may be a real free fall


def possible(pieces: Iterable[Recording], findings: Findings, without_spikes: bool) -> Iterator[Recording]:
    first, last = limits.FACE_TIMES
    turning = np.zeros((1, 3), np.float32)
    for piece in filter(len, pieces):
        times, accel, gyro = piece.times, piece.accel, piece.gyro
        if gyro is not None:
            if not np.abs(gyro).max() <= limits.ROTATION_DPS:
                # The acceleration of such a row is sound; the gyroscope keeps its last reading.
                known = (np.abs(gyro) <= limits.ROTATION_DPS).all(axis=1)
                findings.count("gyro_missing", np.count_nonzero(~known))
                gyro = np.concatenate((turning, gyro))[np.maximum.accumulate(known * np.arange(1, len(gyro) + 1))]
                piece = Recording(times, accel, gyro)
            turning = gyro[-1:]
        one_axis, all_axes = _highest_g(findings.range_g) if without_spikes else (limits.ACCELERATION_G,) * 2
        if not (first <= times.min() and times.max() < last and max(accel.max(), -accel.min()) <= all_axes):
            size = np.abs(accel)
            sound = (times >= first) & (times < last) & (size <= limits.ACCELERATION_G).all(axis=1)
            spikes = sound & ((size > one_axis).any(axis=1) | (size > all_axes).all(axis=1))
            findings.count("impossible_rows", np.count_nonzero(~sound))
            findings.count("spikes", np.count_nonzero(spikes))
            piece = piece.take(sound & ~spikes)
        yield piece


def _highest_g(range_g: float | None) -> tuple[float, float]:
    """What one axis can read, and what all three can at once."""
    if not range_g:
        return limits.SPIKE_G
    return (min(max(2 * range_g, 8.0), limits.ACCELERATION_G),) * 2


def without_zero_rows(pieces: Iterable[Recording], findings: Findings, shortest: int = 1) -> Iterator[Recording]:
    """Loggers and exports fill time without data with zeros, which no sensor on earth measures for long."""
    held: Recording | None = None  # zeros that end a piece, and are too few so far
    is_in_run = False
    for piece in filter(len, pieces):
        if held is not None:
            piece, held = Recording.joined([held, piece]), None
        # A long enough run cannot slip between these probes, so sound pieces cost next to nothing.
        probed = piece.accel[::shortest]
        if piece.accel[-1].any() and probed[probed[:, 0] == 0].any(axis=1).all():
            is_in_run = False
            yield piece
            continue
        zero = np.count_nonzero(piece.accel, axis=1) == 0
        edges = np.flatnonzero(np.diff(zero, prepend=False, append=False))
        lengths = edges[1::2] - edges[::2]
        is_long = lengths >= shortest
        is_long[0] |= is_in_run and zero[0]
        is_in_run, end = bool(zero[-1] and is_long[-1]), len(piece)
        if zero[-1] and not is_in_run:
            end = int(edges[-2])
            held = piece.take(slice(end, None))
        zero[zero] = np.repeat(is_long, lengths)
        findings.count("zero_rows", np.count_nonzero(zero))
        if len(kept := piece.take(slice(end)).take(~zero[:end])):
            yield kept
    if held is not None:
        yield held
