"""When a sensor's wearer took steps."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from tui_actrec.engine.gait.cycles import LEG, TRUNK, Site, find_cycles
from tui_actrec.engine.gait.excerpts import CONTEXT_S, LONGEST_S, RATE_HZ, REACH_S, USUAL_S, Excerpt, moving_excerpts
from tui_actrec.values.arrays import Ints, Times
from tui_actrec.values.intervals import Interval, blocks, merged
from tui_actrec.values.sensor import Sensor

# The positions at which steps can be counted, the best first.
SITES = {
    **dict.fromkeys(("tibia", "ankle", "leg", "knee", "foot", "thigh"), LEG),
    **dict.fromkeys(("hip", "waist", "back", "chest"), TRUNK),
}
LEAST_RATE_HZ = 9.5  # a nominal 10 Hz
_BLOCK_S = 3600
_BATCH = 512  # excerpts
# Padded to one of two lengths in samples, both quick to transform.
_LENGTHS = {USUAL_S: 288, LONGEST_S: 448}


def step_times(sensor: Sensor, intervals: Iterable[Interval]) -> Times:
    """The steps of both legs in the whole seconds that the intervals touch, and maybe some between them."""
    site = SITES[sensor.position]
    near = [part for interval in merged(intervals, 2 * REACH_S) for part in blocks([interval], _BLOCK_S)]
    excerpts = _each_once(excerpt for part in near for excerpt in moving_excerpts(sensor, *part))
    cycles: list[Ints] = [np.empty((3, 0), np.int64)]
    while batch := list(islice(excerpts, _BATCH)):
        cycles += _cycles(batch, site)
    start, middle, period = np.concatenate(cycles, axis=1)
    order = np.lexsort((middle, start))
    middle, period = middle[order], period[order]
    # Where two excerpts meet, both report the cycle at the seam.
    new = np.diff(middle, prepend=middle[:1] - period[:1]) * 2 > period
    middle, period = middle[new], period[new]
    other_leg = (middle - period / 2) if site.on_leg else []
    return np.sort(np.r_[middle, other_leg]) / RATE_HZ


def _each_once(excerpts: Iterable[Excerpt]) -> Iterator[Excerpt]:
    reached = -np.inf
    for excerpt in excerpts:
        if excerpt.start >= reached:
            reached = excerpt.end
            yield excerpt


def _cycles(batch: list[Excerpt], site: Site) -> Iterator[Ints]:
    """Rows of the excerpt's start in seconds, and of the cycle's middle and length in samples."""
    shortest = 0
    for longest, length in _LENGTHS.items():
        group = [excerpt for excerpt in batch if shortest < excerpt.end - excerpt.start <= longest]
        shortest = longest
        if not group:
            continue
        signals = np.empty((len(group), 3, length), np.float32)
        for row, (_start, _end, signal) in zip(signals, group, strict=True):
            row[:, : signal.shape[1]], row[:, signal.shape[1] :] = signal, signal[:, -1:]
        (rows, samples), periods = find_cycles(signals, site)
        start, end = np.array([excerpt[:2] for excerpt in group])[rows].T
        middle, period = (start - CONTEXT_S) * RATE_HZ + samples, periods[rows]
        own = (middle >= start * RATE_HZ) & (middle < end * RATE_HZ + period / 2)
        yield np.array([start, middle, period])[:, own]
