"""A subject's activities and certainty for each column of a plot, at any zoom."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from tui_actrec.reports.totals import activity_totals
from tui_actrec.storage.study import Study, Subject
from tui_actrec.values.activities import NO_DATA, UNCLASSIFIABLE
from tui_actrec.values.arrays import Floats, Times
from tui_actrec.values.intervals import Interval
from tui_actrec.values.timeline import Bout
from tui_actrec.values.view import View
from tui_actrec.workflows.results.summaries import Summary
from tui_actrec.workflows.signals.view import SignalView
from tui_actrec.workflows.wear.episodes import worn_sensors

_BY_SECOND_UP_TO_S = 6 * 3600  # a wider view takes each bout's mean certainty
_START = attrgetter("start")


class ResultView:
    """Making one reads all bouts: do that in a worker."""

    def __init__(self, summary: Summary) -> None:
        self.summary = summary
        self.bouts = list(summary.bouts())
        self.doubts = [bout for bout in self.bouts if bout.activity == UNCLASSIFIABLE]
        self.totals = activity_totals(self.bouts, [activity.id for activity in summary.catalogue])
        self._edges = np.array([*map(_START, self.bouts), self.bouts[-1].end if self.bouts else 0], np.float64)
        self.names = [total.activity for total in self.totals if total.activity != NO_DATA]
        codes = {name: code for code, name in enumerate(self.names)}
        self._codes = np.array([codes.get(bout.activity, -1) for bout in self.bouts])
        self._certainty = np.array([bout.certainty for bout in self.bouts], np.float64)

    def bout_at(self, instant: float) -> Bout | None:
        index = bisect_right(self.bouts, instant, key=_START) - 1
        return self.bouts[index] if index >= 0 and instant < self.bouts[index].end else None

    def neighbour(self, instant: float, direction: int, doubtful: bool) -> Bout | None:
        """The next bout that starts after the instant, or the last that starts before it."""
        bouts = self.doubts if doubtful else self.bouts
        after, before = bisect_right(bouts, instant, key=_START), bisect_left(bouts, instant, key=_START) - 1
        index = after if direction > 0 else before
        return bouts[index] if 0 <= index < len(bouts) else None

    def shares(self, view: View) -> Floats:
        """(names, columns): how much of each column's data each activity fills."""
        seconds = self._seconds(view)
        shares: Floats = seconds / np.maximum(seconds.sum(axis=0), 1e-3)
        return shares

    def _seconds(self, view: View) -> Floats:
        return np.array([_per_column(self._edges, self._codes == code, view) for code in range(len(self.names))])

    def activities(self, view: View) -> list[str | None]:
        """What fills most of each column's data."""
        if not self.names:
            return [None] * view.columns
        seconds = self._seconds(view)
        best = zip(seconds.argmax(axis=0).tolist(), (seconds.max(axis=0) > 1e-4).tolist(), strict=True)
        return [self.names[code] if has_data else None for code, has_data in best]

    def certainty(self, view: View) -> Floats:
        """The mean in each column; NaN where no model spoke."""
        edges: Times = self._edges
        values: Floats = self._certainty
        if view.length <= _BY_SECOND_UP_TO_S:
            start, end = math.floor(view.start), math.ceil(view.end)
            edges = np.arange(start, end + 1, dtype=np.float64)
            values = self.summary.results.timeline(start, end, self.summary.position).certainty
        known = _per_column(edges, np.isfinite(values), view)
        return _per_column(edges, np.nan_to_num(values), view) / np.where(known > 1e-4, known, np.nan)


def _per_column(edges: Times, values: np.ndarray, view: View) -> Floats:
    """The integral over each column of a value that is constant between the edges."""
    columns = view.start + view.step * np.arange(view.columns + 1)
    return np.diff(np.interp(columns, edges, np.r_[0, np.cumsum(values * np.diff(edges))]))


@dataclass(frozen=True)
class SensorSignal:
    view: SignalView  # worn or not
    off_body: Sequence[Interval]

    @property
    def position(self) -> str:
        return self.view.sensor.position


def open_signals(subject: Subject) -> list[SensorSignal]:
    return [SensorSignal(SignalView(sensor.worn_only(())), sensor.off_body) for sensor in worn_sensors(subject)]


def set_threshold(study: Study, threshold: float | None) -> None:
    study.change_settings(lambda settings: replace(settings, certainty_threshold=threshold))
