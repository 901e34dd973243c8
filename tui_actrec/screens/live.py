"""Watching a sensor, marking what the wearer does, and seeing what the model makes of it."""

import asyncio
import threading
from dataclasses import replace
from datetime import UTC
from functools import partial

import numpy as np
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.timer import Timer
from textual.widgets import Static

from tui_actrec.errors import ActrecError, explain
from tui_actrec.i18n import N_, _, percent
from tui_actrec.progress import Progress
from tui_actrec.screens.dialogs import ChoiceDialog, ConfirmDialog, InputDialog, show_failure
from tui_actrec.screens.live_setup import SetupDialog
from tui_actrec.screens.page import Page, Visit
from tui_actrec.times import shown
from tui_actrec.values.live import VITAL_SIGNS, Limits, LiveRequest, marked_spans
from tui_actrec.values.span import Span
from tui_actrec.widgets.bands import MarkBand, SpanBand
from tui_actrec.widgets.lanes import Lane
from tui_actrec.widgets.plain import activity_style, activity_tag, plain
from tui_actrec.widgets.signal_plot import SignalPlot
from tui_actrec.widgets.time_axis import TimeAxis
from tui_actrec.widgets.trace import Line, Trace
from tui_actrec.widgets.vitals import vitals_table
from tui_actrec.workflows.live.limits import limits_text, parse_limits, store_limits
from tui_actrec.workflows.live.session import SHOWN_S, Session, Snapshot
from tui_actrec.workflows.live.starting import own_replay, prepare_session, serial_ports
from tui_actrec.workflows.live.words import describe_event
from tui_actrec.workflows.signal_view import PointCurve

_FRAME_S = 0.25
_TRACES = ("axes", "magnitude", "ecg")


