"""One straight line through the lags that were found, and how far the truth may lie from it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tui_actrec.engine.sync.fine import Refined, drift_of
from tui_actrec.engine.sync.knocks import IDENTICAL
from tui_actrec.values.arrays import Floats
from tui_actrec.values.clocks import Correction, Event, Match
from tui_actrec.values.intervals import Interval, shared
from tui_actrec.values.sensor import Sensor

MOST_DRIFT = 200e-6
_UNMEASURED_DRIFT = 50e-6  # twice the usual two seconds a day: what is at stake where drift cannot be measured
_MEASURED_DRIFT_SD = 10e-6
_KNOCK_SD_S = 0.015
_KNOCK_WITHIN_S = 0.05  # a sample of a slow logger
_COARSE_SD_S = 0.4
_BODY_DELAY_S = 0.05  # between two parts of a body
_AVERAGES_OUT_S = 6 * 3600
_ENOUGH_TO_PAIR = 16


def fitted(reference: Sensor, other: Sensor, knocks: Sequence[Event], refined: Refined) -> Match:
    """One slope for both kinds of event. The offset is the knocks' if there are any, as no body delays them."""
    movements, doubt_s = refined.movements, refined.doubt_s
    groups = [np.array([(event.time, event.lag_s) for event in events]) for events in (knocks, movements) if events]
    sds = [_KNOCK_SD_S] * bool(knocks) + [0.0] * bool(movements)
    if movements:
        groups[-1], sds[-1] = _without_outliers(groups[-1], doubt_s)
    if len(movements) >= _ENOUGH_TO_PAIR:
        groups[-1] = _with_slope(groups[-1], drift_of(movements))
    centres = [group.mean(axis=0) for group in groups]
    if len(groups) == 2:
        # A knock is also a point on the movements' line, give or take the body's delay.
        groups.append(np.array(centres))
        sds.append(np.hypot(2 * _BODY_DELAY_S, doubt_s))
    centred = np.concatenate([(group - group.mean(axis=0)) / sd for group, sd in zip(groups, sds, strict=True)])
    leverage = float(centred[:, 0] @ centred[:, 0])
    slope, slope_sd = (float(centred[:, 0] @ centred[:, 1]) / leverage, leverage**-0.5) if leverage else (0.0, np.inf)
    if movements:
        # The body's delay changes with the activity, which looks like drift in a short recording.
        times = [event.time for event in (*knocks, *movements)]
        span = max(max(times) - min(times), 1)
        slope_sd = float(np.hypot(slope_sd, 1.5 * _BODY_DELAY_S / span / max(span / _AVERAGES_OUT_S, 1) ** 0.5))
    line = Correction(float(centres[0][0]), float(centres[0][1]), slope * 1e6)
    is_steep = 5 * slope_sd < abs(slope) < 5 * MOST_DRIFT and _wander_s(line, refined.strays) < 3 * _BODY_DELAY_S
    measured = slope_sd < _MEASURED_DRIFT_SD or is_steep
    line = line if measured else replace(line, drift_ppm=0.0)

    extent = shared_time(reference, other, line, 0) or ((line.anchor, line.anchor),)
    furthest = max(line.anchor - extent[0][0], extent[-1][1] - line.anchor)
    if knocks and movements:
        # The knock may have been a jolt that went through the body.
        apart_s = abs(float(centres[-1][1] - line.offset_at(centres[-1][0])))
        at_centre = _KNOCK_WITHIN_S + max(_BODY_DELAY_S, apart_s * all(each.strength < IDENTICAL for each in knocks))
    elif knocks:
        at_centre = _KNOCK_WITHIN_S
    else:
        at_centre = 2 * sds[0] / len(groups[0]) ** 0.5 + 3 * _BODY_DELAY_S + doubt_s
    # A slope too doubtful to be applied may still be there.
    missed = 2 * slope_sd if measured else max(_UNMEASURED_DRIFT, abs(slope) * (abs(slope) > 2 * slope_sd))
    uncertainty = float(np.hypot(at_centre, furthest * missed))
    uncertainty = max(uncertainty, _wander_s(line, refined.strays) + _BODY_DELAY_S)
    method = "+".join(name for name, events in (("knock", knocks), ("movement", movements)) if events)
    correction = replace(line.anchored(extent[0][0]), method=method, uncertainty_s=round(uncertainty, 3))
    return Match(correction, tuple(knocks), tuple(movements))


def _wander_s(line: Correction, strays: Sequence[Event]) -> float:
    return max((abs(stray.lag_s - line.offset_at(stray.time)) for stray in strays), default=0.0)


def _without_outliers(points: Floats, doubt_s: float) -> tuple[Floats, float]:
    """Those near their own line, and their standard deviation about it."""
    kept, sd = points, _COARSE_SD_S
    for _round in range(3 if len(points) > 3 else 0):
        slope, offset = np.polyfit(kept[:, 0] - points[0, 0], kept[:, 1], 1)
        misses = np.abs(points[:, 1] - offset - slope * (points[:, 0] - points[0, 0]))
        sd = max(1.48 * float(np.median(misses)), 0.02)
        kept = points[misses <= 3 * sd]
    return kept, max(sd, doubt_s / 4)


def _with_slope(points: Floats, slope: float) -> Floats:
    """On a line of that slope through their centre."""
    time, lag = points.mean(axis=0)
    return np.column_stack([points[:, 0], lag + slope * (points[:, 0] - time)])


def shared_time(reference: Sensor, other: Sensor, line: Correction, slack_s: float) -> tuple[Interval, ...]:
    theirs = [(line.to_study(start) - slack_s, line.to_study(end) + slack_s) for start, end in other.stretches]
    return shared(reference.stretches, theirs)
