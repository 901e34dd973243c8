"""Every lag that anything speaks for, weighed by all the movement: its level, its starts and stops, and its texture.

This is for recordings that are too short, or too even, for starts and stops to settle the matter hour by hour.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.sync.coarse import even_spans
from tui_actrec.engine.sync.signals import (
    ACTIVE_G,
    NOISE_G,
    changes_of,
    correlation_from,
    highest_peaks,
    level_of,
    movement_per_second,
    sliding_products,
    sliding_sums,
)
from tui_actrec.engine.sync.texture import RATE_HZ, agreement, texture
from tui_actrec.values.arrays import Floats
from tui_actrec.values.clocks import SEARCH_S, Correction, Event
from tui_actrec.values.intervals import blocks, merged, shared
from tui_actrec.values.sensor import Sensor

_SPAN_S = 300  # short enough that drift does not blur a step
_MOST_SPANS = 24
_LOOKED_AT = 600  # spans, from which those are chosen
_MOST_DRIFT = 500e-6
_TILT_S = 0.06  # between one line that is tried and the next, at the furthest span
_MOST_TILTS = 1000
_REACH_S = 2
_ALONE = 3.0  # what one span loses by standing alone
_CHANCE_OF_CHANGES = 1.7  # how widely their scores scatter between strangers
SAME_LAG_S = 4


@dataclass(frozen=True, eq=False)
class Span:
    """A few minutes of the reference against the other sensor, at every lag from `first_lag_s` on."""

    start: int
    end: int
    first_lag_s: int
    textures: Floats  # in standard deviations of chance, at RATE_HZ
    seconds: Floats  # for each second of lag: six sums of the levels, two of the changes, and the seconds both move

    @property
    def time(self) -> float:
        return (self.start + self.end) / 2

    @property
    def best(self) -> Event:
        index = int(np.argmax(self.textures))
        return Event(self.time, self.first_lag_s + index / RATE_HZ, float(self.textures[index]))

    @property
    def both_move(self) -> Floats:
        both_move: Floats = self.seconds[8]
        return both_move

    def textures_at(self, lags: Floats) -> Floats:
        return self.textures.take(np.rint((lags - self.first_lag_s) * RATE_HZ).astype(int), mode="clip")

    def support(self, line: Correction, reach_s: float = 0.2) -> float:
        return float(self.textures_at(line.offset_at(self.time) + np.arange(-reach_s, reach_s, 1 / RATE_HZ)).max())

    def seconds_at(self, line: Correction) -> Floats:
        return self.seconds[:, min(max(round(line.offset_at(self.time) - self.first_lag_s), 0), 2 * SEARCH_S)]

    def both_move_s(self, line: Correction) -> float:
        return float(self.seconds_at(line)[8])


@dataclass(frozen=True)
class Weighed:
    line: Correction
    textures: float  # in standard deviations of chance
    changes: float  # likewise
    level: float  # a correlation, lessened where the overlap is small

    @property
    def evidence(self) -> float:
        """Levels count least, since everybody on one course has much the same."""
        return float(np.linalg.norm(np.maximum([self.textures, self.changes, 4 * self.level], 0)))


def compare_spans(reference: Sensor, other: Sensor, guess_s: int, advance: Callable[[float], None]) -> list[Span]:
    chosen, spans = _liveliest(reference, other, guess_s), list[Span]()
    before, after = guess_s - SEARCH_S, guess_s + SEARCH_S
    for first, last in merged([(start + before, end + after) for start, end in chosen]):
        theirs = texture(other, int(first), int(last))[0]
        for start, end in (span for span in chosen if first <= span[0] + before < last):
            advance(len(spans) / len(chosen))
            reached = theirs[:, int(start + before - first) * RATE_HZ : int(end + after - first) * RATE_HZ]
            scores = agreement(texture(reference, start, end)[0], reached)
            own, movement = _movement(reference, start, end), _movement(other, start + before, end + after)
            spans.append(Span(start, end, before, scores / _regularity(scores), _second_sums(own, movement)))
    return spans


def _liveliest(reference: Sensor, other: Sensor, guess_s: int) -> list[tuple[int, int]]:
    """The spans in which both sensors move most."""
    reached = merged((start - guess_s - SEARCH_S, end - guess_s + SEARCH_S) for start, end in other.stretches)
    spans = even_spans(shared(reference.stretches, reached), _SPAN_S)
    moving = {}
    for start, end in spans[:: len(spans) // _LOOKED_AT + 1]:
        own = _movement(reference, start, end)
        if (own > 2 * NOISE_G).any():
            theirs = _movement(other, start + guess_s - SEARCH_S, end + guess_s + SEARCH_S)
            if (theirs > 2 * NOISE_G).any():
                moving[start, end] = (1 + int((own > ACTIVE_G).sum())) * (1 + int((theirs > ACTIVE_G).sum()))
    return sorted(sorted(moving, key=lambda span: -moving[span])[:_MOST_SPANS])


def both_move_s(reference: Sensor, other: Sensor) -> int:
    """For how long both move at once, as their clocks stand."""
    return sum(
        int(((_movement(reference, *block) > ACTIVE_G) & (_movement(other, *block) > ACTIVE_G)).sum())
        for block in blocks(shared(reference.stretches, other.stretches), 6 * 3600)
    )


def _movement(sensor: Sensor, start: int, end: int) -> Floats:
    return movement_per_second(sensor.seconds(start, end))


def _second_sums(own: Floats, theirs: Floats) -> Floats:
    a, b = changes_of(own), changes_of(theirs)
    others = sliding_products(np.array([a, a * a, own > ACTIVE_G]), np.array([b, b * b, theirs > ACTIVE_G]))
    return np.concatenate([sliding_sums(level_of(own), level_of(theirs)), others])


def weigh_lags(spans: Sequence[Span], proposed: Sequence[Event]) -> list[Weighed]:
    """The `proposed` lags and the spans' own, the best first and none twice."""
    distinct: list[Weighed] = []
    tried = (weigh(spans, event) for event in (*proposed, *_proposals(spans))) if spans else ()
    for each in sorted(tried, key=lambda each: -each.evidence):
        time = each.line.anchor
        if all(abs(each.line.offset_s - kept.line.offset_at(time)) > SAME_LAG_S for kept in distinct):
            distinct.append(each)
    return distinct


