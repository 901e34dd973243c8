"""Labelled rows of features."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.recipes.windows import NOWHERE, Describe, WindowGrid
from tui_actrec.values.arrays import Floats, Ints, Mask, Times
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.span import Span


@dataclass(frozen=True, eq=False)
class Examples:
    """In the order of people and time, so that neighbouring rows can be kept together in a test."""

    features: Floats
    kinds: Ints
    labels: Ints

    def __len__(self) -> int:
        return len(self.labels)

    def take(self, rows: Ints | Mask) -> "Examples":
        return Examples(self.features[rows], self.kinds[rows], self.labels[rows])

    def thinned(self, most_per_label: int) -> "Examples":
        """Evenly spaced rows of each label, so that days of labels train about as fast as a course."""
        keep = np.zeros(len(self), bool)
        for label in np.unique(self.labels):
            rows = np.flatnonzero(self.labels == label)
            count = min(len(rows), most_per_label)
            keep[rows[np.arange(count) * len(rows) // count]] = True
        return self.take(keep)

    @staticmethod
    def joined(parts: Sequence["Examples"]) -> "Examples":
        return Examples(
            np.concatenate([part.features for part in parts]),
            np.concatenate([part.kinds for part in parts]),
            np.concatenate([part.labels for part in parts]),
        )


def span_at(spans: Sequence[Span], times: Times) -> Ints:
    """For each time the index of the span that holds it, or NOWHERE. The spans are sorted and do not overlap."""
    following = np.searchsorted([span.end for span in spans], times, side="right")
    starts = np.array([*(span.start for span in spans), np.inf])
    return np.where(starts[following] <= times, following, NOWHERE)


def labelled_windows(
    grid: WindowGrid, describe: Describe, sensor: Sensor, spans: Sequence[Span], start: int, end: int
) -> Examples | None:
    """The windows centred in [start, end) and in a span, with that span's index as their label."""
    centres = grid.centres(start, end)
    holder = span_at(spans, centres / grid.rate_hz)
    centres, holder = centres[holder != NOWHERE], holder[holder != NOWHERE]
    if not len(centres):
        return None
    windows, which = grid.read(sensor, centres)
    features, kinds = describe(windows)
    rows = which[which != NOWHERE]
    return Examples(features[rows], kinds[rows], holder[which != NOWHERE])
