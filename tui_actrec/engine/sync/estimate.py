"""Weighing movement and knocks into one offset and drift, or refusing to."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tui_actrec.engine.sync.coarse import Piece, compare_pieces, line_through
from tui_actrec.engine.sync.fine import WINDOW_S, Refined, refine
from tui_actrec.engine.sync.fit import MOST_DRIFT, fitted, shared_time
from tui_actrec.engine.sync.knocks import IDENTICAL, shared_knocks
from tui_actrec.engine.sync.search import SAME_LAG_S, Span, Weighed, compare_spans, weigh, weigh_lags
from tui_actrec.values.clocks import SEARCH_S, Cause, Correction, Event, Match, Refusal
from tui_actrec.values.sensor import Sensor

# In standard deviations of chance. At the best of all lags, strangers reach about 5 in texture and 7 in all.
_TEXTURE_NEEDED, _EVIDENCE_NEEDED = 4.5, 8.0
_SPAN_CLEAR = 6.0
_BORNE_OUT = 3.0  # at a lag that is given beforehand
_CLOSE_RIVAL = 0.8
_ENOUGH_PIECES = 3
_ENOUGH_MOVEMENT_S = 120  # with less, movement that does not match says nothing against a lag
_ROUGH_S = 0.8
_KNOCK_SLACK_S, _KNOCK_NEAR_S = 0.1, 0.35
_BY_CHANCE = 0.002
_MOST_CANDIDATES = 3


def estimate(
    reference: Sensor, other: Sensor, guess_s: int = 0, advance: Callable[[float], None] = lambda share: None
) -> Match | Refusal:
    """How `other`'s clock relates to the reference's, given that it is about `guess_s` ahead."""
    guess = Correction(offset_s=guess_s)
    if not shared_time(reference, other, guess, SEARCH_S):
        return Refusal("no_shared_time")
    pieces = compare_pieces(reference, other, guess_s, lambda share: advance(share / 2))
    line = line_through(pieces)
    on_line = [piece for piece in pieces if line and piece.lies_on(line)]
    busy = [piece for piece in pieces if piece.busy]
    if line and (_scattered(pieces, line) or _breaks_off([piece.likely and piece.lies_on(line) for piece in busy])):
        clear = sorted((piece for piece in pieces if piece.likely), key=lambda piece: -piece.score)
        return _refusal("scattered", [Correction(each.time, each.lag_s, method="movement") for each in clear])
    rough = [Event(piece.time, piece.lag_s) for piece in on_line]
    if line and sum(piece.likely for piece in on_line) >= max(_ENOUGH_PIECES, 0.2 * len(busy)):
        return _from_movement(reference, other, refine(reference, other, line, [p.moments for p in on_line]), rough)
    spans = compare_spans(reference, other, guess_s, lambda share: advance((1 + share) / 2))
    lags = weigh_lags(spans, rough)
    cause = _objection(spans, lags) if lags and _convinces(lags[0]) else "no_match"
    if cause:
        knocks = [] if cause == "scattered" else shared_knocks(reference, other, guess, SEARCH_S)
        return (
            _from_knocks(reference, other, knocks, spans, lags) if knocks else _refusal(cause, _candidates(spans, lags))
        )
    return _from_spans(reference, other, spans, lags)


def _from_spans(reference: Sensor, other: Sensor, spans: Sequence[Span], lags: Sequence[Weighed]) -> Match | Refusal:
    line = lags[0].line
    matching = [span for span in spans if span.support(line) >= min(_BORNE_OUT, lags[0].textures / len(spans) ** 0.5)]
    rough = [Event(span.time, line.offset_at(span.time)) for span in matching] or [Event(line.anchor, line.offset_s)]
    moments = [_moments(span) for span in spans if span in matching or span.both_move_s(line) >= WINDOW_S]
    refined = refine(reference, other, line, moments)
    clear = [span.best for span in spans if span.best.strength >= _SPAN_CLEAR]
    strays = (best for best in clear if abs(best.lag_s - line.offset_at(best.time)) <= SAME_LAG_S)
    match = _from_movement(reference, other, replace(refined, strays=(*refined.strays, *strays)), rough)
    return match if match.knocks or refined.doubt_s <= _ROUGH_S else _refusal("ambiguous", _candidates(spans, lags))


def _convinces(lag: Weighed) -> bool:
    """Never without the texture: people who follow one timetable share their levels, starts and stops."""
    return lag.textures >= _TEXTURE_NEEDED and lag.evidence >= _EVIDENCE_NEEDED


def _objection(spans: Sequence[Span], lags: Sequence[Weighed]) -> Cause | None:
    best, *rivals = lags
    if _rest_fits_elsewhere(spans, best.line):
        return "scattered"
    lively = [span for span in spans if span.both_move_s(best.line) >= _ENOUGH_MOVEMENT_S]
    if _breaks_off([span.support(best.line, 1) >= _BORNE_OUT for span in lively]):
        return "scattered"
    close = (each for each in rivals if each.textures >= _CLOSE_RIVAL * best.textures)
    return "ambiguous" if any(each.evidence >= _CLOSE_RIVAL * best.evidence for each in close) else None


def _rest_fits_elsewhere(spans: Sequence[Span], line: Correction) -> bool:
    """Steady running also fits whole strides away, so only the best lag of the rest counts."""
    rest = [span for span in spans if span.support(line) < max(_BORNE_OUT, span.best.strength / 2)]
    rest = [span for span in rest if span.support(line, 1) < max(_SPAN_CLEAR, span.best.strength / 2)]
    lags = weigh_lags(rest, [])
    if not lags or not _convinces(lags[0]):
        return False
    time = _best_time(rest, lags[0].line)
    return abs(lags[0].line.offset_at(time) - line.offset_at(time)) > SAME_LAG_S / 2


def _moments(span: Span) -> list[float]:
    """Windows that cover it, in an order in which the first few lie apart."""
    middles = np.arange(span.start, span.end, WINDOW_S) + WINDOW_S / 2
    return [float(middle) for first in (1, 0, 2) for middle in middles[first::3]]


def _from_movement(reference: Sensor, other: Sensor, refined: Refined, rough: Sequence[Event]) -> Match:
    """A knock counts only inside the uncertainty that the movement leaves."""
    if len(refined.movements) < 3:
        refined = Refined(tuple(rough), _ROUGH_S, refined.strays)
    match = fitted(reference, other, [], refined)
    reach_s = (match.correction.uncertainty_s or 0.0) + _KNOCK_SLACK_S
    found = shared_knocks(reference, other, match.correction, reach_s)
    knocks = _agreeing([knock for knock in found if _is_allowed(knock, match.correction, refined)])
    return fitted(reference, other, knocks, refined) if knocks else match


def _is_allowed(knock: Event, line: Correction, refined: Refined) -> bool:
    """Far from the movement, drift leaves room. Two loggers put down one after the other must not fill it."""
    away_s = min(abs(knock.time - movement.time) for movement in refined.movements)
    room_s = MOST_DRIFT / 2 * away_s if knock.strength >= IDENTICAL else 0.0
    return abs(knock.lag_s - line.offset_at(knock.time)) <= _KNOCK_NEAR_S + refined.doubt_s + room_s


def _from_knocks(
    reference: Sensor, other: Sensor, found: Sequence[Event], spans: Sequence[Span], lags: Sequence[Weighed]
) -> Match | Refusal:
    """Any two single bumps look alike, so a knock stands only if neither another knock nor the movement objects."""
    knocks, by_movement = _agreeing(found), _candidates(spans, lags)
    rivals = _agreeing([knock for knock in found if knock not in knocks])
    by_knock = [Correction(group[0].time, group[0].lag_s, method="knock") for group in (knocks, rivals) if group]
    if _support(rivals) > 0.7 * _support(knocks):
        return _refusal("ambiguous", [*by_knock, *by_movement])
    if spans and _speaks_against(spans, lags, knocks[0]):
        return _refusal("contradicted", [*by_movement[:1], *by_knock, *by_movement[1:]])
    return fitted(reference, other, knocks, Refined())


def _speaks_against(spans: Sequence[Span], lags: Sequence[Weighed], knock: Event) -> bool:
    """Whether there is movement to compare, and it either fails to match at the knock's lag or prefers another."""
    if np.sum([span.both_move for span in spans], axis=0).max() < _ENOUGH_MOVEMENT_S:
        return False
    at_knock = weigh(spans, knock, 0.2)
    return at_knock.textures < _BORNE_OUT or any(at_knock.evidence < _CLOSE_RIVAL * lag.evidence for lag in lags)


