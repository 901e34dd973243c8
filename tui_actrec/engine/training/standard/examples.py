"""The labelled seconds of one position."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from tui_actrec.engine.recipes.standard.context import GRAVITY, Context
from tui_actrec.engine.recipes.standard.movement import GAIT
from tui_actrec.engine.recipes.standard.observation import HOP_S, overview, windows_at
from tui_actrec.engine.recipes.standard.rests import REACH_S, rests_in
from tui_actrec.engine.signal.calibration import calibrated
from tui_actrec.values.arrays import Floats, Ints, Mask
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.span import Span

STRETCH = 1.3  # the most by which a varied copy is faster or slower
_PIECE_S = 7200


@dataclass(frozen=True, eq=False)
class Examples:
    """One row for each labelled second."""

    person: Ints
    activity: Ints
    second: Ints
    stands_for: Floats  # labelled seconds; more than one where they were thinned out
    moving: Mask
    windows: Floats  # (n, 3, samples), with room to stretch; zero where still
    around: Floats  # as Context gives it
    gravity: Floats  # this and the next two are as in Rests; zero where moving
    unrest: Floats
    sway: Floats
    gait: Floats  # as in Frames, once that is known

    def __len__(self) -> int:
        return len(self.second)

    def take(self, rows: Ints | Mask) -> Self:
        return replace(self, **{field.name: getattr(self, field.name)[rows] for field in fields(self)})

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def plain_windows(self, samples: int) -> Floats:
        edge = (self.windows.shape[2] - samples) // 2
        return self.windows[:, :, edge : edge + samples]

    def turned(self, axes: Floats) -> Self:
        """As a sensor with these axes, one set for each row, would have recorded them."""
        back, around = axes.transpose(0, 2, 1), self.around.copy()
        around[..., GRAVITY] = around[..., GRAVITY] @ back
        gravity = np.einsum("nij,nj->ni", axes, self.gravity)
        return replace(self, windows=axes @ self.windows, around=around, gravity=gravity, sway=axes @ self.sway @ back)


def collect(
    person: int, sensor: Sensor, spans: Sequence[Span], names: Sequence[str], samples: int, most: int
) -> Iterator[tuple[Sensor, Examples]]:
    """Piece by piece in time order, each with the calibrated sensor. An activity gives at `most` so many seconds."""
    labelled, sensor = _labelled_seconds(spans, names, most), calibrated(sensor)
    pieces = labelled[0] // _PIECE_S
    for piece in np.unique(pieces):
        seconds, activities, stands_for = (column[pieces == piece] for column in labelled)
        if len(examples := _examples(person, sensor, seconds, activities, stands_for, samples)):
            yield sensor, examples


def _examples(
    person: int, sensor: Sensor, seconds: Ints, activities: Ints, stands_for: Floats, samples: int
) -> Examples:
    count, wide = len(seconds), samples + 2 * math.ceil(samples * (STRETCH - 1) / 2)
    seen = overview(sensor, int(seconds[0]) - REACH_S, int(seconds[-1]) + 1 + REACH_S)
    still, moving = seen.still[seconds - seen.start], np.zeros(count, bool)
    windows, hops = np.zeros((count, 3, wide), np.float32), seconds - seconds % HOP_S
    in_motion = seen.moving[seconds - seen.start]
    for found, signal in windows_at(sensor, np.unique(hops[in_motion]), wide):
        rows = in_motion & np.isin(hops, found)
        moving[rows], windows[rows] = True, signal[np.searchsorted(found, hops[rows])]
    rests, context = rests_in(seen), Context(seen)
    pieces, postures = np.searchsorted(rests.firsts, seconds[still], side="right") - 1, []
    for column in (rests.gravity, rests.unrest_and_length, rests.sway):
        postures.append(np.zeros((count, *column.shape[1:]), np.float32))
        postures[-1][still] = column[pieces]
    gravity, unrest, sway = postures
    around = context.around_seconds(seconds)
    around[still] = context.around_rests(rests, pieces)
    gait = np.full((count, len(GAIT)), np.nan, np.float32)
    examples = Examples(
        np.full(count, person), activities, seconds, stands_for, moving, windows, around, gravity, unrest, sway, gait
    )
    return examples.take(still | moving)


def _labelled_seconds(spans: Sequence[Span], names: Sequence[str], most: int) -> tuple[Ints, Ints, Floats]:
    """In time order, thinned out evenly where an activity has many."""
    seconds, activities, stands_for = [np.empty(0, np.int64)], [np.empty(0, np.int64)], [np.empty(0)]
    for code, name in enumerate(names):
        own = [np.arange(math.ceil(s.start - 0.5), math.ceil(s.end - 0.5)) for s in spans if s.activity == name]
        every = np.concatenate([seconds[0], *own])
        if count := min(len(every), most):
            seconds.append(every[np.arange(count) * len(every) // count])
            activities.append(np.full(count, code))
            stands_for.append(np.full(count, len(every) / count))
    unique, first = np.unique(np.concatenate(seconds), return_index=True)
    return unique, np.concatenate(activities)[first], np.concatenate(stands_for)[first]
