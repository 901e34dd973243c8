"""From about a second to a few hundredths, in the raw signal around the moments that matched best."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tui_actrec.engine.sync.coarse import Piece
from tui_actrec.engine.sync.signals import moving_mean, peak_position, shaking, sliding_correlation
from tui_actrec.values.arrays import Floats
from tui_actrec.values.clocks import Correction
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.sync import Event

_RATE_HZ = 25
_WINDOWS = 64
_WINDOW_S = 36
_REACH_S = 1.2  # from the coarse line
_TRUST_S = 0.7  # the starts and stops are seldom further off
_HALF_STEP_S = 0.2
_SHIFTS = np.arange(-_REACH_S, _REACH_S + 0.01, 0.02)
_MOST_MISSED_DRIFT = 60e-6
_FLOOR_G = 0.03
_ALIKE = 0.2  # about a fifth in vigour


@dataclass(frozen=True, eq=False)
class _Curve:
    time: float
    lags: Floats
    correlation: Floats
    vigour: tuple[float, float]


def refine(reference: Sensor, other: Sensor, line: Correction, pieces: Sequence[Piece]) -> tuple[list[Event], float]:
    """The lags of single windows, and how far they may all be off together.

    One window can match a whole step off. The cadence differs between windows, so that only the right lag is
    favoured by all of them together.
    """
    curves = [_curve(reference, other, line, moment) for moment in _spread_moments(pieces)]
    if not curves:
        return [], 0.0
    times = np.array([curve.time for curve in curves])
    along = (times - times.mean()) / max(np.ptp(times), 1)
    steps = min(int(np.ptp(times) * _MOST_MISSED_DRIFT / 0.04), 25)
    tilts = np.arange(-steps, steps + 1) * 0.04  # how much further the lag moves from first to last than on the line
    votes = np.zeros((len(tilts), len(_SHIFTS)))
    for curve, share in zip(curves, along, strict=True):
        tried = line.offset_at(curve.time) + tilts[:, None] * share + _SHIFTS
        votes += np.interp(tried, curve.lags, curve.correlation)
    votes = (votes - votes.min()) * np.exp(-0.5 * (_SHIFTS / _TRUST_S) ** 2)
    tilt, shift = np.unravel_index(np.argmax(votes), votes.shape)
    events = [
        _peak_near(curve, line.offset_at(curve.time) + tilts[tilt] * share + _SHIFTS[shift])
        for curve, share in zip(curves, along, strict=True)
    ]
    fitting = _SHIFTS[votes[tilt] >= 0.85 * votes.max()]
    # Where neighbouring steps fit about equally, take the middle of them instead of guessing one.
    undecided = np.ptp(fitting) > 2 * _HALF_STEP_S
    middle_s = float(fitting.mean() - _SHIFTS[shift]) if undecided else 0.0
    doubt_s = float(np.abs(fitting - fitting.mean()).max()) if undecided else 0.0
    return [replace(event, lag_s=event.lag_s + middle_s) for event in events if event], doubt_s


def _spread_moments(pieces: Sequence[Piece]) -> list[float]:
    chosen = [pieces[index] for index in np.unique(np.linspace(0, len(pieces) - 1, _WINDOWS).round().astype(int))]
    return sorted(moment for piece in chosen for moment in piece.moments[: max(_WINDOWS // len(chosen), 1)])


def drift_of(movements: Sequence[Event]) -> float:
    """The slope of the lags, from pairs of like movements.

    The delay between two parts of a body depends on the activity by a tenth of a second, which a plain fit takes for
    drift wherever the activities are not spread evenly.
    """
    times, lags, *traits = np.array([(each.time, each.lag_s, 2 * each.strength, *each.vigour) for each in movements]).T
    first, second = np.nonzero(times[:, None] < times)
    apart = times[second] - times[first]
    unlike = sum(np.square(trait[second] - trait[first]) for trait in traits) / _ALIKE**2
    slopes = (lags[second] - lags[first]) / apart
    order = np.argsort(slopes, kind="stable")
    weights = np.cumsum((apart / (1 + unlike) ** 2)[order])
    return float(slopes[order][np.searchsorted(weights, weights[-1] / 2)])


def _curve(reference: Sensor, other: Sensor, line: Correction, moment: float) -> _Curve:
    start, own, own_vigour = _texture(reference, moment - _WINDOW_S / 2, _WINDOW_S)
    other_start, theirs, vigour = _texture(other, line.to_sensor(float(start)) - 2, _WINDOW_S + 5)
    correlation = sliding_correlation(own, theirs)
    lags = other_start - start + np.arange(len(correlation)) / _RATE_HZ
    return _Curve(moment, lags, correlation, (own_vigour, vigour))


def _texture(sensor: Sensor, start: float, length_s: int) -> tuple[int, Floats, float]:
    """Jolts travel through the body at once, whereas the slow swing of a limb leads or lags the trunk."""
    first, jolts = shaking(sensor, start, length_s, _RATE_HZ, 0.08)
    level = moving_mean(np.log(jolts + _FLOOR_G), 1)
    around = moving_mean(level, 2 * _RATE_HZ)
    return first, level - around, float(np.fmax.reduce(around))


def _peak_near(curve: _Curve, lag_s: float) -> Event | None:
    near = np.flatnonzero(np.abs(curve.lags - lag_s) <= _HALF_STEP_S)
    if len(near) < 3:
        return None
    best = int(near[np.argmax(curve.correlation[near])])
    if best in (near[0], near[-1]) or curve.correlation[best] < 0.1:
        return None
    lag_s = curve.lags[0] + peak_position(curve.correlation, best) / _RATE_HZ
    return Event(curve.time, float(lag_s), float(curve.correlation[best]), curve.vigour)
