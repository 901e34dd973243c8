"""A subject's knee angle: the curve at any zoom, and its range and bands for each bout and day."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tui_actrec.basics.i18n import _
from tui_actrec.basics.times import day_bounds, shown
from tui_actrec.engine.gait.flexion import LEAST_RATE_HZ, STUDY_RATE_HZ, WornKnee, knee_pair
from tui_actrec.reports.figures import date_title
from tui_actrec.reports.pieces import Pieces
from tui_actrec.storage.study import Subject
from tui_actrec.values.intervals import blocks
from tui_actrec.values.positions import position_name
from tui_actrec.workflows.results.summaries import Summary
from tui_actrec.workflows.signals.sensors import open_sensors
from tui_actrec.workflows.signals.view import Curve, Envelope, PointCurve
from tui_actrec.workflows.wear.episodes import worn_sensors

_COARSE_S = 15


@dataclass(frozen=True)
class KneePeriod:
    """A bout or a day in which the angle is known."""

    start: int
    end: int
    title: str
    activity: str | None  # None for a day
    least_deg: float
    greatest_deg: float
    band_s: tuple[float, ...]  # in the order of KneeView.bands


def what_is_missing(subject: Subject) -> str | None:
    """Why the subject's recordings cannot give a knee angle."""
    sensors = open_sensors(subject)
    if knee_pair(sensors):
        return None
    lines = [_("The knee angle needs two sensors with a gyroscope, on the thigh and the tibia of one leg."), ""]
    own = {"tibia" if sensor.position == "ankle" else sensor.position: sensor for sensor in reversed(sensors)}
    for position in ("thigh", "tibia"):
        if position not in own:
            state = _("no recording")
        elif own[position].has_gyro and own[position].rate_hz < LEAST_RATE_HZ:
            state = _("slower than 20 Hz")
        else:
            state = _("has a gyroscope") if own[position].has_gyro else _("acceleration only, no gyroscope")
        lines.append(f"  {position_name(position)}: {state}")
    return "\n".join(lines)


class KneeView:
    """A Curve from the stored seconds. Making one, and `close_up`, read a lot: do that in a worker."""

    def __init__(self, summary: Summary) -> None:
        self.summary, self.bands = summary, summary.knee_bands
        self.bouts = list(self._bouts())
        self.days = list(self._days())
        times, lows, highs = [np.empty(0)], [np.empty(0, np.float32)], [np.empty(0, np.float32)]
        for start, end in blocks(((day.start, day.end) for day in self.days), 86_400):
            first = start - start % _COARSE_S
            coarse = self._by_second(first, end).envelope(first, _COARSE_S, math.ceil((end - first) / _COARSE_S))
            known = np.flatnonzero(~np.isnan(coarse.low))
            times.append(first + known.astype(np.float64) * _COARSE_S)
            lows.append(coarse.low[known])
            highs.append(coarse.high[known])
        self._coarse = PointCurve(np.concatenate(times), np.concatenate(lows), np.concatenate(highs))

    def envelope(self, start: float, step: float, count: int) -> Envelope:
        if step >= _COARSE_S:
            return self._coarse.envelope(start, step, count)
        return self._by_second(math.floor(start) - 1, math.ceil(start + step * count) + 1).envelope(start, step, count)

    def close_up(self, start: int, end: int) -> Curve:
        """Sample by sample, worked out again from the recordings."""
        times, values = [np.empty(0)], [np.empty(0, np.float32)]
        for first, degrees in self._knee.pieces(start, end) if self._knee else ():
            times.append(first + np.arange(degrees.size) / STUDY_RATE_HZ)
            values.append(degrees.ravel())
        return PointCurve(np.concatenate(times), np.concatenate(values))

    @cached_property
    def _knee(self) -> WornKnee | None:
        pair = knee_pair(worn_sensors(self.summary.subject))
        return WornKnee(pair) if pair else None

    def _by_second(self, start: int, end: int) -> Curve:
        low, high = (self.summary.results.series(name, start, end) for name in ("knee_min", "knee_max"))
        return PointCurve(np.arange(start, end, dtype=np.float64), low, high)

    def _bouts(self) -> Iterator[KneePeriod]:
        for bouts, pieces in self.summary.measured_bouts() if self.bands else ():
            for index, figures in self._figures(pieces) if pieces else ():
                bout = bouts[index]
                yield KneePeriod(
                    bout.start, bout.end, shown(bout.start, self.summary.zone)[-8:], bout.activity, *figures
                )

    def _figures(self, pieces: Pieces) -> Iterator[tuple[int, tuple[float, float, tuple[float, ...]]]]:
        least, greatest = pieces.knee_extremes()
        by_band = pieces.knee_band_seconds()
        seconds = np.column_stack([by_band[band] for band in self.bands]).tolist()
        for index in np.flatnonzero(~np.isnan(least)).tolist():
            yield index, (float(least[index]), float(greatest[index]), tuple(seconds[index]))

    def _days(self) -> Iterator[KneePeriod]:
        for day in self.summary.days() if self.bouts else ():
            if day.knee_min is not None and day.knee_max is not None:
                start, end = day_bounds(day.date, self.summary.zone)
                seconds = tuple(day.knee_band_s[band] or 0.0 for band in self.bands)
                yield KneePeriod(start, end, date_title(day.date), None, day.knee_min, day.knee_max, seconds)
