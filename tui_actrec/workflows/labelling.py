"""One person's labelling of one subject: it holds the lock, and saves every edit at once."""

import math
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.changes import next_change
from tui_actrec.errors import ActrecError, explain
from tui_actrec.i18n import _
from tui_actrec.progress import Progress
from tui_actrec.storage.locks import Busy
from tui_actrec.storage.study import Subject
from tui_actrec.times import duration, shown
from tui_actrec.values.activities import Activity, Catalogue
from tui_actrec.values.editing import History, Labels, Spans
from tui_actrec.values.intervals import clipped, merged, total
from tui_actrec.values.span import Span
from tui_actrec.workflows.labels import LabelStore
from tui_actrec.workflows.sensors import open_sensors
from tui_actrec.workflows.signal_view import SignalView

ENOUGH_S = 30  # the shortest station of the default course


@dataclass(frozen=True)
class Amount:
    activity: Activity
    seconds: float

    @property
    def too_little(self) -> bool:
        return 0 < round(self.seconds) < ENOUGH_S


class Labelling:
    def __init__(self, subject: Subject, progress: Progress) -> None:
        self.subject, self.sensors = subject, open_sensors(subject)
        threshold = subject.study.settings.training.dynamic_sd_g
        self.signals = [SignalView(sensor, threshold, progress) for sensor in self.sensors]
        self.recorded = merged(stretch for sensor in self.sensors for stretch in sensor.stretches)
        self._store, self._lock = LabelStore(subject), ExitStack()
        self._saved = tuple(self._store.load())
        self.history = History(Labels(self._saved))
        self.may_edit, self.save_failure = False, ""

    def acquire(self) -> None:
        """Become the one who edits, or raise. The labels are read anew, since the last holder may have changed them."""
        if self.may_edit:
            return
        try:
            with ExitStack() as attempt:
                attempt.enter_context(self.subject.lock("labels", 0))
                self._saved = tuple(self._store.load())
                self._lock = attempt.pop_all()
        except Busy as busy:
            message = _("{holder} is labelling this subject. You can look, but not edit.")
            raise Busy(message.format(holder=busy.holder), busy.holder) from None
        self.history, self.may_edit = History(Labels(self._saved)), True

    def close(self) -> None:
        self.may_edit = False
        self._lock.close()

    def change(self, history: History) -> None:
        """If saving fails, the edit stays in memory and goes to disk with the next attempt."""
        assert self.may_edit
        self.history, self.save_failure = history, ""
        try:
            if history.now.spans != self._saved:
                self._store.save(history.now.spans)
                self._saved = history.now.spans
        except (ActrecError, OSError) as error:
            self.save_failure = _("NOT SAVED. Ctrl+S tries again. {cause}").format(cause=explain(error))

    def next_change(self, instant: float, direction: int) -> float | None:
        return next_change(self.sensors, instant, direction)

    def amounts(self, catalogue: Catalogue) -> list[Amount]:
        """Only time with a signal under it counts."""
        seconds = {activity.id: 0.0 for activity in catalogue}
        for span in self.history.now.spans:
            recorded = total(clipped(self.recorded, span.start, span.end))
            seconds[span.activity] = seconds.get(span.activity, 0.0) + recorded
        return [Amount(catalogue[identifier], own) for identifier, own in seconds.items()]

    def doubt(self, span: Span, catalogue: Catalogue) -> str:
        """A sentence if the signal contradicts the label."""
        activity, shares = catalogue[span.activity], []
        if not clipped(self.recorded, span.start, span.end):
            return _("There is no signal under this span.")
        step = 1 if span.length < 1800 else 15
        for signal in self.signals:
            envelope = signal.movement().envelope(span.start // step * step, step, math.ceil(span.length / step))
            if not np.isnan(envelope.low).all():
                shares.append(float(np.nanmean(envelope.low + envelope.high)) / 2)
        if shares and activity.dynamic is False and shares[0] > 0.3:
            return _("Labelled as {name}, but the sensor moves.").format(name=activity.title)
        if shares and activity.dynamic and max(shares) < 0.5:
            return _("Labelled as {name}, but the sensor is mostly still.").format(name=activity.title)
        return ""

    def summary(self, spans: Spans, catalogue: Catalogue) -> list[tuple[str, Span | None]]:
        """Lines on the doubtful spans, then on each activity with its first span."""
        zone = self.subject.study.zone
        doubts = ((self.doubt(span, catalogue), span) for span in spans)
        lines: list[tuple[str, Span | None]] = [
            (f"! {shown(span.start, zone)} {doubt}", span) for doubt, span in doubts if doubt
        ]
        for amount in self.amounts(catalogue):
            warning = _("! too little: label at least 30 s") if amount.too_little else ""
            line = f"{amount.activity.key} {amount.activity.title:<22} {duration(amount.seconds):>12}  {warning}"
            lines.append((line, next((span for span in spans if span.activity == amount.activity.id), None)))
        return lines
