"""The labelling page's plot and its editing keys."""

from dataclasses import replace

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from tui_actrec.errors import ActrecError, explain
from tui_actrec.i18n import N_, _
from tui_actrec.screens.dialogs import ConfirmDialog
from tui_actrec.screens.page import Visit
from tui_actrec.screens.plot_page import PlotPage
from tui_actrec.times import duration, shown
from tui_actrec.values.activities import ACTIVITY_KEYS, Catalogue
from tui_actrec.values.editing import History, Labels, Spans, cleared, painted, reshaped, span_at, split
from tui_actrec.values.span import Span
from tui_actrec.widgets.bands import MovementBand, PositionStrip, SpanBand
from tui_actrec.widgets.lanes import Lane
from tui_actrec.widgets.plain import activity_style, plain
from tui_actrec.widgets.signal_plot import SignalPlot
from tui_actrec.widgets.time_axis import TimeAxis
from tui_actrec.widgets.trace import sensor_trace
from tui_actrec.workflows.labelling import Labelling
from tui_actrec.workflows.places import Place, read_place, write_place


class LabelEditingPage(PlotPage):
    BINDINGS = [
        Binding(
            "n", "change(1)", N_("Change"), key_display="b n", tooltip=N_("Previous and next change in the signal")
        ),
        Binding("b", "change(-1)", show=False),
        Binding("down", "span(1)", N_("To the next span"), show=False),
        Binding("up", "span(-1)", N_("To the previous span"), show=False),
        Binding("space", "mark", N_("Mark"), tooltip=N_("Start a span here, or drop the mark")),
        *(Binding(key, f"name('{key}')", show=False) for key in ACTIVITY_KEYS),
        Binding("a", "edge(-1)", N_("Move the span's start to the cursor"), show=False),
        Binding("e", "edge(1)", N_("Move the span's end to the cursor"), show=False),
        Binding("s", "split", N_("Split the span at the cursor"), show=False),
        Binding("x,delete", "delete", N_("Delete"), tooltip=N_("Delete the span, or what is marked")),
        Binding("u,ctrl+z", "undo", N_("Undo")),
        Binding("r,ctrl+y", "redo", N_("Redo"), show=False),
        Binding("v", "axes", N_("Show the magnitude or the three axes"), show=False),
        Binding("ctrl+s", "save", N_("Try again to save or to edit"), show=False),
    ]
    DEFAULT_CSS = "LabelEditingPage #place, LabelEditingPage #legend { height: auto; max-height: 4; padding: 0 1; }"
    session: Labelling

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.ready, self.axes, self.refusal = False, False, ""
        self.mark: float | None = None
        self.catalogue, self._left = Catalogue(), False
        self._doubts: dict[Span, str] = {}

    def compose_body(self) -> ComposeResult:
        yield SignalPlot()
        yield Static(id="place")
        yield Static(id="legend")

    def on_mount(self) -> None:
        self.set_hint(_("Import a recording first."))
        self.run_job(_("Reading the signal"), lambda progress: Labelling(self.subject, progress), self.opened)

    def opened(self, session: Labelling) -> None:
        if not session.recorded:
            return
        self.session, self.ready, place = session, True, read_place(self.subject)
        self.may_edit()
        if place:
            self.axes, self.mark = place.axes, place.mark
            session.history = History(replace(session.history.now, draft=place.draft if session.may_edit else ()))
        self.redraw()
        self.set_recorded(session.recorded)
        if place and not self.visit.at:
            self.set_view(place.view.resized(self.view.columns))

    def on_screen_resume(self) -> None:
        if self.ready and self.study.catalogue() != self.catalogue:
            self.redraw()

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

    def redraw(self) -> None:
        catalogue, labels, signals = self.study.catalogue(), self.labels, self.session.signals
        if catalogue != self.catalogue:
            self.catalogue, self._doubts = catalogue, {}
        self.plot.set_lanes(
            [
                *(lane for each in signals for lane in (sensor_trace(each, self.axes), MovementBand(each.movement()))),
                SpanBand(_("labels"), labels.spans, catalogue),
                *([SpanBand(_("draft"), labels.draft, catalogue, "?")] if labels.draft else []),
                *self.extra_lanes(),
                TimeAxis(self.study.zone),
                PositionStrip(self.session.recorded, [(span.start, span.end) for span in labels.spans]),
            ]
        )
        entries = []
        for amount in self.session.amounts(catalogue):
            minutes, seconds = divmod(round(amount.seconds), 60)
            text = amount.activity.title + (f" {minutes}:{seconds:02}" if amount.seconds else "")
            entry = plain(f" {text}{'!' if amount.too_little else ''}".replace(" ", "\u00a0"))
            entries.append(Text.assemble(plain(amount.activity.key, activity_style(amount.activity)), entry))
        self.query_one("#legend", Static).update(self._wrapped(entries))
        if self.recorded:
            self.view_changed()

    def _wrapped(self, entries: list[Text]) -> Text:
        lines = [entries[0]]
        for entry in entries[1:]:
            if lines[-1].cell_len + entry.cell_len + 4 > self.app.size.width:
                lines.append(entry)
            else:
                lines[-1] += Text("  ") + entry
        return Text("\n").join(lines)

    def view_changed(self) -> None:
        cursor, mark = self.view.cursor, self.mark
        span, parts = span_at(self.labels.edited, cursor), [shown(cursor, self.study.zone)]
        self.plot.select(None if mark is None else (min(mark, cursor), max(mark, cursor)))
        if mark is not None:
            parts.append(_("marked: {length}").format(length=duration(abs(cursor - mark))))
        elif span:
            parts.append(f"{self.catalogue[span.activity].title}, {duration(span.length)}")
        self.query_one("#place", Static).update(plain(" · ".join(parts)), layout=False)
        if span and span not in self._doubts:
            self._doubts[span] = self.session.doubt(span, self.catalogue)
        problem = self.session.save_failure or self.refusal
        doubt = self._doubts[span] if span and not self.labels.draft else ""
        self.set_hint(problem or doubt or self.advice(span), warning=bool(problem or doubt))
        self._remember(is_open=True)

    def advice(self, span: Span | None) -> str:
        if self.mark is not None:
            return _("Move to the end of the activity and press its key. Space drops the mark.")
        if span:
            return _("An activity's key renames. a and e move start and end here, s splits.")
        return _("Press t to fit a course, or an activity's key to label up to the next change.")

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
        return False

    def commit(self, labels: Labels) -> bool:
        if allowed := self.may_edit():
            self.session.change(self.session.history.doing(labels, self.view.cursor))
            self.redraw()
        return allowed

    def _edit(self, spans: Spans) -> bool:
        return self.commit(self.labels.with_edited(spans))

    def action_save(self) -> None:
        self.commit(self.labels)

    def action_change(self, direction: int) -> None:
        found = self.session.next_change(self.view.cursor, direction)
        if found is not None:
            self.set_view(self.view.at(found))

    def action_span(self, direction: int) -> None:
        starts = [span.start for span in self.labels.edited if (span.start - self.view.cursor) * direction > 0]
        if starts:
            self.set_view(self.view.at(starts[::direction][0]))

    def action_mark(self) -> None:
        self.mark = self.view.cursor if self.mark is None else None
        self.view_changed()

    def action_name(self, key: str) -> None:
        if activity := next((each for each in self.catalogue if each.key == key), None):
            self.name_as(activity.id)

    def name_as(self, activity: str) -> None:
        spans, cursor = self.labels.edited, self.view.cursor
        if self.mark is not None and self.mark != cursor:
            if self._edit(painted(spans, [Span(min(self.mark, cursor), max(self.mark, cursor), activity)])):
                self.mark = cursor if cursor > self.mark else None
                self.view_changed()
        elif span := span_at(spans, cursor):
            self._edit(painted(spans, [replace(span, activity=activity, source="manual")]))
        elif (change := self.session.next_change(cursor, 1)) is not None:
            end = min([change, *(span.start for span in spans if span.start > cursor)])
            if self._edit(painted(spans, [Span(cursor, end, activity)])):
                self.mark = None
                self.set_view(self.view.at(end))

    def action_edge(self, side: int) -> None:
        """Outside any span, the next one's start or the last one's end comes to the cursor."""
        spans, cursor = self.labels.edited, self.view.cursor
        if side < 0 and (span := next((each for each in spans if each.end > cursor), None)):
            self._edit(reshaped(spans, span, cursor, span.end))
        elif side > 0 and (span := next((each for each in reversed(spans) if each.start < cursor), None)):
            self._edit(reshaped(spans, span, span.start, cursor))

    def action_split(self) -> None:
        self._edit(split(self.labels.edited, self.view.cursor))

    def action_delete(self) -> None:
        spans, cursor, mark = self.labels.edited, self.view.cursor, self.mark
        if mark is not None and mark != cursor:
            self.mark = None
            self._edit(cleared(spans, min(mark, cursor), max(mark, cursor)))
        elif span := span_at(spans, cursor):
            self._edit(cleared(spans, span.start, span.end))

    def action_undo(self) -> None:
        if self.may_edit() and (history := self.session.history).past:
            self._return_to(history.undone(), history.past[-1][1])

    def action_redo(self) -> None:
        if self.may_edit() and (history := self.session.history).future:
            self._return_to(history.redone(), history.future[-1][1])

    def _return_to(self, history: History, place: float) -> None:
        self.session.change(history)
        self.mark = None
        self.set_view(self.view.at(place))
        self.redraw()

    def action_axes(self) -> None:
        self.axes = not self.axes
        self.redraw()

    def action_back(self) -> None:
        if self.ready and self.session.save_failure:
            self.action_save()
        if self.ready and self.session.save_failure:
            question = ConfirmDialog(_("Leave and lose the last edits?"), self.session.save_failure)
            self.app.push_screen(question, lambda yes: self._leave() if yes else None)
        else:
            self._leave()

    def _leave(self) -> None:
        self._remember(is_open=False)
        super().action_back()
