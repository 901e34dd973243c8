"""The labelling page's picture, its place in the recording, and its right to edit."""

from dataclasses import replace

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from tui_actrec.errors import ActrecError, explain
from tui_actrec.i18n import N_, _
from tui_actrec.screens.dialogs import ConfirmDialog
from tui_actrec.screens.page import Visit
from tui_actrec.screens.plot_page import PlotPage
from tui_actrec.times import duration, shown
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.editing import History, Labels, span_at
from tui_actrec.values.span import Span
from tui_actrec.widgets.activity_keys import ActivityKeys
from tui_actrec.widgets.bands import MovementBand, PositionStrip, SpanBand
from tui_actrec.widgets.glyphs import glyph_mode
from tui_actrec.widgets.lanes import Lane
from tui_actrec.widgets.plain import plain
from tui_actrec.widgets.signal_plot import SignalPlot
from tui_actrec.widgets.time_axis import TimeAxis
from tui_actrec.widgets.trace import sensor_trace
from tui_actrec.workflows.labelling import IDLE_S, Labelling
from tui_actrec.workflows.places import Place, read_place, write_place

_ROWS_FOR_BOTH = 16  # with this many for each sensor, the axes join the magnitude instead of replacing it


class LabelPlotPage(PlotPage):
    BINDINGS = [
        Binding("v", "axes", N_("Show the magnitude or the three axes"), show=False),
        Binding("ctrl+s", "save", N_("Try again to save, or take over from somebody else"), show=False),
    ]
    DEFAULT_CSS = "LabelPlotPage #place { height: 1; padding: 0 1; text-wrap: nowrap; text-overflow: ellipsis; }"
    session: Labelling

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.ready, self.axes, self.refusal = False, False, ""
        self.mark: float | None = None
        self.catalogue, self._left = Catalogue(), False
        self._doubts: dict[Span, str] = {}
        self._said_at: tuple[float, float | None, Labels] | None = None

    def compose_body(self) -> ComposeResult:
        yield SignalPlot()
        yield Static(id="place")
        yield ActivityKeys()

    def on_mount(self) -> None:
        self.run_job(
            _("Reading the signal"), lambda progress: Labelling(self.subject, progress), self.opened, self.action_back
        )

    def opened(self, session: Labelling) -> None:
        if not session.recorded:
            self.set_hint(_("Import a recording first."))
            return
        self.session, self.ready, place = session, True, read_place(self.subject)
        if place:
            self.axes, self.mark = place.axes, None if self.visit.at else place.mark
            session.history = History(replace(session.history.now, draft=place.draft))
        self.may_edit()
        self.set_recorded(session.recorded, self.visit.at or session.first_sight())
        if place and not self.visit.at:
            self.set_view(place.view.resized(self.view.columns))
        self.refresh_bindings()
        self.set_interval(0.5, self._hand_over)

    def on_screen_resume(self) -> None:
        if self.ready and self.study.catalogue() != self.catalogue:
            self.redraw()

    def on_resize(self) -> None:
        if self.ready:
            self.redraw()

    def on_key(self, event: events.Key) -> None:
        if self.ready:
            self.session.note_use()
            self._said_at = None

    def on_unmount(self) -> None:
        if self.ready:
            if self.app.is_running:  # closed from the palette, and not by the end of the process
                self._remember(is_open=False)
            if self.session.save_failure:
                self.session.change(self.session.history)
            self.session.close()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return self.ready or action == "back"

    @property
    def labels(self) -> Labels:
        return self.session.history.now

    def extra_lanes(self) -> list[Lane]:
        return []

    def advice(self, span: Span | None, doubt: str) -> str:
        """What to do next, given the span under the cursor and what speaks against it."""
        raise NotImplementedError

    def redraw(self) -> None:
        catalogue, labels, session = self.study.catalogue(), self.labels, self.session
        if catalogue != self.catalogue:
            self.catalogue, self._doubts = catalogue, {}
        both = (self.app.size.height - 10) // len(session.signals) >= _ROWS_FOR_BOTH and self.axes
        lanes: list[Lane] = []
        for signal in session.signals:
            lanes += [sensor_trace(signal, axes) for axes in ((False, True) if both else (self.axes,))]
            lanes.append(
                MovementBand(signal.movement(), signal.tilt(), session.off_body.get(signal.sensor.position, ()))
            )
        self.plot.set_lanes(
            [
                *lanes,
                SpanBand(_("labels"), labels.spans, catalogue, ticks=session.changes),
                *([SpanBand(_("draft"), labels.draft, catalogue, "?")] if labels.draft else []),
                *self.extra_lanes(),
                TimeAxis(self.study.zone),
                PositionStrip(session.recorded, [(span.start, span.end) for span in labels.spans]),
            ]
        )
        self.query_one(ActivityKeys).show([(each.activity, each.remark) for each in session.amounts(catalogue)])
        if self.recorded:
            self.view_changed()

    def view_changed(self) -> None:
        view, mark = self.view, self.mark
        span = span_at(self.labels.edited, view.cursor)
        self.plot.select(None if mark is None else (min(mark, view.cursor), max(mark, view.cursor)))
        self.query_one("#place", Static).update(self._status(span), layout=False)
        problem, doubt = self.session.save_failure or self.refusal, self.doubt(span) if span else ""
        # A hint of another height resizes the plot, which must not wipe out what has just been said.
        if problem or self._said_at != (view.cursor, mark, self.labels):
            self._said_at = None
            self.set_hint(problem or self.advice(span, doubt), warning=bool(problem or doubt))
        self._remember(is_open=True)

    def _status(self, span: Span | None) -> Text:
        """The fullest wording that leaves room for every sensor."""
        view, names = self.view, [""]
        if self.mark is not None:
            names = [_("marked: {length}").format(length=duration(abs(view.cursor - self.mark)))]
        elif span:
            title = self.catalogue[span.activity].title
            names = [f"{title}, {duration(span.length)}", title]
        when, states = shown(view.cursor, self.study.zone), self.session.states_at_cursor(view)
        full, brief = "".join(f" · {each.full}" for each in states), "".join(f" · {each.brief}" for each in states)
        clock = when.partition(" ")[2]  # the time axis has the date
        wordings = (when, names[0], full), (when, names[0], brief), (clock, names[0], brief), (clock, names[-1], brief)
        for time, name, sensors in wordings:
            line = plain(f"{time} · {name}" if name else time)
            line.append_text(plain(sensors.replace("°", " deg") if glyph_mode() == "ascii" else sensors, "dim"))
            if line.cell_len <= self.app.size.width - 2:
                break
        return line

    def doubt(self, span: Span) -> str:
        if span not in self._doubts:
            self._doubts[span] = self.session.doubt(span, self.catalogue)
        return self._doubts[span]

    def say(self, text: str, warning: bool = False) -> None:
        """Until the cursor moves. It never hides that edits are not being saved."""
        if not (self.session.save_failure or self.refusal):
            self._said_at = self.view.cursor, self.mark, self.labels
            self.set_hint(text, warning)

    def _remember(self, is_open: bool) -> None:
        if self.ready and self.session.may_edit and not self._left:
            self._left = not is_open
            write_place(self.subject, Place(self.view, self.mark, self.axes, self.labels.draft, is_open))

    def may_edit(self) -> bool:
        """After a refusal this asks again, but lets the user see the other person's labels before any edit."""
        if self.session.may_edit:
            return True
        try:
            self.session.acquire()
            self.refusal = ""
        except (ActrecError, OSError) as error:
            self.refusal = explain(error)
        self.redraw()
        self.say(_("You can edit now."))
        return False

    def commit(self, labels: Labels) -> bool:
        if allowed := self.may_edit():
            self.session.change(self.session.history.doing(labels, self.view.cursor))
            self.redraw()
        return allowed

    def _hand_over(self) -> None:
        if self.session.hand_over_if_asked():
            self.refusal = _("Somebody has taken over. Your edits are saved. Ctrl+S takes the subject back.")
            self.view_changed()

    def action_save(self) -> None:
        if self.commit(self.labels):
            self.say(_("Everything is saved."))
        elif not self.session.may_edit and self.session.holder:
            title = _("Take over")
            question = _(
                "{holder} has this subject open. That may be you, before a connection dropped. You can take over "
                "once no key has been pressed there for {seconds} s. No label is lost. Take over?"
            ).format(holder=self.session.holder, seconds=IDLE_S)
            self.ask(
                ConfirmDialog(title, question),
                lambda _yes: self.run_job(title, self.session.ask_for_hand_over, lambda _none: self.may_edit()),
            )

    def action_axes(self) -> None:
        self.axes = not self.axes
        self.redraw()

    def action_back(self) -> None:
        if self.ready and self.session.save_failure:
            self.action_save()
        if self.ready and self.session.save_failure:
            question = ConfirmDialog(_("Leave and lose the last edits?"), self.session.save_failure)
            self.ask(question, lambda _yes: self._leave())
        else:
            self._leave()

    def _leave(self) -> None:
        self._remember(is_open=False)
        super().action_back()
