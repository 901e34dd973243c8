"""The panes beside the overview's list, which follow its cursor."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical

from tui_actrec.basics.errors import ActrecError, Cancelled, explain
from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.screens.shell.page import Controller, Page
from tui_actrec.values.status import COLUMNS, SubjectStatus
from tui_actrec.widgets.colours import FAINT, KEY
from tui_actrec.widgets.keys import KeyLines
from tui_actrec.widgets.pane import Pane
from tui_actrec.widgets.plain import plain
from tui_actrec.workflows.study.opening import Subject

if TYPE_CHECKING:
    from tui_actrec.screens.study.detail_charts import DetailCharts


def _panes() -> ComposeResult:
    with Vertical(id="detail"):
        with Pane(id="facts"):
            yield KeyLines()
        yield Pane(_("Days"), id="days")
        yield Pane(_("Wear"), id="wear")


class Detail(Controller):
    """One subject is read at a time, so that holding an arrow key down piles up no work."""

    def __init__(self, page: Page) -> None:
        self._page = page
        self._status: SubjectStatus | None = None
        self._charts: DetailCharts | None = None
        self._reading: Progress | None = None
        self._is_current = False

    async def mount(self) -> None:
        """After the list has been drawn, which should not wait for these panes."""
        if not self._page.query("#detail"):
            await self._page.query_one("#body").mount_compose(_panes())

    def follow(self, status: SubjectStatus | None) -> None:
        if status != self._status:
            self._status = status
            self._show(None)
            self._read_again()

    def on_screen_resume(self) -> None:
        self._read_again()

    def on_screen_suspend(self) -> None:
        if self._reading:
            self._reading.cancel()

    on_unmount = on_screen_suspend

    def on_resize(self) -> None:
        if self._status:
            self._page.call_after_refresh(self._show_facts)

    def _read_again(self) -> None:
        self._is_current = False
        if self._reading:
            self._reading.cancel()
        elif self._status and self._page.is_active:
            self._is_current, self._reading = True, Progress()
            self._page.load(self._reader(self._status, self._reading), self._done, "detail")

    def _reader(self, status: SubjectStatus, progress: Progress) -> "Callable[[], DetailCharts | str]":
        def read() -> "DetailCharts | str":
            from tui_actrec.screens.study.detail_charts import DetailCharts  # numpy: not for the first screen

            try:
                return status.problem or DetailCharts.read(Subject(self._page.study, status.subject), status, progress)
            except (ActrecError, OSError) as error:
                return explain(error)
            except Cancelled:  # the cursor or the user has moved on
                return ""

        return read

    def _done(self, found: "DetailCharts | str") -> None:
        self._reading = None
        if not self._is_current:
            self._read_again()
        elif self._page.is_active:
            self._show(found)

    def _show(self, found: "DetailCharts | str | None") -> None:
        days, wear = (self._page.query_one(name, Pane) for name in ("#days", "#wear"))
        self._charts = None if isinstance(found, str) else found
        if self._charts:
            self._charts.show(days, wear)
        else:  # nothing of the subject before may stay under this one's name
            days.set_title(_("Days"))
            days.show_empty(_("That did not work") if found else "…", found if isinstance(found, str) else "")
            wear.set_title(_("Wear"))
            wear.show_empty("–" if found else "…")
        self._show_facts()

    def _show_facts(self) -> None:
        pane, entries = self._page.query_one("#facts", Pane), []
        pane.set_title(plain(self._status.subject if self._status else "", "bold"))
        if self._status:
            *had, step = list(zip(map(_, COLUMNS), self._status.cells(), strict=True))[1:]
            in_list = self._page.has_class("-small")
            facts = [*([] if in_list else had), *(self._charts.facts() if self._charts else ())]
            entries = [Text.assemble((f"{name} ", FAINT), plain(value, "bold"), " ") for name, value in facts]
            if not (in_list and entries):
                entries.insert(0, Text.assemble((f"{step[0]} ", FAINT), (step[1], KEY), " "))
        pane.query_one(KeyLines).show_keys([("", entry) for entry in entries])
