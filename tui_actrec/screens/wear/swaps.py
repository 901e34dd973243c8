"""Did two sensors change places? The suspected swaps, and what was decided about them."""

from collections.abc import Callable
from functools import partial

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.widgets import DataTable, Static

from tui_actrec.basics.i18n import N_, _
from tui_actrec.basics.time_parsing import parse_instant
from tui_actrec.basics.times import shown
from tui_actrec.screens.shell.dialogs import ChoiceDialog, InputDialog
from tui_actrec.screens.shell.keymap import Key, option
from tui_actrec.screens.shell.page import Page, Visit
from tui_actrec.values.positions import position_name
from tui_actrec.values.swaps import Pair, Swap, Verdict
from tui_actrec.widgets.lists import refill
from tui_actrec.widgets.pane import Pane
from tui_actrec.widgets.plain import plain
from tui_actrec.workflows.wear import swap_decisions as decisions
from tui_actrec.workflows.wear import swap_words as words
from tui_actrec.workflows.wear.swaps import subject_swaps

_AROUND_S = 900
_DECISIONS = {"confirmed": N_("confirming the swap"), "rejected": N_("rejecting the swap")}


class SwapsPage(Page):
    DEFAULT_CSS = """
    SwapsPage DataTable { height: 1fr; max-height: 100%; }
    """
    PANED = True
    HELP = N_(
        "People sometimes put two loggers back on in each other's place. This shows in how the loggers move in "
        "walking and lie in sitting. The days of a suspected swap are not valid until you decide. Once you confirm "
        "it, everything reads each logger where it really was. The recordings themselves are never changed."
    )
    BINDINGS = [
        Binding("enter", "decide('confirmed')", N_("Confirm"), tooltip=N_("The sensors were swapped"), priority=True),
        Binding(Key.REMOVE, "decide('rejected')", N_("Reject"), tooltip=N_("The sensors were not swapped")),
        option("edit", N_("Confirm the swap with other times")),
        option("withdraw", N_("Take back what was decided about this swap")),
        Binding(Key.VIEW, "signal(False)", N_("Signal"), tooltip=N_("Open the signal where it begins")),
        option("signal(True)", N_("Open the signal where it ends")),
        Binding(Key.ADD, "add", N_("Add"), tooltip=N_("Enter a swap that was not noticed")),
        Binding(Key.UNDO, "undo", N_("Undo")),
    ]

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._swaps: list[Swap] = []
        self._changes: list[decisions.Change] = []

    def compose_body(self) -> ComposeResult:
        with Pane():
            yield DataTable(cursor_type="row")
        with Pane(_("Details"), classes="beside"), VerticalScroll(id="details", can_focus=False):
            yield Static()

    def on_mount(self) -> None:
        self._reload(self.action_back)

    def _reload(self, stopped: Callable[[], object] | None = None) -> None:
        """Behind a dialog, so that no key acts on a list that is out of date."""
        self.run_job(_("Looking for swapped sensors"), partial(subject_swaps, self.subject), self._show, stopped)

    def _show(self, swaps: list[Swap]) -> None:
        self._swaps, table = swaps, self.query_one(DataTable)
        styled = ((words.cells(swap, self.study.zone), "bold" * (swap.state == "suspected")) for swap in swaps)
        refill(table, words.headings(), [[plain(cell, style) for cell in cells] for cells, style in styled])
        purpose = _("If two loggers are put back on in each other's place, it is listed here for you to decide.")
        self.main_pane.show_empty("" if swaps else _("No swaps"), purpose)
        self.query_one(".beside").display = bool(swaps)
        table.focus()
        if any(swap.state == "suspected" for swap in swaps):
            self.set_hint(
                _("Days with a suspected swap are not valid. Press Enter to confirm it, or x to reject it."), True
            )
        elif self._changes:
            self.set_hint(_("To renew the results, go back and press c."))
        else:
            self.set_hint(_("No sensors seem swapped. If you know better, press a."))
        self._explain()

    @property
    def _chosen(self) -> Swap | None:
        return next(iter(self._swaps[self.query_one(DataTable).cursor_row :]), None)

    @on(DataTable.RowHighlighted)
    def _explain(self) -> None:
        lines = words.explanation(self._chosen, self._swaps, self.study.zone) if self._chosen else []
        self.query_one("#details Static", Static).update(plain("\n".join(lines)))
        self.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        swap = self._chosen if self._swaps else None
        is_open, is_decided = bool(swap and swap.suspicion), bool(swap and swap.decision)
        offered = {"decide": is_open, "edit": is_open, "withdraw": is_decided, "signal": swap is not None}
        return {**offered, "undo": bool(self._changes)}.get(action, True)

    def _changed(self, change: decisions.Change) -> None:
        self._changes.append(change)
        for note in change.notes:
            self.tell(note)
        self._reload()

    def _attempt(self, change: Callable[[], decisions.Change]) -> None:
        self.run_job(_("Saving"), lambda _progress: change(), self._changed)

    def action_decide(self, verdict: Verdict) -> None:
        if swap := self._chosen:
            self._attempt(partial(decisions.decide, self.subject, swap.positions, swap.start, swap.end, verdict))

    def action_withdraw(self) -> None:
        if swap := self._chosen:
            self._attempt(partial(decisions.withdraw, self.subject, swap))

    def action_undo(self) -> None:
        change = self._changes.pop()

        def done(_nothing: None) -> None:
            made = [each for each in change.after if each not in change.before]
            self.say_undone(_(_DECISIONS[made[0].verdict]) if made else _("taking back a decision"))
            self._reload()

        self.run_job(_("Saving"), lambda _progress: change.undo(), done)

    def action_edit(self) -> None:
        if swap := self._chosen:
            self._ask_times(swap.positions, (swap.start, swap.end))

    def action_add(self) -> None:
        pairs = decisions.possible_pairs(self.subject)
        if len(pairs) > 1:
            choices = [(", ".join(map(position_name, pair)), pair) for pair in pairs]
            self.ask(ChoiceDialog(_("Sensors"), choices), self._ask_times)
        elif pairs:
            self._ask_times(pairs[0])
        else:
            self.tell(_("{subject} has fewer than two sensors.").format(subject=self.subject.id))

    def _ask_times(self, positions: Pair, proposed: tuple[float, float] | None = None) -> None:
        zone, title = self.study.zone, _("The sensors were swapped")
        proposal = proposed or decisions.recorded_extent(self.subject, positions)
        texts = [shown(instant, zone)[:19] for instant in proposal]

        def parse(edge: int, text: str) -> float:
            """Left as it is, a time in the hour that occurs twice keeps its meaning."""
            return proposal[edge] if text == texts[edge] else parse_instant(text, zone)

        def ask_end(start: float) -> None:
            def save(text: str) -> decisions.Change:
                return decisions.decide(self.subject, positions, start, parse(1, text), "confirmed")

            self.ask(InputDialog(title, _("Until when?"), save, texts[1]), self._changed)

        self.ask(InputDialog(title, _("From when?"), partial(parse, 0), texts[0]), ask_end)

    @on(DataTable.RowSelected)
    def _selected(self) -> None:
        self.action_signal(False)

    def action_signal(self, at_end: bool) -> None:
        if swap := self._chosen:
            instant = swap.end if at_end else swap.start
            self.open_page("results", at=(instant - _AROUND_S, instant + _AROUND_S))
