"""A live session as it stands: the model's answer, the rolling signal, vital signs and the latest events."""

from dataclasses import replace
from datetime import UTC

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widgets import Static

from tui_actrec.basics.i18n import _, percent, with_decimal_sign
from tui_actrec.basics.times import duration, shown
from tui_actrec.values.live import marked_spans
from tui_actrec.values.span import Span
from tui_actrec.widgets.activity_keys import ActivityKeys
from tui_actrec.widgets.plain import activity_tag, plain
from tui_actrec.widgets.plot.bands import MarkBand, SpanBand
from tui_actrec.widgets.plot.lanes import Lane
from tui_actrec.widgets.plot.signal_plot import SignalPlot
from tui_actrec.widgets.plot.time_axis import TimeAxis
from tui_actrec.widgets.plot.trace import Line, Trace, axes_trace
from tui_actrec.widgets.vitals import vitals_table
from tui_actrec.workflows.live.session import SHOWN_S, Session, Snapshot
from tui_actrec.workflows.live.words import describe_event
from tui_actrec.workflows.signals.view import PointCurve

_STEPS_S = {"axes": 0.2, "magnitude": 0.2, "ecg": 0.05}


class LiveView(Vertical):
    DEFAULT_CSS = """
    LiveView Static { height: auto; padding: 0 1; text-wrap: nowrap; text-overflow: ellipsis; }
    LiveView #history { height: 12%; min-height: 2; }
    """
    _trace, _has_ecg = "axes", False

    def __init__(self) -> None:
        super().__init__()
        self._plot = SignalPlot(show_cursor=False)
        self._plot.view = replace(self._plot.view, step=_STEPS_S[self._trace])

    def compose(self) -> ComposeResult:
        yield Static(id="status")
        yield Static(id="answer")
        yield self._plot
        yield Static(id="vitals")
        yield Static(id="history")
        yield ActivityKeys()

    def next_trace(self) -> None:
        names = [name for name in _STEPS_S if name != "ecg" or self._has_ecg or self._trace == name]
        self._trace = names[(names.index(self._trace) + 1) % len(names)]
        self._plot.show(replace(self._plot.view, step=_STEPS_S[self._trace]))

    def zoom(self, levels: int) -> None:
        if (view := self._plot.view.zoomed(levels)).length <= SHOWN_S or levels > 0:
            self._plot.show(view)

    def show(self, session: Session, state: Snapshot, running: bool) -> None:
        source, self._has_ecg = session.source, bool(state.ecg)
        counts = _("Samples: {samples} · packets lost: {lost} · unreadable: {damaged}").format(
            samples=session.samples, lost=session.lost_packets, damaged=source.damaged
        )
        speed = with_decimal_sign(f"×{source.speed:g} ") if source.speed not in (0, 1) else ""
        self._put("status", plain(f"{counts} · {speed}{source.name}", "dim"))
        self._put("history", plain(history_text(session, state, 10)))
        self._put("answer", _answer(session, state, running) if state.now is not None else Text())
        self.query_one(ActivityKeys).show([(activity, "") for activity in session.plan.catalogue])
        self.query_one("#vitals").display = bool(state.vitals)
        self._plot.set_lanes([] if state.now is None else self._lanes(session, state, state.now))
        if state.now is not None:
            self._plot.show(self._plot.view.following(state.now))
            if state.vitals:
                table = vitals_table(state.vitals, state.now, session.limits, session.alarms, self.size.width)
                self._put("vitals", table)

    def _put(self, name: str, content: Text) -> None:
        widget = self.query_one(f"#{name}", Static)
        if widget.content != content:
            widget.update(content)

    def _lanes(self, session: Session, state: Snapshot, now: float) -> list[Lane]:
        signal, catalogue = state.signal, session.plan.catalogue
        if self._trace == "ecg" and state.ecg:
            times = np.concatenate([each.times for each in state.ecg])
            curve = PointCurve(times, np.concatenate([each.millivolts for each in state.ecg]))
            trace = Trace(_("ECG"), [Line(curve)], "mV", (-0.5, 0.5))
        elif self._trace == "axes":
            trace = axes_trace("x y z", [PointCurve(signal.times, values) for values in signal.accel.T])
        else:
            trace = Trace("|a|", [Line(PointCurve(signal.times, signal.magnitude()))])
        bouts: list[Span] = []
        for result in state.results:
            if bouts and bouts[-1].activity == result.activity and bouts[-1].end == result.start:
                bouts[-1] = replace(bouts[-1], end=result.start + 1)
            elif result.activity:
                bouts.append(Span(result.start, result.start + 1, result.activity))
        instants = [(mark.time, mark.time) for mark in state.marks if mark.kind == "event"]
        return [
            trace,
            *([SpanBand(_("by model"), bouts, catalogue)] if session.plan.judge else []),
            SpanBand(_("marked"), marked_spans(state.marks, now), catalogue),
            *([MarkBand(_("Event"), instants, "▲")] if instants else []),
            TimeAxis(session.source.zone or UTC),
        ]


def _answer(session: Session, state: Snapshot, running: bool) -> Text:
    result, catalogue = state.results[-1] if state.results else None, session.plan.catalogue
    if session.plan.judge is None:
        answer = plain(_("Without a model, the activity is not shown."))
    elif result is None or result.activity is None or (state.silent and running):
        answer = plain("–")
    else:
        answer = activity_tag(catalogue[result.activity])
        if result.suggestion and result.suggestion != result.activity:
            answer.append_text(plain(f" ({catalogue[result.suggestion].title}?)"))
        if result.certainty is not None:
            answer.append("  " + _("certainty {share}").format(share=percent(result.certainty)))
        answer.stylize("bold")
    for span in marked_spans(state.marks, state.now or 0)[-1:]:
        if running and span.end == state.now:
            answer.append_text(
                plain(f" · {_('marked')}: {catalogue[span.activity].title}, {duration(round(span.length))}")
            )
    return answer


def history_text(session: Session, state: Snapshot, most: int | None = None) -> str:
    """The newest first."""
    zone, catalogue = session.source.zone or UTC, session.plan.catalogue
    lines = (f"{shown(each.time, zone)[11:]}  {describe_event(each, catalogue)}" for each in state.history[::-1][:most])
    return "\n".join(lines)
