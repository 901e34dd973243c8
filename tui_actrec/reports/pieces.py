"""Intensity, steps and knee angles over consecutive pieces of time: bouts, epochs or one whole day."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tui_actrec.reports.totals import ABSENT
from tui_actrec.values.activities import STEPPING
from tui_actrec.values.arrays import Floats, Ints, Mask
from tui_actrec.values.timeline import Timeline

KNEE_BAND = "knee_band_"


@dataclass(frozen=True, eq=False)
class Pieces:
    """Each figure is an array with a value per piece, which is NaN where nothing was measured."""

    timeline: Timeline
    series: Mapping[str, Floats]  # per second of the timeline; `enmo` and `mad` are those of one sensor
    firsts: Ints  # where in the timeline each piece starts; it lasts until the next

    @cached_property
    def lengths(self) -> Ints:
        return np.diff(self.firsts, append=len(self.timeline))

    def seconds_per_activity(self) -> Ints:
        """(pieces, names of the timeline)"""
        return self._tally(self.timeline.codes)

    def suggestions(self) -> list[str | None]:
        """The model's most frequent best guess."""
        tally = self._tally(self.timeline.suggestion)
        best = zip(tally.argmax(axis=1).tolist(), tally.sum(axis=1).tolist(), strict=True)
        return [self.timeline.names[code] if any_guess else None for code, any_guess in best]

    def certainty_of(self, codes: Ints) -> Floats:
        """The mean over the seconds that show the piece's given activity."""
        agrees = self.timeline.codes == np.repeat(codes, self.lengths)
        return self._mean(np.where(agrees, self.timeline.certainty, np.nan))

    def milli_g(self, name: str) -> Floats:
        return self._mean(self._while_worn(name)) * 1000

    def steps(self) -> Floats:
        """Counted only while the activity is one on foot. Unknown if all of that lacked a fitting sensor."""
        steps = self._while_worn("steps")
        counted = self._sum(np.where(self._stepping | np.isnan(steps), steps, 0))
        return np.where((self._count(self._stepping) > 0) & (self._counted_seconds == 0), np.nan, counted)

    def cadence(self) -> Floats:
        """Steps per minute on foot."""
        return _ratio(self.steps() * 60, self._counted_seconds)

    def uncounted_seconds(self) -> Ints:
        """Time on foot without a sensor that can count steps."""
        return self._count(self._stepping) - self._counted_seconds

    def knee_extremes(self) -> tuple[Floats, Floats]:
        low = np.fmin.reduceat(self._while_worn("knee_min"), self.firsts)
        return low.astype(float), np.fmax.reduceat(self._while_worn("knee_max"), self.firsts).astype(float)

    def knee_band_seconds(self) -> dict[str, Floats]:
        """By band, named '<from>_<to>'."""
        bands = (name for name in self.series if name.startswith(KNEE_BAND))
        return {name.removeprefix(KNEE_BAND): self._sum(self._while_worn(name)) for name in bands}

    @cached_property
    def _stepping(self) -> Mask:
        return self.timeline.is_form_of(*STEPPING)

    @cached_property
    def _absent(self) -> Mask:
        return self.timeline.is_any(*ABSENT)

    @cached_property
    def _counted_seconds(self) -> Ints:
        return self._count(self._stepping & ~np.isnan(self._while_worn("steps")))

    def _while_worn(self, name: str) -> Floats:
        return np.where(self._absent, np.nan, self.series.get(name, np.nan))

    def _count(self, mask: Mask) -> Ints:
        return np.add.reduceat(mask, self.firsts, dtype=np.int64)

    def _sum(self, values: Floats) -> Floats:
        known = ~np.isnan(values)
        sums = np.add.reduceat(np.where(known, values, 0), self.firsts, dtype=np.float64)
        return np.where(self._count(known) > 0, sums, np.nan)

    def _mean(self, values: Floats) -> Floats:
        return _ratio(self._sum(values), self._count(~np.isnan(values)))

    def _tally(self, codes: Ints) -> Ints:
        width = len(self.timeline.names)
        cells = np.repeat(np.arange(len(self.firsts)) * width, self.lengths) + codes
        return np.bincount(cells[codes >= 0], minlength=len(self.firsts) * width).reshape(-1, width)


def _ratio(sums: Floats, counts: Ints) -> Floats:
    return np.where(counts > 0, sums / np.maximum(counts, 1), np.nan)
