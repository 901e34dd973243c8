"""The lag to about a second, hour by hour, from when movement starts, stops and falters."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tui_actrec.engine.signal.masks import runs
from tui_actrec.engine.sync.signals import (
    ACTIVE_G,
    NOISE_G,
    changes_of,
    movement_per_second,
    peak_position,
    sliding_products,
)
from tui_actrec.values.arrays import Floats
from tui_actrec.values.clocks import SEARCH_S, Correction
from tui_actrec.values.intervals import Interval, clipped, merged
from tui_actrec.values.sensor import Sensor

_PIECE_S = 6000  # with the search on both sides it just fills a transform of 8192
_SAMPLED_PIECES = 20
_LONGEST_STRIDE = 5  # about eight hours, so that every day has a waking piece
_SAME_PEAK_S = 4
_LIKELY, _CERTAIN = 4.5, 5.5  # in standard deviations of chance; the best of all lags reaches 5 between strangers
_CLEAR_LEAD = 1.3  # over the next best lag
_ON_LINE_S = 1.5
_MOST_DRIFT = 500e-6
_MOMENT_S = 30
_MOMENTS_KEPT = 32


@dataclass(frozen=True)
class Piece:
    """The best lag of one piece of the recording."""

    time: float
    lag_s: float
    score: float
    rival: float
    busy: bool  # both sensors start and stop often enough that a match is to be expected
    moments: tuple[float, ...]  # where the two agree most, best first

    @property
    def likely(self) -> bool:
        return self.score >= _LIKELY and self.score >= 1.1 * self.rival

    @property
    def certain(self) -> bool:
        return self.score >= _CERTAIN and self.score >= _CLEAR_LEAD * self.rival

    def lies_on(self, line: Correction) -> bool:
        return abs(self.lag_s - line.offset_at(self.time)) <= _ON_LINE_S


def compare_pieces(reference: Sensor, other: Sensor, guess_s: int, advance: Callable[[float], None]) -> list[Piece]:
    """Of a long recording only a sample, unless that leaves any doubt."""
    spans = even_spans(reference.stretches, _PIECE_S)
    stride = min(len(spans) // _SAMPLED_PIECES, _LONGEST_STRIDE)
    if stride > 1:
        sample = _compare_spans(reference, other, sorted({*spans[::stride], *spans[:2], *spans[-2:]}), guess_s, advance)
        if _are_unanimous(sample):
            return sample
    return _compare_spans(reference, other, spans, guess_s, advance)


def _are_unanimous(pieces: Sequence[Piece]) -> bool:
    line, certain = line_through(pieces), sum(piece.certain for piece in pieces)
    if line is None or certain < max(_SAMPLED_PIECES / 3, 0.8 * sum(piece.busy for piece in pieces)):
        return False
    return all(piece.lies_on(line) for piece in pieces if piece.certain or (piece.busy and piece.likely))


def _compare_spans(
    reference: Sensor, other: Sensor, spans: Sequence[tuple[int, int]], guess_s: int, advance: Callable[[float], None]
) -> list[Piece]:
    pieces: list[Piece] = []
    for index, (start, end) in enumerate(spans):
        advance(index / len(spans))
        if not clipped(other.stretches, start + guess_s - SEARCH_S, end + guess_s + SEARCH_S):
            continue
        if piece := _compare(reference, other, start, end, guess_s):
            if piece.certain and pieces and abs(piece.lag_s - pieces[-1].lag_s) < _SAME_PEAK_S:
                guess_s = round(piece.lag_s)  # over months, drift would carry the lag out of reach
            pieces.append(piece)
    return pieces


def line_through(pieces: Sequence[Piece]) -> Correction | None:
    """The line that most pieces lie on, if chance cannot explain it."""
    likely = [piece for piece in pieces if piece.likely]
    if not likely:
        return None
    anchor = likely[0].time
    times, lags, scores = np.array([(piece.time - anchor, piece.lag_s, piece.score) for piece in likely]).T
    tried = np.argsort(-scores, kind="stable")[:24]
    first, second = (each.ravel() for each in np.meshgrid(tried, tried))
    slopes = (lags[second] - lags[first]) / np.where(first == second, 1, times[second] - times[first])
    slopes = slopes.clip(-_MOST_DRIFT, _MOST_DRIFT)[:, None]
    near = np.abs(lags[first, None] + slopes * (times - times[first, None]) - lags) <= _ON_LINE_S
    best = near[np.argmax(near @ scores)]
    # Two pieces far apart always lie on some line.
    enough = 2 if np.ptp(times[best]) * _MOST_DRIFT < 10 and len(pieces) <= 4 else 3 + len(pieces) // 100
    if best.sum() < enough and not any(piece.certain for piece, on in zip(likely, best, strict=True) if on):
        return None
    if np.ptp(times[best]) < 2 * _PIECE_S:
        return Correction(anchor, float(np.average(lags[best], weights=scores[best])))
    slope, offset = np.polyfit(times[best], lags[best], 1)
    return Correction(anchor, float(offset), float(slope) * 1e6)


def even_spans(stretches: Sequence[Interval], longest_s: int) -> list[tuple[int, int]]:
    """Pieces of equal length, so that none is too short to tell anything."""
    spans: list[tuple[int, int]] = []
    for start, end in merged(stretches, longest_s / 2):
        edges = np.linspace(start, end + 1, math.ceil((end + 1 - start) / longest_s) + 1).astype(np.int64).tolist()
        spans += pairwise(edges)
    return spans


def _compare(reference: Sensor, other: Sensor, start: int, end: int, guess_s: int) -> Piece | None:
    own_movement = movement_per_second(reference.seconds(start, end))
    if not (own_movement > NOISE_G * 2).any():
        return None
    movement = movement_per_second(other.seconds(start + guess_s - SEARCH_S, end + guess_s + SEARCH_S))
    own, theirs = changes_of(own_movement), changes_of(movement)
    # Dividing by the terms' own spread keeps one chance meeting of two large changes from scoring high.
    spread = sliding_products(own * own, theirs * theirs)
    if spread.max() < 1e-6:
        return None
    scores = sliding_products(own, theirs) / np.sqrt(np.maximum(spread, 0) + 1e-3)
    best = int(np.argmax(scores))
    elsewhere = np.abs(np.arange(len(scores)) - best) > _SAME_PEAK_S
    agreement = (
        (own * theirs[best : best + len(own)])[: len(own) // _MOMENT_S * _MOMENT_S].reshape(-1, _MOMENT_S).sum(1)
    )
    ranked = np.argsort(-agreement, kind="stable")[:_MOMENTS_KEPT]
    ranked = ranked[agreement[ranked] > 0.05 * agreement.max(initial=0)]
    moments = start + (ranked + 0.5) * _MOMENT_S
    return Piece(
        time=float(np.average(moments, weights=agreement[ranked])) if len(ranked) else (start + end) / 2,
        lag_s=guess_s - SEARCH_S + peak_position(scores, best),
        score=float(scores[best]),
        rival=float(scores[elsewhere].max()),
        busy=min(_starts(own_movement), _starts(movement[SEARCH_S:-SEARCH_S])) >= 6,
        moments=tuple(moments.tolist()),
    )


def _starts(movement: Floats) -> int:
    firsts, lasts = runs(movement > ACTIVE_G)
    return int((lasts - firsts >= 10).sum())
