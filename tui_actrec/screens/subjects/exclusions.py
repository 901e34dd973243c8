"""Excluding the chosen day of a page, and taking that back."""

from collections.abc import Callable
from functools import partial

from textual.binding import Binding

from tui_actrec.basics.i18n import N_, _
from tui_actrec.basics.times import date_text
from tui_actrec.reports.days import Day
from tui_actrec.screens.shell.dialogs import InputDialog
from tui_actrec.screens.shell.keymap import Key
from tui_actrec.screens.shell.page import Controller, Page
from tui_actrec.workflows.subjects.exclusions import exclude_day, include_day


class Exclusions(Controller):
    """The page reads its days anew whenever a dialog closes, and so shows the change."""

    BINDINGS = [
        Binding(Key.REMOVE, "exclude", N_("Exclude"), tooltip=N_("Exclude the day, with a reason")),
        Binding(Key.UNDO, "include", N_("Include again"), tooltip=N_("Take the day's exclusion back")),
    ]

    def __init__(self, page: Page, chosen: Callable[[], Day | None]) -> None:
        self._page, self._chosen = page, chosen

    def allows(self, action: str, parameters: tuple[object, ...]) -> bool:
        day = self._chosen()
        return day is not None and (action == "exclude" or day.excluded is not None)

    def hint(self) -> str:
        day = self._chosen()
        message = _("This day is excluded: {reason}. Press u to take that back.")
        return message.format(reason=day.excluded.rstrip(".")) if day and day.excluded else ""

    def action_exclude(self) -> None:
        if day := self._chosen():
            heading = _("Exclude {day}").format(day=date_text(day.date))
            prompt = _("Why? The day is left out of the means, and the report gives this reason.")
            save = partial(exclude_day, self._page.subject, day.date)
            self._page.app.push_screen(InputDialog(heading, prompt, save, day.excluded or ""))

    def action_include(self) -> None:
        if day := self._chosen():
            self._page.load(partial(include_day, self._page.subject, day.date), self._included, "include")

    def _included(self, reason: str) -> None:
        self._page.tell(
            _("The day is no longer excluded. The reason was: {reason}").format(reason=reason), _("Include again")
        )
