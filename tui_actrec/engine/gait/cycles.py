"""Finding the cycles of gait by adaptive template matching, for many excerpts at once.

Every excerpt gets its own template, which is how the template follows the gait. All three axes are matched
together, so nothing depends on which way round the sensor sits.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.fft import irfft, rfft, rfftfreq
from numpy.typing import NDArray

from tui_actrec.engine.gait.excerpts import RATE_HZ
from tui_actrec.values.arrays import Floats, Ints, Mask
from tui_actrec.values.intervals import Interval

_Spectra: TypeAlias = NDArray[np.complexfloating[Any, Any]]

MATCH = 0.4  # a normalised cross-correlation above this is a cycle
GOOD_MATCH = 0.6  # a cycle below this changes the template
_UPTAKE = 0.1
_LOW_HZ = 0.35
# Autocorrelation at one cycle. Gentle movement must be regular to be gait; on stairs, strong movement seldom is.
_REGULAR, _IRREGULAR = 0.35, 0.05
_VIGOROUS_G = 0.45
_SPIKE, _SPIKE_G = 2.5, 0.8  # larger than this many standard deviations, and than this many g
_HUMP = 0.2  # of a cycle: the standard deviation of the smoothing
_APART = 0.6  # of a cycle: the least distance between two
_WEAKEST = 0.2  # of a full cycle's strength; first and last steps are weak
_HUMP_RANK, _MATCH_RANK = 1, 2
_LONGEST_PAUSE = 1.7  # in cycles, within one walk
_LEAST_CYCLES, _LEAST_MATCHES = 3, 2  # in one walk


@dataclass(frozen=True)
class Site:
    """How gait shows at a part of the body."""

    on_leg: bool  # a leg repeats with every stride, the trunk with every step
    high_hz: float
    gentle_s: Interval  # how long a cycle can be
    vigorous_s: Interval
    shorter_share: float  # a shorter cycle is preferred if it repeats this well, compared with the best
    least_g: float  # root mean square over a cycle
    brisk_g: float  # from here on, gait need not be regular


LEG = Site(True, 3.5, (0.75, 2.8), (0.5, 1.6), 0.8, 0.07, 0.14)
TRUNK = Site(False, 2.5, (0.35, 1.2), (0.25, 0.8), 0.4, 0.015, 0.04)


class Cycles(NamedTuple):
    """Sorted by row, then by sample."""

    rows: Ints
    samples: Ints

    def where(self, keep: Mask) -> "Cycles":
        return Cycles(self.rows[keep], self.samples[keep])


def find_cycles(signals: Floats, site: Site) -> tuple[Cycles, Ints]:
    """The cycles in (excerpts, 3, samples), and for each excerpt the length of a cycle in samples."""
    signals = _without_spikes(signals) if site.on_leg else np.sqrt(_power(signals))[:, None]
    spectra = _band_passed(signals, site.high_hz)
    period, repeats = _period(spectra, site)
    energy = _sum_per_cycle(_power(irfft(spectra)), period)
    strong = (energy > site.least_g**2 * period[:, None]) & repeats[:, None]

    swell = _smoothed(_transformed(_pan_tompkins(signals)) if site.on_leg else spectra[:, 0], period)
    humps = _peaks(swell, strong & (swell > _WEAKEST * swell.max(axis=1, keepdims=True)), period)
    template = _mean_cycle(spectra, humps, period)
    cycles, match = _matches(spectra, template, energy, strong, period)
    rank = np.zeros(energy.shape, np.float32)
    rank[humps], rank[cycles] = _HUMP_RANK, _MATCH_RANK

    poor = cycles.where(match < GOOD_MATCH)
    rows, renumbered, counts = np.unique(poor.rows, return_inverse=True, return_counts=True)
    kept = ((1 - _UPTAKE) ** counts).astype(np.float32)[:, None, None]
    taken_in = _mean_cycle(spectra[rows], Cycles(renumbered, poor.samples), period[rows])
    template = kept * template[rows] + (1 - kept) * taken_in
    again, match = _matches(spectra[rows], template, energy[rows], strong[rows], period[rows])
    rank[rows[again.rows], again.samples] = _MATCH_RANK
    return _walks(rank, period), period


def _power(signals: Floats) -> Floats:
    power: Floats = np.einsum("ran,ran->rn", signals, signals)
    return power


def _transformed(signals: Floats) -> _Spectra:
    """The same as `rfft`, which only stays in single precision, at twice the speed, if it is asked to scale."""
    spectra: _Spectra = rfft(signals, norm="forward")
    spectra *= signals.shape[-1]
    return spectra


def _without_spikes(signals: Floats) -> Floats:
    """A slow logger catches the shock of one landing and misses the next, so shocks must not count for much."""
    movement: Floats = signals - signals.mean(axis=2, keepdims=True)
    power = _power(movement)
    limit = np.maximum(_SPIKE**2 * power.mean(axis=1, keepdims=True), _SPIKE_G**2)
    movement *= np.sqrt(limit / np.maximum(power, limit))[:, None]
    return movement


def _band_passed(signals: Floats, high_hz: float) -> _Spectra:
    length = signals.shape[-1]
    # The transform joins the end to the beginning, where a change of posture would be a jolt.
    ramp = np.linspace(0, 1, length, dtype=np.float32)
    level = signals - (signals[..., -1:] - signals[..., :1]) * ramp
    hz = rfftfreq(length, 1 / RATE_HZ)
    gain = (1 - np.exp(-((hz / _LOW_HZ) ** 4))) / np.sqrt(1 + (hz / high_hz) ** 4)
    spectra: _Spectra = _transformed(level) * gain.astype(np.float32)
    return spectra


def _period(spectra: _Spectra, site: Site) -> tuple[Ints, Mask]:
    """The lag at which each excerpt repeats, and whether it does."""
    correlation = irfft(_power(spectra.real) + _power(spectra.imag))
    lags = np.arange(1, round(site.gentle_s[1] * RATE_HZ) + 1)
    whole = np.maximum(correlation[:, :1], 1e-9)
    before, at, after = (correlation[:, lags + shift] / whole for shift in (-1, 0, 1))
    strength = np.sqrt(whole / correlation.shape[1])
    limits = np.where(strength > _VIGOROUS_G, site.vigorous_s, site.gentle_s) * RATE_HZ
    allowed = (lags >= limits[:, :1]) & (lags <= limits[:, 1:])
    # The top of a parabola, since the true lag lies between two samples.
    top = at + np.square(after - before) / (8 * np.maximum(2 * at - before - after, 1e-6))
    height = np.where((at > before) & (at >= after) & allowed, top, 0)
    best = height.max(axis=1, keepdims=True)
    repeats = best >= np.where(strength > site.brisk_g, _IRREGULAR, _REGULAR)
    return lags[(height >= site.shorter_share * best).argmax(axis=1)], repeats[:, 0]


def _sum_per_cycle(power: Floats, period: Ints) -> Floats:
    """Over the cycle around each sample; zero where that does not fit."""
    sums, result = np.cumsum(power, axis=1), np.zeros_like(power)
    for length in np.flatnonzero(np.bincount(period)).tolist():
        rows, first = period == length, length // 2 + 1
        result[rows, first : first + power.shape[1] - length] = sums[rows, length:] - sums[rows, :-length]
    return result


def _pan_tompkins(signals: Floats) -> Floats:
    """Differentiated and rectified: high while the leg swings and lands."""
    return np.sqrt(_power(np.diff(signals, prepend=signals[..., :1])))


def _smoothed(spectra: _Spectra, period: Ints) -> Floats:
    """So that one hump is left of each cycle."""
    per_sample = rfftfreq(2 * (spectra.shape[-1] - 1)).astype(np.float32)
    return irfft(spectra * np.exp(-2 * np.square(np.pi * _HUMP * period[:, None].astype(np.float32) * per_sample)))


def _peaks(score: Floats, allowed: Mask, period: Ints) -> Cycles:
    """The local maxima that have no higher one within most of a cycle."""
    inner = score[:, 1:-1]
    rows, samples = np.nonzero((inner > score[:, :-2]) & (inner >= score[:, 2:]) & allowed[:, 1:-1])
    samples += 1
    height, keep = score[rows, samples], np.ones(len(rows), bool)
    place, reach = rows * 2 * score.shape[1] + samples, period[rows] * _APART
    for shift in range(1, len(rows)):
        near = place[shift:] - place[:-shift] < reach[shift:]
        if not near.any():
            break
        rising = height[shift:] > height[:-shift]
        keep[:-shift] &= ~(near & rising)
        keep[shift:] &= ~(near & ~rising)
    return Cycles(rows, samples).where(keep)


def _mean_cycle(spectra: _Spectra, cycles: Cycles, period: Ints) -> Floats:
    """Its middle is at sample 0, and its first half wraps round to the end."""
    length = 2 * (spectra.shape[-1] - 1)
    marks = np.zeros((len(spectra), length), np.float32)
    marks[cycles] = 1 / np.bincount(cycles.rows)[cycles.rows]
    before, after = period // 2, (period + 1) // 2
    inside = (np.arange(length) < after[:, None]) | (np.arange(length) >= length - before[:, None])
    template: Floats = irfft(spectra * _transformed(marks).conj()[:, None]) * inside[:, None]
    return template


def _matches(spectra: _Spectra, template: Floats, energy: Floats, strong: Mask, period: Ints) -> tuple[Cycles, Floats]:
    product = irfft((spectra * _transformed(template).conj()).sum(axis=1))
    own = _power(template).sum(axis=1, keepdims=True)
    match = product / np.sqrt(np.maximum(energy * own, 1e-12))
    cycles = _peaks(product, strong & (match > MATCH) & (product > _WEAKEST * own), period)
    return cycles, match[cycles]


def _walks(rank: Floats, period: Ints) -> Cycles:
    """The matches, and the humps that fill their gaps, such as a first step. A few jolts do not make a walk."""
    cycles = _peaks(rank, rank > 0, period)
    pause = np.diff(cycles.samples, prepend=0) > _LONGEST_PAUSE * period[cycles.rows]
    walk = np.cumsum(pause | (np.diff(cycles.rows, prepend=-1) > 0))
    enough = (np.bincount(walk) >= _LEAST_CYCLES) & (np.bincount(walk, rank[cycles] == _MATCH_RANK) >= _LEAST_MATCHES)
    return cycles.where(enough[walk])