class LivePage(Page):
    CSS_PATH = "live.tcss"
    HELP = N_(
        "Everything received is written at once. Press an activity's key when it begins; it lasts until the next"
        " one, or until Space. When you stop, the session becomes a recording of the subject, and the marks its labels."
    )
    BINDINGS = [
        Binding("c", "setup(True)", N_("Connect a sensor")),
        Binding("r", "setup(False)", N_("Replay a file")),
        Binding("d", "own_replay", N_("Replay from this study")),
        Binding("space", "mark('end')", N_("End activity")),
        Binding("e", "event", N_("Event")),
        Binding("u", "mark('undo')", N_("Take back")),
        Binding("a", "limits", N_("Alarm limits")),
        Binding("s", "stop", N_("Stop session")),
        Binding("h", "history", N_("All marks and events"), show=False),
        Binding("t", "trace", N_("Axes, magnitude or ECG"), show=False),
        Binding("plus", "zoom(1)", N_("Show less time"), show=False),
        Binding("minus", "zoom(-1)", N_("Show more time"), show=False),
        Binding("right", "speed(2)", N_("Replay faster"), show=False),
        Binding("left", "speed(0.5)", N_("Replay more slowly"), show=False),
    ]

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        subject = visit.subject.id if visit.subject else None
        self._request = visit.request if isinstance(visit.request, LiveRequest) else LiveRequest(subject=subject)
        self.session: Session | None = None
        self._thread: threading.Thread | None = None
        self._timer: Timer | None = None
        self._trace = _TRACES[0]
        self._warnings_seen = 0
        self._alarms: dict[str, str] = {}

    def compose_body(self) -> ComposeResult:
        yield Static(id="status")
        yield Static(id="answer")
        yield SignalPlot(show_cursor=False)
        yield Static(id="vitals")
        yield Static(id="history")
        yield Static(id="legend")

    def on_mount(self) -> None:
        plot = self.query_one(SignalPlot)
        plot.show(replace(plot.view, step=0.2))
        self._put("status", plain(_("No sensor is connected.")))
        if self.visit.study and self.visit.study.settings.simulated:
            self.set_hint(_("Press d to try live mode on one of this study's simulated recordings."))
        else:
            self.set_hint(_("Press c to connect a sensor, or r to replay a file."))
        if self._request.port or self._request.replay:
            self._start(self._request)

    async def on_unmount(self) -> None:
        if self.session and self._thread:
            self.session.stop()
            await asyncio.to_thread(self._thread.join)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        running = self._thread is not None
        if action in ("setup", "own_replay"):
            return not running and (action == "setup" or self.visit.study is not None)
        if action in ("mark", "event", "limits", "stop", "speed"):
            return running and (action != "speed" or self._request.replay is not None)
        return True

    def action_setup(self, port: bool) -> None:
        study = self.visit.study
        ports = [device for device, _description in serial_ports()] if port else None
        self.app.push_screen(SetupDialog(self._request, ports, study.subject_ids() if study else None), self._start)

    def action_own_replay(self) -> None:
        request = own_replay(self.study, self.visit.subject)
        if request is None:
            self.tell(_("This study has no recording to replay yet."))
        self._start(request)

    def _start(self, request: LiveRequest | None) -> None:
        if request:
            self._request = request
            self.run_job(_("Starting the session"), partial(prepare_session, self.visit.study, request), self._run)

    def _run(self, session: Session) -> None:
        self.session, self._warnings_seen = session, 0
        self._thread = threading.Thread(target=session.run, args=[Progress()])
        self._thread.start()
        self._timer = self.set_interval(_FRAME_S, self._draw)
        tags = (
            Text.assemble((each.key, activity_style(each)), "\u00a0", plain(each.title.replace(" ", "\u00a0")))
            for each in session.plan.catalogue
        )
        self._put("legend", Text(" ").join(tags))
        self.refresh_bindings()

    def on_key(self, event: events.Key) -> None:
        if self.session and self._thread:
            for activity in self.session.plan.catalogue:
                if activity.key == event.character:
                    event.stop()
                    self.action_mark("activity", activity.id)
                    break

    def action_mark(self, kind: str, text: str = "", at: float | None = None) -> None:
        assert self.session
        try:
            self.session.mark(kind, text, at)
        except (ActrecError, OSError) as error:
            self.notify(explain(error), severity="warning", markup=False)
        self._draw()

    def action_event(self) -> None:
        """The event is on disk at the key press; a name takes its place."""
        assert self.session
        at = self.session.now()
        self.session.mark("event", _("Event"), at)

        def named(text: str | None) -> None:
            if text:
                self.action_mark("undo")
                self.action_mark("event", text, at)

        self.app.push_screen(InputDialog(_("Event"), _("The time is marked. What happened?"), str.strip), named)

    def action_limits(self) -> None:
        session = self.session
        assert session

        def changed(name: str, limits: Limits | None) -> None:
            if limits is not None:
                session.limits[name] = limits
                try:
                    store_limits(name, limits)
                except OSError as error:
                    show_failure(self.app, error)

        def chosen(name: str | None) -> None:
            if name:
                prompt = _("Write the limits as LOW:HIGH, such as 40:180. A side left empty has no limit.")
                dialog = InputDialog(
                    _(VITAL_SIGNS[name].title), prompt, parse_limits, limits_text(session.limits[name])
                )
                self.app.push_screen(dialog, partial(changed, name))

        choices = [(_(sign.title), name) for name, sign in VITAL_SIGNS.items()]
        self.app.push_screen(ChoiceDialog(_("Alarm limits"), choices), chosen)

    def action_stop(self) -> None:
        session = self.session
        assert session
        if session.folder is None:
            session.stop()
        else:
            dialog = ConfirmDialog(_("Stop session"), _("End the recording and save it?"))
            self.app.push_screen(dialog, lambda yes: session.stop() if yes else None)

    def action_back(self) -> None:
        if self.session and self._thread and self.session.folder:
            self.action_stop()
        else:
            super().action_back()

    def action_history(self) -> None:
        if self.session:
            self.tell(self._history(self.session, self.session.snapshot()), _("All marks and events"))

    def action_trace(self) -> None:
        self._trace = _TRACES[(_TRACES.index(self._trace) + 1) % len(_TRACES)]
        plot = self.query_one(SignalPlot)
        plot.show(replace(plot.view, step=0.05 if self._trace == "ecg" else 0.2))
        self._draw()

    def action_zoom(self, levels: int) -> None:
        plot = self.query_one(SignalPlot)
        if (view := plot.view.zoomed(levels)).length <= SHOWN_S:
            plot.show(view)
            self._draw()

    def action_speed(self, factor: float) -> None:
        assert self.session
        self.session.source.speed = min(max((self.session.source.speed or 256) * factor, 0.25), 256)

    def _put(self, name: str, content: Text) -> None:
        widget = self.query_one(f"#{name}", Static)
        if widget.content != content:
            widget.update(content)

    def _draw(self) -> None:
        session = self.session
        if session is None:
            return
        ended = self._thread is not None and not self._thread.is_alive()
        state = session.snapshot()
        counts = _("Samples: {samples} · packets lost: {lost} · unreadable: {damaged}").format(
            samples=session.samples, lost=session.lost_packets, damaged=session.source.damaged
        )
        speed = f" ×{session.source.speed:g}" if session.source.speed not in (0, 1) else ""
        self._put("status", plain(f"{counts} · {session.source.name}{speed}", "dim"))
        if state.now is not None:
            self._put("answer", self._answer(session, state))
            plot = self.query_one(SignalPlot)
            plot.set_lanes(self._lanes(session, state, state.now))
            plot.show(plot.view.following(state.now))
            self._put("history", plain(self._history(session, state, 10)))
            if state.vitals:
                table = vitals_table(state.vitals, state.now, session.limits, session.alarms, self.size.width)
                self._put("vitals", table)
        self.query_one("#vitals").display = bool(state.vitals)
        if session.alarms.keys() - self._alarms.keys():
            self.app.bell()
        self._alarms = session.alarms
        for warning in session.progress.warnings[self._warnings_seen :]:
            self._warnings_seen += 1
            self.notify(plain(warning).plain, severity="warning", markup=False)
        if ended:
            self._ended(session)
        elif self._thread:
            self._advise(session, state)

    def _advise(self, session: Session, state: Snapshot) -> None:
        if session.source.stopping.is_set():
            self.set_hint(_("Saving the session…"))
        elif not session.source.connected:
            self.set_hint(_("The connection is lost. Trying again…"), warning=True)
        elif state.silent:
            self.set_hint(_("Waiting for the sensor…"), warning=True)
        elif session.folder is None:
            self.set_hint(_("A replay: marks are not saved. Left and right change the speed."))
        elif session.plan.subject is None:
            self.set_hint(_("Recording, but for no subject: marks will not become labels."), warning=True)
        else:
            self.set_hint(
                _("Recording {subject}. Press an activity's key when it begins.").format(
                    subject=session.plan.subject.id
                )
            )

    def _ended(self, session: Session) -> None:
        if self._timer:
            self._timer.stop()
        self._thread = None
        self.refresh_bindings()
        self.set_hint(_("The session has ended. Start another, or go back with Esc."))
        if session.outcome and session.outcome.message:
            self.tell(session.outcome.message)

    def _answer(self, session: Session, state: Snapshot) -> Text:
        result, catalogue = state.results[-1] if state.results else None, session.plan.catalogue
        if session.plan.judge is None:
            return plain(_("Without a model, the activity is not shown."))
        if result is None or result.activity is None or (state.silent and self._thread):
            return plain("–")
        answer = activity_tag(catalogue[result.activity])
        if result.suggestion and result.suggestion != result.activity:
            answer.append_text(plain(f" ({catalogue[result.suggestion].title}?)"))
        if result.certainty is not None:
            answer.append("  " + _("certainty {share}").format(share=percent(result.certainty)))
        answer.stylize("bold")
        return answer

    def _history(self, session: Session, state: Snapshot, most: int | None = None) -> str:
        zone, catalogue = session.source.zone or UTC, session.plan.catalogue
        newest_first = state.history[::-1][:most]
        return "\n".join(
            f"{shown(event.time, zone)[11:]}  {describe_event(event, catalogue)}" for event in newest_first
        )

    def _lanes(self, session: Session, state: Snapshot, now: float) -> list[Lane]:
        signal, catalogue = state.signal, session.plan.catalogue
        if self._trace == "ecg" and state.ecg:
            times = np.concatenate([each.times for each in state.ecg])
            curve = PointCurve(times, np.concatenate([each.millivolts for each in state.ecg]))
            trace = Trace(_("ECG"), [Line(curve, "green")], "mV", (-0.5, 0.5))
        elif self._trace == "axes":
            looks = enumerate(zip(("orange", "sky", "pink"), "xyz", strict=True))
            lines = [Line(PointCurve(signal.times, signal.accel[:, axis]), *look) for axis, look in looks]
            trace = Trace("x y z", lines, at_least=(-1.0, 1.0))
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
