"""What one sensor shows, second by second. Raw samples are read only where it moves."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tui_actrec.engine.masks import runs
from tui_actrec.engine.recipes.standard.movement import RATE_HZ, Movement, describe
from tui_actrec.engine.resample import read_evenly
from tui_actrec.values.arrays import Floats, Ints, Mask
from tui_actrec.values.sensor import Sensor

STILL_SD_G = 0.05
_BRIDGE_S = 120  # reading through a shorter pause is cheaper than reading twice
_PIECE_S = 1800


@dataclass(frozen=True, eq=False)
class Overview:
    """From the summaries of each second and its two neighbours."""

    still: Mask
    moving: Mask  # neither of the two without data
    gravity: Floats  # (3, n)
    unrest: Floats  # (2, n) in g: the spread within the seconds, and between their means


def overview(sensor: Sensor, start: int, end: int) -> Overview:
    columns = np.ascontiguousarray(sensor.seconds(start - 1, end + 1).rows[:, :7].T)
    present = ~np.isnan(columns[0])
    columns[:, ~present] = 0
    count = np.maximum(_with_neighbours(present.astype(np.float32)), 1)
    means = columns[:3]
    within = _with_neighbours(np.square(columns[4:7]).sum(axis=0)) / count
    steps = np.square(np.diff(means)).sum(axis=0) * (present[1:] & present[:-1])
    between = (steps[1:] + steps[:-1]) / 4
    moves = within + between >= STILL_SD_G**2
    gravity = _with_neighbours(means) / count
    return Overview(present[1:-1] & ~moves, present[1:-1] & moves, gravity, np.sqrt(np.stack([within, between])))


def _with_neighbours(values: Floats) -> Floats:
    return values[..., :-2] + values[..., 1:-1] + values[..., 2:]


def movements(sensor: Sensor, seconds: Ints, samples: int) -> Iterator[tuple[Ints, Movement]]:
    for found, windows in windows_at(sensor, seconds, samples):
        yield found, describe(windows)


def windows_at(sensor: Sensor, seconds: Ints, samples: int) -> Iterator[tuple[Ints, Floats]]:
    """In pieces: those of the rising seconds that have a window, and their windows as (n, 3, samples).

    A window is centred on its second. Beside a gap it is moved just so far that it fits.
    """
    margin = samples // RATE_HZ + 1
    cuts = np.flatnonzero((np.diff(seconds) > _BRIDGE_S) | (np.diff(seconds // _PIECE_S) > 0)) + 1
    for piece in np.split(seconds, cuts) if len(seconds) else ():
        start = int(piece[0]) - margin
        signal = read_evenly(sensor, RATE_HZ, start, int(piece[-1]) + 1 + margin)
        firsts, ends = runs(~np.isnan(signal[0]))
        long_enough = ends - firsts >= samples
        firsts, ends = firsts[long_enough], ends[long_enough]
        if not len(firsts):
            continue
        offsets = (piece - start) * RATE_HZ
        run = np.searchsorted(ends, offsets, side="right").clip(max=len(ends) - 1)
        found = (firsts[run] < offsets + RATE_HZ) & (ends[run] > offsets)
        begins = np.clip(offsets + (RATE_HZ - samples) // 2, firsts[run], ends[run] - samples)[found]
        if len(begins):
            yield piece[found], sliding_window_view(signal, samples, axis=1).transpose(1, 0, 2)[begins]
