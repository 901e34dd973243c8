"""Labelled seconds of one position, and varied copies of them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from tui_actrec.engine.recipes.standard.observation import overview, windows_at
from tui_actrec.values.arrays import Floats, Ints, Mask
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.span import Span

_MOST_PER_ACTIVITY = 400  # seconds of one person
_PIECE_S = 3600
STRETCH = 1.2  # the most by which a copy is faster or slower


@dataclass(frozen=True, eq=False)
class Examples:
    """One row for each labelled second."""

    person: Ints
    activity: Ints
    second: Ints
    moving: Mask
    gravity: Floats
    unrest: Floats
    windows: Floats  # (n, 3, samples), with room to stretch; zero where still
    axes: Floats  # how the sensor sat, once that is known

    def __len__(self) -> int:
        return len(self.second)

    def take(self, rows: Ints | Mask) -> Self:
        return replace(self, **{field.name: getattr(self, field.name)[rows] for field in fields(self)})

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


def collect(person: int, sensor: Sensor, spans: Sequence[Span], names: Sequence[str], samples: int) -> list[Examples]:
    seconds, activities = _labelled_seconds(spans, names)
    wide = 2 * int(np.ceil(samples * STRETCH / 2)) + samples % 2
    parts = []
    for rows in np.split(np.arange(len(seconds)), np.flatnonzero(np.diff(seconds // _PIECE_S)) + 1):
        if not len(rows):
            continue
        piece = seconds[rows]
        seen, at = overview(sensor, int(piece[0]), int(piece[-1]) + 1), piece - piece[0]
        usable, windows = seen.still[at], np.zeros((len(piece), 3, wide), np.float32)
        for found, signal in windows_at(sensor, piece[seen.moving[at]], wide):
            places = np.searchsorted(piece, found)
            usable[places], windows[places] = True, signal
        axes = np.tile(np.eye(3, dtype=np.float32), (len(piece), 1, 1))
        columns = (piece, seen.moving[at], seen.gravity.T[at], seen.unrest.T[at], windows, axes)
        parts.append(Examples(np.full(len(piece), person), activities[rows], *columns).take(usable))
    return [part for part in parts if len(part)]


def _labelled_seconds(spans: Sequence[Span], names: Sequence[str]) -> tuple[Ints, Ints]:
    """In time order, thinned out evenly where an activity has many."""
    seconds, activities = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    for code, name in enumerate(names):
        own = [np.arange(np.ceil(s.start - 0.5), np.ceil(s.end - 0.5)) for s in spans if s.activity == name]
        if own:
            every = np.concatenate(own).astype(np.int64)
            seconds.append(every[:: max(-(-len(every) // _MOST_PER_ACTIVITY), 1)])
            activities.append(np.full(len(seconds[-1]), code))
    unique, first = np.unique(np.concatenate(seconds), return_index=True)
    return unique, np.concatenate(activities)[first]
