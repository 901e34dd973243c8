"""The times in which two sensors seem to have been worn in each other's place."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import permutations

import numpy as np

from tui_actrec.engine.placement.changes import BREAK_S, moment_of_change
from tui_actrec.engine.placement.evidence import WINDOW_S, Evidence, cues_for, gather
from tui_actrec.engine.signal.masks import runs
from tui_actrec.values.arrays import Floats, Mask
from tui_actrec.values.intervals import Interval, clipped, merged, shared, total, without
from tui_actrec.values.positions import in_reference_order
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.swaps import Pair, Suspicion

VERSION = 1  # raise it when the suspicions change
_VISITS_APART_S = 86_400
# What it takes to believe in a change of places, in windows of clear walking.
_COST_AT_BREAK = 8  # or at the start
_COST_UNMARKED = 12
_SURE = 2  # a stray window beside a change does not tell when it happened


def find_swaps(
    sensors: Sequence[Sensor],
    trusted: Mapping[Pair, Sequence[Interval]] | None = None,
    check: Callable[[], None] = lambda: None,
) -> list[Suspicion]:
    """In time order. In `trusted` times a pair is known to have sat rightly. `check` may raise to stop."""
    found: list[tuple[float, Suspicion]] = []
    for pair in permutations(sensors, 2):
        if (cues := cues_for(pair[0].position, pair[1].position)) is None:
            continue
        first, second = in_reference_order(sensor.position for sensor in pair)
        known = (trusted or {}).get((first, second), ())
        both = shared(*(merged(sensor.stretches, BREAK_S) for sensor in pair))
        for visit in merged((*pair[0].stretches, *pair[1].stretches), _VISITS_APART_S):
            if periods := clipped(both, *visit):
                evidence = gather(pair, cues, periods, check)
                found += _suspicions(pair, (first, second), evidence, periods, visit, known)
    return sorted(_strongest(found), key=lambda each: (each.start, each.positions))


def _suspicions(
    pair: Sequence[Sensor],
    positions: Pair,
    evidence: Evidence,
    periods: Sequence[Interval],
    visit: Interval,
    trusted: Sequence[Interval],
) -> Iterator[tuple[float, Suspicion]]:
    """Each with its strength."""
    middles, scores = evidence.starts + WINDOW_S / 2, evidence.scores.copy()
    for start, end in trusted:
        scores[slice(*np.searchsorted(middles, (start, end)))] = -1
    is_after_break = np.diff(np.searchsorted([start for start, _end in periods], middles), prepend=0) > 0
    for first, last in zip(*runs(_swapped(scores, is_after_break)), strict=True):
        own = scores[first:last]
        begun = _once_sure(middles[first:last], own)
        lasted = _once_sure(middles[first:last][::-1], own[::-1])
        start, end = earliest, latest = float(math.floor(visit[0])), float(math.ceil(visit[1]))
        if first > 0:
            earliest = _once_sure(middles[:first][::-1], -scores[:first][::-1])
            start = moment_of_change(pair, earliest, begun)
        if last < len(scores):
            latest = _once_sure(middles[last:], -scores[last:])
            end = moment_of_change(pair, latest, lasted)
        start, end = max(without([(start, end)], trusted) or [(start, end)], key=lambda each: each[1] - each[0])
        for_s, against_s = (float(evidence.lengths_s[first:last][side].sum()) for side in (own > 0, own < 0))
        yield own.sum(), Suspicion(positions, start, end, (earliest, begun), (lasted, latest), for_s, against_s)


def _swapped(scores: Floats, is_after_break: Mask) -> Mask:
    """The states that explain the scores best, when each change has its cost. This is Viterbi's algorithm."""
    costs = np.where(is_after_break, _COST_AT_BREAK, _COST_UNMARKED).tolist()
    lead, leads = -float(_COST_AT_BREAK), []  # of the best path that ends swapped over the best that does not
    for index, score in enumerate(scores.tolist()):
        lead = (min(max(lead, -costs[index]), costs[index]) if index else lead) + score
        leads.append(lead)
    states, state = np.zeros(len(scores), bool), lead > 0
    for index in reversed(range(len(scores))):
        states[index] = state
        if index and abs(leads[index - 1]) > costs[index]:
            state = leads[index - 1] > 0
    return states


def _once_sure(times: Floats, scores: Floats) -> float:
    sure = np.cumsum(scores) >= _SURE
    return float(times[sure.argmax() if sure.any() else -1])


def _strongest(found: list[tuple[float, Suspicion]]) -> list[Suspicion]:
    """Among three sensors, one swap also disturbs the other pairs."""
    kept: list[Suspicion] = []
    for _strength, one in sorted(found, key=lambda each: -each[0]):
        rivals = ((each.start, each.end) for each in kept if set(each.positions) & set(one.positions))
        if total(shared(rivals, [(one.start, one.end)])) < (one.end - one.start) / 2:
            kept.append(one)
    return kept