def _candidates(spans: Sequence[Span], lags: Sequence[Weighed]) -> list[Correction]:
    """Without a drift, which nothing has shown."""
    return [
        replace(lag.line.anchored(_best_time(spans, lag.line)), drift_ppm=0.0, method="movement")
        for lag in lags[: 2 * _MOST_CANDIDATES]
    ]


def _best_time(spans: Sequence[Span], line: Correction) -> float:
    return max(spans, key=lambda span: span.support(line)).time


def _refusal(cause: Cause, candidates: Sequence[Correction]) -> Refusal:
    distinct: list[Correction] = []
    for each in candidates:
        if not any(_is_same(each, kept) for kept in distinct):
            distinct.append(each)
    return Refusal(cause, tuple(distinct[:_MOST_CANDIDATES]))


def _is_same(first: Correction, second: Correction) -> bool:
    return abs(first.offset_s - second.offset_s) <= 1 + MOST_DRIFT / 4 * abs(first.anchor - second.anchor)


def _agreeing(knocks: Sequence[Event]) -> list[Event]:
    """The best supported group that one clock can explain."""
    groups = (
        [each for each in knocks if abs(each.lag_s - knock.lag_s) <= 0.1 + MOST_DRIFT * abs(each.time - knock.time)]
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


def _breaks_off(matches: Sequence[bool]) -> bool:
    """Movement that matches well for a time and not at all before or after: a clock was set beyond the search."""
    matched = np.flatnonzero(matches)
    if len(matched) < 3:
        return False
    unmatched = max(matched[0], len(matches) - 1 - matched[-1])
    missing = 1 - min(len(matched) / (matched[-1] + 1 - matched[0]), 0.8)
    return bool(missing**unmatched < _BY_CHANCE)
