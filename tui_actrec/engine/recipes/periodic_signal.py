"""The signal as the recipe `periodic` prepares it: clipped peaks rebuilt, 25 Hz, smoothed, and cut into segments."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tui_actrec.engine.recipes.features import centred, dot, ratio
from tui_actrec.engine.signal.masks import runs
from tui_actrec.engine.signal.resample import margin_s, resample
from tui_actrec.values.arrays import Floats, Ints, Mask
from tui_actrec.values.sensor import Sensor

RATE_HZ = 25
RESTART_S = 120  # segmentation begins anew at each multiple of this, so that no segment depends on the distant past
REFERENCE = 25  # samples
LONGEST_SHIFT = 2 * REFERENCE
LEAST_CORRELATION = 0.75
SHORTEST_PERIODIC = 100  # samples
_RANGES_G = np.array([2.0, 3.0, 4.0, 6.0, 8.0, 16.0])  # at which sensors clip, within their calibration error
_RANGE_TOLERANCE = 0.05
_LONGEST_PEAK_S = 0.5
_SLOPE_SAMPLES = 2
_STILL_VARIANCE = 1e-9  # below it only the rounding of running sums is left


@dataclass(frozen=True, eq=False)
class Segments:
    """Sample ranges [starts, ends) in time order."""

    starts: Ints
    ends: Ints
    periodic: Mask


def prepared(sensor: Sensor, start: int, end: int) -> Floats:
    """(3, samples) of [start, end), NaN in gaps."""
    margin = 2 + margin_s(RATE_HZ)
    recording = sensor.read(start - margin, end + margin)
    accel = np.column_stack([with_peaks(axis, round(_LONGEST_PEAK_S * sensor.rate_hz)) for axis in recording.accel.T])
    signal = resample(recording.times, accel, sensor.rate_hz, RATE_HZ, start - 1, end + 1).astype(np.float64)
    before, own, after = (signal[:, RATE_HZ + shift : shift - RATE_HZ] for shift in (-1, 0, 1))
    smoothed: Floats = (np.where(np.isnan(before), own, before) + own + np.where(np.isnan(after), own, after)) / 3
    return smoothed


def with_peaks(values: Floats, longest: int) -> Floats:
    """Algorithm 1: where equal values lie at the end of a sensor's range, raise a peak by the slopes around them."""
    firsts, lasts = runs((values[1:] == values[:-1]) & (np.abs(values[1:]) > _RANGES_G[0] * (1 - _RANGE_TOLERANCE)))
    inner = (firsts >= _SLOPE_SAMPLES) & (lasts + _SLOPE_SAMPLES < len(values)) & (lasts - firsts < longest)
    firsts, lasts = firsts[inner], lasts[inner]
    top = values[firsts]
    before, after = (
        (top - values[edge]) / _SLOPE_SAMPLES for edge in (firsts - _SLOPE_SAMPLES, lasts + _SLOPE_SAMPLES)
    )
    at_range = (np.abs(np.abs(top)[:, None] / _RANGES_G - 1) < _RANGE_TOLERANCE).any(axis=1)
    clipped = at_range & (before * top > 0) & (after * top > 0)
    firsts, lasts, before, after = (each[clipped] for each in (firsts, lasts, before, after))
    result, slope, counts = values.copy(), (before + after) / 2, lasts - firsts + 1
    peak = np.repeat(np.arange(len(counts)), counts)
    step = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    result[firsts[peak] + step] += np.sqrt(np.minimum(step, counts[peak] - 1 - step)) * slope[peak]
    even = counts % 2 == 0  # two samples share the top, and the one towards the gentler slope becomes the summit
    result[((firsts + lasts) // 2 + (np.abs(before) > np.abs(after)))[even]] += slope[even]
    return result


def segmented(signal: Floats, piece: int) -> Segments:
    """Periodic stretches whole, and the rest in pieces of `piece` samples. The signal begins at a restart.

    What remains of half a piece or less is in no segment.
    """
    found: list[tuple[int, int, bool]] = []
    for block in range(0, signal.shape[1], RESTART_S * RATE_HZ):
        for first, last in np.transpose(runs(~np.isnan(signal[0, block : block + RESTART_S * RATE_HZ]))) + block:
            reached = first
            for start, end in [*(np.array(periodic_stretches(signal[:, first:last]), int) + first), (last, last)]:
                found += [(at, min(at + piece, start), False) for at in range(reached, start - piece // 2, piece)]
                found += [(start, end, True)] if end > start else []
                reached = end
    starts, ends, periodic = np.array(found, np.intp).reshape(-1, 3).T
    return Segments(starts, ends, periodic.astype(bool))


def periodic_stretches(signal: Floats) -> list[tuple[int, int]]:
    """Algorithm 2 on an unbroken signal: find a shift at which one second repeats, and follow it while it does."""
    if signal.shape[1] < SHORTEST_PERIODIC:
        return []
    shifts, repeats = _best_shifts(signal)
    candidates, windows = np.flatnonzero(repeats), sliding_window_view(signal, REFERENCE, axis=1)
    found, reached = [], 0
    while (index := np.searchsorted(candidates, reached)) < len(candidates):
        start = int(candidates[index])
        shift = int(shifts[start])
        cycles = centred(windows[:, start::shift])
        power = dot(cycles, cycles)
        correlation = ratio(dot(cycles[:, :1], cycles[:, 2:]), np.sqrt(power[:, :1] * power[:, 2:]))
        alike = np.r_[(correlation >= LEAST_CORRELATION).all(axis=0), False]
        reached = start + (1 + int(alike.argmin())) * shift + REFERENCE
        if reached - start >= SHORTEST_PERIODIC:
            found.append((start, reached))
    return found


def _best_shifts(signal: Floats) -> tuple[Ints, Mask]:
    """For each start, the shift with the highest correlation on any axis, and whether all axes repeat at it."""

    def sums(values: Floats) -> Floats:
        running = values.cumsum(axis=-1)
        running[..., REFERENCE:] = running[..., REFERENCE:] - running[..., :-REFERENCE]
        return running[..., REFERENCE - 1 :]

    def shifted(values: Floats) -> Floats:
        """(3, shifts, starts)"""
        return sliding_window_view(values, values.shape[1] - LONGEST_SHIFT, axis=1)[:, REFERENCE:]

    signal = centred(signal)
    total = sums(signal)
    spread = sums(signal * signal) - total * total / REFERENCE
    scale = np.where(spread > _STILL_VARIANCE, 1 / np.sqrt(np.maximum(spread, _STILL_VARIANCE)), 0)
    own = np.s_[:, None, :-LONGEST_SHIFT]
    correlation = sums(signal[own] * shifted(signal))
    correlation -= total[own] / REFERENCE * shifted(total)
    correlation *= shifted(scale)
    correlation *= scale[own]
    best = correlation.max(axis=0).argmax(axis=0)
    return best + REFERENCE, correlation[:, best, np.arange(len(best))].min(axis=0) >= LEAST_CORRELATION
