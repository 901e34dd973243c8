"""What makes each step unlike the one before. Two sensors share it only on one body, and only at the right lag."""

import numpy as np

from tui_actrec.engine.signal.resample import read_evenly
from tui_actrec.engine.sync.signals import moving_mean, sliding_products
from tui_actrec.values.arrays import Floats
from tui_actrec.values.sensor import Sensor

RATE_HZ = 25
_FRAME = 128  # about five seconds, in which the cadence is steady
_BAND_HZ = 0.15, 4.5  # the upper end is within reach of a logger at 12.5 Hz
_FLOOR_G = 0.02
_LARGEST = 3.0  # standard deviations, so that one bump cannot make a match
_CHANCE = 1.9  # neighbouring values are alike, which widens the scores of unrelated signals by this much

_TAPER = np.sin(np.pi * (np.arange(_FRAME) + 0.5) / _FRAME)
_FREQUENCIES = np.fft.rfftfreq(_FRAME, 1 / RATE_HZ)
_GAINS = (_BAND_HZ[0] < _FREQUENCIES) / (1 + (_FREQUENCIES / _BAND_HZ[1]) ** 4)
_GAINS *= _FRAME / np.sqrt(2 * _GAINS @ _GAINS)


def texture(sensor: Sensor, start: int, end: int) -> tuple[Floats, float]:
    """Two rows, of the jolts and of the magnitude, that are 0 without data; and the logarithm of the hardest jolts."""
    axes = read_evenly(sensor, RATE_HZ, start, end)
    change = np.gradient(axes, axis=1)
    jolts = np.log(np.sqrt((change * change).sum(axis=0)) + _FLOOR_G)
    magnitude = np.sqrt((axes * axes).sum(axis=0))
    around = moving_mean(jolts, 2 * RATE_HZ)
    rows = [_whitened(jolts - around), _whitened(magnitude - moving_mean(magnitude, 2 * RATE_HZ))]
    return np.array(rows), float(np.fmax.reduce(around))


def _whitened(values: Floats) -> Floats:
    """Every frequency equally strong. The cadence would otherwise drown the rest, and it fits any step of anybody's."""
    half, known = _FRAME // 2, ~np.isnan(values)
    padded = np.zeros((len(values) // half + 3) * half)
    padded[half : half + len(values)] = np.where(known, values, 0)
    spectra = np.fft.rfft(np.lib.stride_tricks.sliding_window_view(padded, _FRAME)[::half] * _TAPER)
    frames = np.fft.irfft(spectra * (_GAINS / (np.abs(spectra) + 1e-3))) * _TAPER
    joined = (frames[:-1, half:] + frames[1:, :half]).ravel()[: len(values)]
    return np.where(known, joined.clip(-_LARGEST, _LARGEST), 0)


def agreement(short: Floats, long: Floats) -> Floats:
    """At each shift of one texture along another, in standard deviations of chance."""
    products = sliding_products(short, long).sum(axis=0)
    spread = sliding_products(short * short, long * long).sum(axis=0)
    scores: Floats = products / (_CHANCE * np.sqrt(np.maximum(spread, 0) + 10 * RATE_HZ))
    return scores
