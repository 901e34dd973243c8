"""Views of a signal that do not depend on how the sensor was turned, and their correlation."""

import math

import numpy as np

from tui_actrec.engine.resample import read_evenly
from tui_actrec.values.arrays import Floats
from tui_actrec.values.recording import Seconds
from tui_actrec.values.sensor import Sensor


def movement_per_second(seconds: Seconds) -> Floats:
    """In g; NaN without data."""
    x, y, z = seconds.sd[:, :3].T
    movement: Floats = np.sqrt(x * x + y * y + z * z)
    return movement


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
    """Element k is the sum of short[i] * long[i + k]."""
    size = 1 << (len(long) - 1).bit_length()
    products = np.fft.irfft(np.fft.rfft(long, size) * np.fft.rfft(short, size).conj(), size)
    return products[: len(long) - len(short) + 1]


def sliding_correlation(short: Floats, long: Floats) -> Floats:
    """Pearson's r at each shift, over the values that both have; 0 where those are few."""
    has_short, has_long = (~np.isnan(short)).astype(float), (~np.isnan(long)).astype(float)
    a, b = np.nan_to_num(short), np.nan_to_num(long)
    count = np.maximum(sliding_products(has_short, has_long), 1)
    sum_a, sum_b = sliding_products(a, has_long), sliding_products(has_short, b)
    spread_a = sliding_products(a * a, has_long) - sum_a**2 / count
    spread_b = sliding_products(has_short, b * b) - sum_b**2 / count
    covariance = sliding_products(a, b) - sum_a * sum_b / count
    correlation = covariance / np.sqrt(np.maximum(spread_a * spread_b, 1e-9))
    return np.where(count >= len(short) / 8, correlation, 0)


def peak_position(curve: Floats, index: int) -> float:
    """The top of the parabola through a peak and its neighbours."""
    if not 0 < index < len(curve) - 1:
        return index
    before, top, after = curve[index - 1 : index + 2].tolist()
    bend = before - 2 * top + after
    return index + (min(max(0.5 * (before - after) / bend, -0.5), 0.5) if bend < 0 else 0.0)
