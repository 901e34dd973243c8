"""The labelled seconds of one position."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from tui_actrec.engine.calibration import calibrated
from tui_actrec.engine.recipes.standard.observation import overview, windows_at
from tui_actrec.engine.recipes.standard.rests import REACH_S, rests_in
from tui_actrec.values.arrays import Floats, Ints, Mask
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.span import Span

STRETCH = 1.2  # the most by which a varied copy is faster or slower
_MOST_PER_ACTIVITY = 400  # seconds of one person
_MOST_IN_ALL = 8000  # ... and of everybody, so that a large study fits into memory
_PIECE_S = 7200


@dataclass(frozen=True, eq=False)
class Examples:
    """One row for each labelled second."""

    person: Ints
    activity: Ints
    second: Ints
    moving: Mask
    windows: Floats  # (n, 3, samples), with room to stretch; zero where still
    gravity: Floats  # this and the next two are as in Rests; zero where moving
    unrest: Floats
    sway: Floats
    axes: Floats  # how the sensor sat, once that is known

    def __len__(self) -> int:
        return len(self.second)

    def take(self, rows: Ints | Mask) -> Self:
        return replace(self, **{field.name: getattr(self, field.name)[rows] for field in fields(self)})

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


def collect(
    person: int, sensor: Sensor, spans: Sequence[Span], names: Sequence[str], samples: int, people: int
) -> Iterator[tuple[Sensor, Examples]]:
    """Piece by piece in time order, each with the calibrated sensor."""
    most = int(np.clip(_MOST_IN_ALL // people, 30, _MOST_PER_ACTIVITY))
    seconds, activities = _labelled_seconds(spans, names, most)
    sensor = calibrated(sensor)
    for piece in np.unique(seconds // _PIECE_S):
        rows = seconds // _PIECE_S == piece
        if len(examples := _examples(person, sensor, seconds[rows], activities[rows], samples)):
            yield sensor, examples


def _examples(person: int, sensor: Sensor, seconds: Ints, activities: Ints, samples: int) -> Examples:
    count, wide = len(seconds), samples + 2 * math.ceil(samples * (STRETCH - 1) / 2)
    seen = overview(sensor, int(seconds[0]) - REACH_S, int(seconds[-1]) + 1 + REACH_S)
    still, moving = seen.still[seconds - seen.start], np.zeros(count, bool)
    windows = np.zeros((count, 3, wide), np.float32)
    for found, signal in windows_at(sensor, seconds[seen.moving[seconds - seen.start]], wide):
        rows = np.searchsorted(seconds, found)
        moving[rows], windows[rows] = True, signal
    rests = rests_in(seen)
    pieces, postures = np.searchsorted(rests.firsts, seconds[still], side="right") - 1, []
    for column in (rests.gravity, rests.unrest, rests.sway):
        postures.append(np.zeros((count, *column.shape[1:]), np.float32))
        postures[-1][still] = column[pieces]
    gravity, unrest, sway = postures
    axes = np.tile(np.eye(3, dtype=np.float32), (count, 1, 1))
    examples = Examples(np.full(count, person), activities, seconds, moving, windows, gravity, unrest, sway, axes)
    return examples.take(still | moving)


def _labelled_seconds(spans: Sequence[Span], names: Sequence[str], most: int) -> tuple[Ints, Ints]:
    """In time order, thinned out evenly where an activity has many."""
    seconds, activities = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    for code, name in enumerate(names):
        own = [np.arange(math.ceil(s.start - 0.5), math.ceil(s.end - 0.5)) for s in spans if s.activity == name]
        every = np.concatenate([seconds[0], *own])
        count = min(len(every), most)
        seconds.append(every[np.arange(count) * len(every) // max(count, 1)])
        activities.append(np.full(count, code))
    unique, first = np.unique(np.concatenate(seconds), return_index=True)
    return unique, np.concatenate(activities)[first]
