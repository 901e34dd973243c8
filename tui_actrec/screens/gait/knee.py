"""The knee angle: its curve, the range of motion per bout and day, and the time per band of angles."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from operator import attrgetter

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.widgets import Static

from tui_actrec.basics.i18n import N_, _
from tui_actrec.basics.times import shown
from tui_actrec.screens.results.loader import SummaryLoader
from tui_actrec.screens.shell.keymap import Key
from tui_actrec.screens.shell.page import Page, Visit
from tui_actrec.screens.shell.viewport import Viewport
from tui_actrec.values.intervals import Interval, clipped
from tui_actrec.widgets.knee import FlexionTrace, band_table, degrees, range_table
from tui_actrec.widgets.pane import Pane
from tui_actrec.widgets.plain import plain
from tui_actrec.widgets.plot.bands import ActivityBand
from tui_actrec.widgets.plot.signal_plot import SignalPlot
from tui_actrec.workflows.gait.knee_view import KneePeriod, KneeView, what_is_missing
from tui_actrec.workflows.results.view import ResultView
from tui_actrec.workflows.signals.view import Curve

_ROWS = 6
_CLOSE_UP_MARGIN_S = 120


class KneePage(Page):
    CSS_PATH = "knee.tcss"
    PANED = True
    HELP = N_(
        "The curve is the knee's flexion. 0° is how the person usually stands, which need not be a straight knee. The "
        "left table gives the range of motion of each bout or day, and the right one the time per band of angles in "
        "the row marked >. There is no angle while a sensor is off, or while the leg lies on its side."
    )
    BINDINGS = [
        Binding("down", "step(1)", N_("Row"), key_display="↑↓", tooltip=N_("Previous and next bout or day")),
        Binding("up", "step(-1)", show=False),
        Binding("enter", "fit", N_("Show"), tooltip=N_("Zoom to the marked bout or day")),
        Binding(Key.VIEW, "switch", N_("Bouts/days"), tooltip=N_("Switch between bouts and days")),
    ]

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.port, self.loader = Viewport(self, self.view_changed), SummaryLoader(self, self.show_summary)
        self.use(self.port, self.loader)
        self._loaded: tuple[KneeView, ResultView] | None = None
        self._by_day = self._impossible = False
        self._close_up: tuple[int, int, Curve] | None = None
        self._curve: Curve | None = None

    def compose_body(self) -> ComposeResult:
        with Pane():
            yield SignalPlot()
            yield Static(id="under-cursor", classes="line")
        with Pane(_("Range of motion"), id="knee-tables"), Horizontal():
            yield Static(id="ranges")
            yield Static(id="bands")

    def show_summary(self) -> None:
        summary = self.loader.summary

        def work() -> str | tuple[KneeView, ResultView] | None:
            return what_is_missing(self.subject) or ((KneeView(summary), ResultView(summary)) if summary else None)

        self.load(work, self._show)

    def _show(self, found: str | tuple[KneeView, ResultView] | None) -> None:
        self._loaded = found if isinstance(found, tuple) and found[0].bouts else None
        self._close_up = self._curve = None
        self._impossible = isinstance(found, str)
        if isinstance(found, str):
            text = found
            self.set_hint(_("Import recordings with the columns gx, gy and gz, or press Esc to go back."))
        elif found is None:
            text = _(
                "The knee angle is worked out while classifying. Without labels, first train with the recipe posture "
                "(m in the overview)."
            )
            self.loader.advise("")
        elif self._loaded is None:
            text = _(
                "There is no knee angle. Each time the sensors are put on, it needs a few seconds of standing still "
                "and ten steps or so, with both sensors worn and their clocks synchronised."
            )
            self.loader.advise(_("Press Esc to go back."))
        else:
            text = ""
            self.loader.advise(
                _("Choose a bout with the arrow keys, and press Enter to see its curve. Press v for days.")
            )
        self.main_pane.show_empty(_("No knee angle yet") if text else "", text)
        self.query_one("#knee-tables").display = not text
        self.refresh_bindings()
        if self._loaded:
            known, day = [(bout.start, bout.end) for bout in self._loaded[0].bouts], self._loaded[0].days[0]
            self.port.set_recorded(known, self.visit.at or _part_of(known, day))
            self.view_changed()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("step", "fit", "switch", "move", "zoom"):
            return self._loaded is not None
        return not (action == "take" and self._impossible) and super().check_action(action, parameters)

    @property
    def _periods(self) -> list[KneePeriod]:
        assert self._loaded is not None
        return self._loaded[0].days if self._by_day else self._loaded[0].bouts

    @property
    def _row(self) -> int:
        return max(bisect_right(self._periods, self.port.view.cursor, key=attrgetter("start")) - 1, 0)

    def view_changed(self) -> None:
        if self._loaded is None:
            return
        (knee, result), view = self._loaded, self.port.view
        curve = self._finest_curve(knee)
        if curve is not self._curve:
            self._curve = curve
            band = ActivityBand(_("Activity"), result.activities, knee.summary.catalogue)
            self.port.set_lanes([FlexionTrace(curve), band])
        here = curve.envelope(view.time_of(view.column_of(view.cursor)), view.step, 1)
        angles = dict.fromkeys(degrees(value) for value in (*here.low, *here.high) if not math.isnan(value))
        line = f"{shown(view.cursor, self.study.zone)}  " + (" … ".join(angles) or _("no angle"))
        self.query_one("#under-cursor", Static).update(plain(line))

        periods, row = self._periods, self._row
        first = max(min(row - _ROWS // 2, len(periods) - _ROWS), 0)
        title = _("Day") if self._by_day else _("Bout")
        ranges = range_table(title, periods[first : first + _ROWS], periods[row], knee.summary.catalogue)
        self.query_one("#ranges", Static).update(ranges)
        self.query_one("#bands", Static).update(band_table(knee.bands, periods[row]))

    def _finest_curve(self, knee: KneeView) -> Curve:
        """The stored seconds stand in until the samples are ready."""
        view = self.port.view
        if view.step >= 1:
            return knee
        if self._close_up and self._close_up[0] <= view.start and view.end <= self._close_up[1]:
            return self._close_up[2]
        start, end = int(view.start) - _CLOSE_UP_MARGIN_S, int(view.end) + _CLOSE_UP_MARGIN_S

        def done(curve: Curve) -> None:
            self._close_up = start, end, curve
            self.view_changed()

        self._close_up = start, end, knee
        self.load(lambda: knee.close_up(start, end), done, group="close-up")
        return knee

    def action_step(self, rows: int) -> None:
        period = self._periods[min(max(self._row + rows, 0), len(self._periods) - 1)]
        self.port.go(_part_of(self.port.recorded, period)[0])

    def action_fit(self) -> None:
        self.port.show_range(*_part_of(self.port.recorded, self._periods[self._row]))

    def action_switch(self) -> None:
        self._by_day = not self._by_day
        self.view_changed()


def _part_of(known: Sequence[Interval], period: KneePeriod) -> Interval:
    """From the period's first known angle to its last."""
    parts = clipped(known, period.start, period.end)
    return parts[0][0], parts[-1][1]
