"""Views of a signal that do not depend on how the sensor was turned, and their correlation."""

import math

import numpy as np

from tui_actrec.engine.signal.resample import read_evenly
from tui_actrec.values.arrays import Floats
from tui_actrec.values.recording import Seconds
from tui_actrec.values.sensor import Sensor

NOISE_G = 0.01
ACTIVE_G = 0.05
_LEVEL_REACH_S = 10


def movement_per_second(seconds: Seconds) -> Floats:
    """In g; NaN without data."""
    x, y, z = seconds.sd[:, :3].T
    movement: Floats = np.sqrt(x * x + y * y + z * z)
    return movement


def level_of(movement: Floats) -> Floats:
    """On a scale on which a shuffle differs from rest as much as a run from a walk."""
    return np.log(movement.astype(float) + NOISE_G)


def changes_of(movement: Floats) -> Floats:
    """Movement against that of the seconds around it. Its level alone would match anybody on the same course."""
    level = level_of(movement)
    return np.nan_to_num(level - moving_mean(level, _LEVEL_REACH_S))


def moving_mean(values: Floats, reach: int) -> Floats:
    """Over `reach` values on either side, leaving out NaN; NaN where the value itself is."""
    known = ~np.isnan(values)
    padded = np.zeros((2, len(values) + 2 * reach + 1))
    padded[:, reach + 1 : reach + 1 + len(values)] = np.where(known, values, 0), known
    running = padded.cumsum(axis=1)
    sums, counts = running[:, 2 * reach + 1 :] - running[:, : len(values)]
    return np.where(known, sums / np.maximum(counts, 1), np.nan)


def shaking(sensor: Sensor, start: float, length_s: int, rate_hz: int, reach_s: float) -> tuple[int, Floats]:
    """The whole second at which it starts, and how far the acceleration is from its mean over `reach_s` each way."""
    first = math.floor(start)
    axes = read_evenly(sensor, rate_hz, first, first + length_s)
    reach = max(round(reach_s * rate_hz), 1)
    squares = np.square([axis - moving_mean(axis, reach) for axis in axes])
    return first, np.sqrt(squares.sum(axis=0))


def sliding_products(short: Floats, long: Floats) -> Floats:
    """Element k is the sum of short[i] * long[i + k], row by row."""
    size = 1 << (long.shape[-1] - 1).bit_length()
    products = np.fft.irfft(np.fft.rfft(long, size) * np.fft.rfft(short, size).conj(), size)
    return products[..., : long.shape[-1] - short.shape[-1] + 1]


def sliding_sums(short: Floats, long: Floats) -> Floats:
    """The six sums that `correlation_from` needs, at each shift, over the values that both have."""
    has_a, has_b = (~np.isnan(short)).astype(float), (~np.isnan(long)).astype(float)
    a, b = np.nan_to_num(short), np.nan_to_num(long)
    return sliding_products(np.array([has_a, a, has_a, a * a, has_a, a]), np.array([has_b, has_b, b, has_b, b * b, b]))


def correlation_from(sums: Floats) -> Floats:
    count, sum_a, sum_b, squares_a, squares_b, products = sums
    count = np.maximum(count, 1)
    spreads = (squares_a - sum_a**2 / count) * (squares_b - sum_b**2 / count)
    correlation: Floats = (products - sum_a * sum_b / count) / np.sqrt(np.maximum(spreads, 1e-9))
    return correlation


def sliding_correlation(short: Floats, long: Floats) -> Floats:
    """Pearson's r at each shift, over the values that both have; 0 where those are few."""
    sums = sliding_sums(short, long)
    return np.where(sums[0] >= len(short) / 8, correlation_from(sums), 0)


def highest_peaks(curve: Floats, count: int, apart: int) -> list[int]:
    """The highest first."""
    left, peaks = curve.copy(), list[int]()
    while len(peaks) < count and left.max() > 0:
        peaks.append(int(np.argmax(left)))
        left[max(peaks[-1] - apart, 0) : peaks[-1] + apart + 1] = 0
    return peaks


def peak_position(curve: Floats, index: int) -> float:
    """The top of the parabola through a peak and its neighbours."""
    if not 0 < index < len(curve) - 1:
        return index
    before, top, after = curve[index - 1 : index + 2].tolist()
    bend = before - 2 * top + after
    return index + (min(max(0.5 * (before - after) / bend, -0.5), 0.5) if bend < 0 else 0.0)
