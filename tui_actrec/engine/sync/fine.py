"""From about a second to a few hundredths, in the raw signal around the moments that matched best."""

from collections.abc import Sequence
from dataclasses import dataclass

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
_HALF_STEP_S = 0.2
_SHIFTS = np.arange(-_REACH_S, _REACH_S + 0.01, 0.02)
_MOST_MISSED_DRIFT = 60e-6
_FLOOR_G = 0.03


@dataclass(frozen=True, eq=False)
class _Curve:
    time: float
    lags: Floats
    correlation: Floats


def refine(reference: Sensor, other: Sensor, line: Correction, pieces: Sequence[Piece]) -> tuple[list[Event], float]:
    """The lags of single windows, and how far away lies the next explanation that is nearly as good (else 0).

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
    tilt, shift = np.unravel_index(np.argmax(votes), votes.shape)
    events = [
        _peak_near(curve, line.offset_at(curve.time) + tilts[tilt] * share + _SHIFTS[shift])
        for curve, share in zip(curves, along, strict=True)
    ]
    profile = votes[tilt]
    rivals = np.abs(_SHIFTS[profile > profile.max() - 0.2 * np.ptp(profile)] - _SHIFTS[shift])
    return [event for event in events if event], float(rivals.max(initial=0)) if (rivals > _HALF_STEP_S).any() else 0.0


def _spread_moments(pieces: Sequence[Piece]) -> list[float]:
    chosen = [pieces[index] for index in np.unique(np.linspace(0, len(pieces) - 1, _WINDOWS).round().astype(int))]
    return sorted(moment for piece in chosen for moment in piece.moments[: max(_WINDOWS // len(chosen), 1)])


def _curve(reference: Sensor, other: Sensor, line: Correction, moment: float) -> _Curve:
    start, own = _texture(reference, moment - _WINDOW_S / 2, _WINDOW_S)
    other_start, theirs = _texture(other, line.to_sensor(float(start)) - 2, _WINDOW_S + 5)
    correlation = sliding_correlation(own, theirs)
    return _Curve(moment, other_start - start + np.arange(len(correlation)) / _RATE_HZ, correlation)


def _texture(sensor: Sensor, start: float, length_s: int) -> tuple[int, Floats]:
    """Jolts travel through the body at once, whereas the slow swing of a limb leads or lags the trunk."""
    first, jolts = shaking(sensor, start, length_s, _RATE_HZ, 0.08)
    level = moving_mean(np.log(jolts + _FLOOR_G), 1)
    return first, level - moving_mean(level, 2 * _RATE_HZ)


def _peak_near(curve: _Curve, lag_s: float) -> Event | None:
    near = np.flatnonzero(np.abs(curve.lags - lag_s) <= _HALF_STEP_S)
    if len(near) < 3:
        return None
    best = int(near[np.argmax(curve.correlation[near])])
    if best in (near[0], near[-1]) or curve.correlation[best] < 0.1:
        return None
    lag_s = curve.lags[0] + peak_position(curve.correlation, best) / _RATE_HZ
    return Event(curve.time, float(lag_s), float(curve.correlation[best]))
