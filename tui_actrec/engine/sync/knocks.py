"""Knocks and shakes: short, hard, and standing out from the seconds around them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.sync.signals import moving_mean, peak_position, shaking, sliding_correlation
from tui_actrec.values.arrays import Floats
from tui_actrec.values.clocks import SEARCH_S, Correction, Event
from tui_actrec.values.intervals import Interval, blocks, merged, shared
from tui_actrec.values.sensor import Sensor

_HARD_G = 0.8  # beyond gravity
_STANDS_OUT = 3.0  # times the calm before or after it
_AROUND_S = 8
_APART_S = 3
_NEAR_EDGE_S = 1800  # people knock when they start or stop the loggers
_MOST_JOLTS = 16
_MOST_PAIRS = 48
_RATE_HZ = 50
_WINDOW_S = 16
_ALIKE, IDENTICAL = 0.75, 0.95


@dataclass(frozen=True)
class Jolt:
    time: float  # the middle of its second
    height_g: float
    prominence: float
    isolated: bool  # calm on both sides, unlike the first or last step of a walk


def find_jolts(sensor: Sensor, within: Sequence[Interval], most: int = _MOST_JOLTS) -> list[Jolt]:
    """The most prominent first."""
    jolts: list[Jolt] = []
    for start, end in blocks(shared(within, [(first, last + 1) for first, last in sensor.stretches]), 6 * 3600):
        seconds = sensor.seconds(start - _AROUND_S, end + _AROUND_S)
        heights = np.fmax(seconds.high[:, 3] - 1, (seconds.high[:, :3] - seconds.low[:, :3]).max(axis=1) / 2)
        around = np.lib.stride_tricks.sliding_window_view(np.nan_to_num(heights, nan=-1), 2 * _AROUND_S + 1)
        highest = around[:, _AROUND_S - _APART_S : _AROUND_S + _APART_S + 1].argmax(axis=1) == _APART_S
        for index in np.flatnonzero(highest & (around[:, _AROUND_S] >= _HARD_G)).tolist():
            height, known = around[index, _AROUND_S], np.sort(around[index][around[index] >= 0])
            prominence = float(height / (known[len(known) // 5] + 0.05))
            if prominence >= _STANDS_OUT:
                sides = np.sort([around[index, :_AROUND_S], around[index, -_AROUND_S:]])
                isolated = bool(sides[:, 2].max() < height / (2 * _STANDS_OUT))
                jolts.append(Jolt(start + index + 0.5, float(height), prominence, isolated))
    return sorted(jolts, key=lambda jolt: (not jolt.isolated, -jolt.prominence))[:most]


def shared_knocks(reference: Sensor, other: Sensor, guess: Correction, reach_s: float) -> list[Event]:
    """Jolts within `reach_s` of the guess that look alike in both sensors. Their strength is that likeness."""
    edges = _edges(reference.stretches) + [(guess.to_study(a), guess.to_study(b)) for a, b in _edges(other.stretches)]
    pairs = []
    for start, end in merged(edges):
        theirs = find_jolts(other, [(guess.to_sensor(start) - reach_s, guess.to_sensor(end) + reach_s)])
        pairs += [
            (own, jolt)
            for own in (find_jolts(reference, [(start, end)]) if theirs else ())
            for jolt in theirs
            if abs(jolt.time - guess.to_sensor(own.time)) <= reach_s + _APART_S
        ]
    pairs.sort(key=lambda pair: -min(pair[0].prominence, pair[1].prominence))
    alike = []
    for own, jolt in pairs[:_MOST_PAIRS]:
        event = aligned(reference, other, own.time, jolt.time)
        if event.strength >= _likeness_needed(own, jolt) and abs(event.lag_s - guess.offset_at(own.time)) <= reach_s:
            alike.append(event)
    distinct: list[Event] = []
    for event in sorted(alike, key=lambda event: -event.strength):
        if not any(abs(event.time - e.time) < _WINDOW_S / 2 and abs(event.lag_s - e.lag_s) < 0.1 for e in distinct):
            distinct.append(event)
    return distinct


def _likeness_needed(*jolts: Jolt) -> float:
    """Only loggers held together feel the same. A hard knock out of calm may differ, as slow loggers miss peaks."""
    return _ALIKE if all(jolt.isolated and jolt.height_g >= 2 * _HARD_G for jolt in jolts) else IDENTICAL


def aligned(reference: Sensor, other: Sensor, own_time: float, other_time: float) -> Event:
    """The exact lag between two jolts that are known to within a few seconds."""
    start, own = _outline(reference, own_time - _WINDOW_S / 2, _WINDOW_S)
    reach = _APART_S + 2
    other_start, theirs = _outline(other, other_time - _WINDOW_S / 2 - reach, _WINDOW_S + 2 * reach)
    correlation = sliding_correlation(own, theirs)
    best = int(np.argmax(correlation))
    lag_s = other_start - start + peak_position(correlation, best) / _RATE_HZ
    return Event(own_time, lag_s, float(correlation[best]))


def exact_time(sensor: Sensor, jolt: Jolt) -> float:
    recording = sensor.read(jolt.time - 1, jolt.time + 1)
    return float(recording.times[np.argmax(recording.magnitude())]) if len(recording) else jolt.time


def _edges(stretches: Sequence[Interval]) -> list[Interval]:
    """Around the starts and ends of the first and the last few recordings."""
    whole = merged(stretches, SEARCH_S)
    instants = (instant for stretch in (*whole[:3], *whole[-2:]) for instant in stretch)
    return [(instant - _NEAR_EDGE_S, instant + _NEAR_EDGE_S) for instant in instants]


def _outline(sensor: Sensor, start: float, length_s: int) -> tuple[int, Floats]:
    """Slightly blurred, since a slow logger catches each knock at another point of its ringing."""
    first, deviation = shaking(sensor, start, length_s, _RATE_HZ, 0.5)
    return first, moving_mean(deviation, 2)
