"""Weighing knocks and movement into one offset and drift, or refusing to."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tui_actrec.engine.sync.coarse import Piece, compare_pieces, line_through
from tui_actrec.engine.sync.fine import drift_of, refine
from tui_actrec.engine.sync.knocks import shared_knocks
from tui_actrec.values.arrays import Floats
from tui_actrec.values.clocks import Correction
from tui_actrec.values.intervals import Interval, shared
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.sync import SEARCH_S, Event, Match, Refusal

_USUAL_DRIFT_PPM = 25.0  # two seconds a day: what is at stake where drift cannot be measured
_MOST_DRIFT = 200e-6
_KNOCK_SD_S = 0.015
_COARSE_SD_S = 0.4
_STEP_S = 0.5
_BODY_DELAY_S = 0.05  # between two parts of a body
_AVERAGES_OUT_S = 6 * 3600
_KNOCK_ON_LINE_S = 1.5
_BY_CHANCE = 0.002
_ENOUGH_TO_PAIR = 16


def estimate(
    reference: Sensor, other: Sensor, guess_s: int = 0, advance: Callable[[float], None] = lambda share: None
) -> Match | Refusal:
    """How `other`'s clock relates to the reference's, given that it is about `guess_s` ahead."""
    guess = Correction(offset_s=guess_s)
    if not _shared_time(reference, other, guess, SEARCH_S):
        return Refusal("no_shared_time")
    pieces = compare_pieces(reference, other, guess_s, advance)
    line = line_through(pieces)
    if line is None:
        return _from_knocks(reference, other, guess, pieces)
    on_line = [piece for piece in pieces if piece.lies_on(line)]
    if _scattered(pieces, line) or _breaks_off(pieces, line):
        return Refusal("scattered")
    if len(on_line) < 0.2 * sum(piece.busy for piece in pieces):
        return _from_knocks(reference, other, guess, pieces)
    extent = _shared_time(reference, other, line, SEARCH_S)
    knocks = _agreeing(shared_knocks(reference, other, line, _KNOCK_ON_LINE_S + _unmeasured(line, on_line, extent)))
    movements, doubt_s = refine(reference, other, line, on_line)
    if len(movements) < 3:
        movements, doubt_s = [Event(piece.time, piece.lag_s) for piece in on_line], 2 * _COARSE_SD_S
    if not knocks:
        # Within an hour or two, one cadence can dominate and make a neighbouring step look right.
        doubt_s = max(doubt_s, _STEP_S / len(on_line))
    return _fitted(reference, other, knocks, movements, doubt_s)


def _from_knocks(reference: Sensor, other: Sensor, guess: Correction, pieces: Sequence[Piece]) -> Match | Refusal:
    """Any two single bumps look alike, so a knock that movement does not bear out must be beyond doubt."""
    found = shared_knocks(reference, other, guess, SEARCH_S)
    if not found:
        return Refusal("no_match")
    knocks = _agreeing(found)
    if _support(_agreeing([knock for knock in found if knock not in knocks])) > 0.7 * _support(knocks):
        return Refusal("ambiguous")
    if sum(piece.busy for piece in pieces) >= 3:
        return Refusal("contradicted")
    return _fitted(reference, other, knocks, [], 0.0)


def _agreeing(knocks: Sequence[Event]) -> list[Event]:
    """The best supported group that one clock can explain."""
    groups = (
        [each for each in knocks if abs(each.lag_s - knock.lag_s) <= 0.1 + _MOST_DRIFT * abs(each.time - knock.time)]
        for knock in knocks
    )
    return max(groups, key=_support, default=[])


def _support(knocks: Sequence[Event]) -> float:
    """A near-perfect likeness counts for far more than a fair one."""
    return sum(1 / (1.05 - knock.strength) for knock in knocks)


def _scattered(pieces: Sequence[Piece], line: Correction) -> bool:
    """Clear matches away from the line: a clock was set anew on the way, or the data are not of one person."""
    certain = [piece for piece in pieces if piece.certain]
    strays = [piece for piece in certain if not piece.lies_on(line)]
    jumped = any(
        abs(first.lag_s - second.lag_s) < 2 and not first.lies_on(line) and not second.lies_on(line)
        for first, second in pairwise(certain)
    )
    return jumped or len(strays) > 0.25 * len(certain)


def _breaks_off(pieces: Sequence[Piece], line: Correction) -> bool:
    """Movement that matches well for a time and not at all before or after: a clock was set beyond the search."""
    matched = np.flatnonzero([piece.likely and piece.lies_on(line) for piece in pieces if piece.busy])
    if len(matched) < 3:
        return False
    unmatched = max(matched[0], sum(piece.busy for piece in pieces) - 1 - matched[-1])
    missing = 1 - min(len(matched) / (matched[-1] + 1 - matched[0]), 0.8)
    return bool(missing**unmatched < _BY_CHANCE)


def _unmeasured(line: Correction, pieces: Sequence[Piece], extent: Sequence[Interval]) -> float:
    """How far the true lag may have left a line without a slope, by the ends of the data."""
    furthest = max(pieces[0].time - extent[0][0], extent[-1][1] - pieces[-1].time) if extent else 0
    return 0.0 if line.drift_ppm else min(furthest * 2e-6 * _USUAL_DRIFT_PPM, 10)


def _fitted(
    reference: Sensor, other: Sensor, knocks: Sequence[Event], movements: Sequence[Event], doubt_s: float
) -> Match:
    """One slope for both kinds of event. The offset is the knocks' if there are any, as no body delays them."""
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
    measured = slope_sd < 0.4e-6 * _USUAL_DRIFT_PPM or 5 * slope_sd < abs(slope) < 5 * _MOST_DRIFT
    slope = slope if measured else 0.0
    line = Correction(float(centres[0][0]), float(centres[0][1]), slope * 1e6)

    extent = _shared_time(reference, other, line, 0) or ((line.anchor, line.anchor),)
    furthest = max(line.anchor - extent[0][0], extent[-1][1] - line.anchor)
    at_centre = 2 * _KNOCK_SD_S if knocks else 2 * sds[0] / len(groups[0]) ** 0.5 + max(2 * _BODY_DELAY_S, doubt_s)
    uncertainty = float(np.hypot(at_centre, furthest * (2 * slope_sd if measured else _USUAL_DRIFT_PPM * 1e-6)))
    method = "+".join(name for name, events in (("knock", knocks), ("movement", movements)) if events)
    correction = replace(line.anchored(extent[0][0]), method=method, uncertainty_s=round(uncertainty, 3))
    return Match(correction, tuple(knocks), tuple(movements), measured)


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


def _shared_time(reference: Sensor, other: Sensor, line: Correction, slack_s: float) -> tuple[Interval, ...]:
    theirs = [(line.to_study(start) - slack_s, line.to_study(end) + slack_s) for start, end in other.stretches]
    return shared(reference.stretches, theirs)