def _proposals(spans: Sequence[Span]) -> Iterator[Event]:
    yield from sorted((span.best for span in spans), key=lambda event: -event.strength)[:4]
    sums = np.sum([span.seconds for span in spans], axis=0)
    textures = np.sum([span.textures for span in spans], axis=0)
    time = float(np.median([span.time for span in spans]))
    for curve, rate_hz in ((textures, RATE_HZ), (_changes(sums), 1), (_level(sums, sums[0].max()), 1)):
        for index in highest_peaks(curve, 3, 2 * SAME_LAG_S * rate_hz):
            yield Event(time, spans[0].first_lag_s + index / rate_hz)


def weigh(spans: Sequence[Span], event: Event, reach_s: float = _REACH_S) -> Weighed:
    """Along the line near `event` on which the textures agree best."""
    apart = np.array([span.time - event.time for span in spans])
    furthest = max(float(np.abs(apart).max()), 1.0)
    steps = min(int(furthest * _MOST_DRIFT / _TILT_S), _MOST_TILTS)
    slopes = np.arange(-steps, steps + 1) * _TILT_S / furthest
    shifts = np.arange(-reach_s, reach_s, 1 / RATE_HZ)
    votes = np.zeros((len(slopes), len(shifts)))
    for span, seconds in zip(spans, apart, strict=True):
        votes += span.textures_at(event.lag_s + slopes[:, None] * seconds + shifts)
    slope, shift = np.unravel_index(np.argmax(votes), votes.shape)
    line = Correction(event.time, event.lag_s + float(shifts[shift]), float(slopes[slope]) * 1e6)
    sums = np.sum([span.seconds_at(line) for span in spans], axis=0)
    compared = max(sum(bool(span.seconds_at(line)[0] > 0.5) for span in spans), 1)
    at_every_lag = np.sum([span.seconds for span in spans], axis=0)
    changes = float(_changes(sums)) / _regularity(_changes(at_every_lag) / _CHANCE_OF_CHANGES)
    # A few minutes that match beyond doubt are not undone by hours in which a logger lay on a table.
    textures = max(float(votes.max()) / compared**0.5, max(span.support(line) for span in spans) - _ALONE)
    return Weighed(line, textures, changes, float(_level(sums, float(at_every_lag[0].max()))))


def _regularity(scores: Floats) -> float:
    """Movement as even as breathing or a machine's agrees at many lags, which makes each of them worth less."""
    compared = max(int(np.count_nonzero(np.abs(scores) > 1e-3)), 1)
    return max(float(np.linalg.norm(scores) / compared**0.5), 1.0)


def _changes(sums: Floats) -> Floats:
    scores: Floats = sums[6] / np.sqrt(np.maximum(sums[7], 0) + 1e-3)
    return scores


def _level(sums: Floats, most_s: float) -> Floats:
    level: Floats = correlation_from(sums[:6]).clip(-1, 1) * np.sqrt((sums[0] / max(most_s, 1.0)).clip(0, 1))
    return level
