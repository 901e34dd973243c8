"""Asking whose weekly sheet to write, for which week, and where."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from tui_actrec.basics.i18n import _
from tui_actrec.basics.text import folder_name
from tui_actrec.basics.times import period_text
from tui_actrec.screens.shell.dialogs import ChoiceDialog
from tui_actrec.screens.shell.page import Page
from tui_actrec.screens.shell.path_dialog import ask_where_to_write
from tui_actrec.workflows.results.sheet import sheet_weeks, write_sheet


def ask_for_sheet(page: Page, names: Sequence[str], folder: Path, done: Callable[[Path], object]) -> None:
    """What has only one answer is not asked."""

    def ask_week(name: str) -> None:
        def offer(weeks: list[tuple[date, date]]) -> None:
            if len(weeks) == 1:
                ask_path(name, weeks[0][1])
            else:
                choices = [(period_text(first, last), last) for first, last in weeks]
                page.ask(ChoiceDialog(_("Which week?"), choices), partial(ask_path, name))

        page.run_job(_("Weekly sheet"), lambda progress: sheet_weeks(page.study.subject(name), progress), offer)

    def ask_path(name: str, until: date) -> None:
        def write(path: Path) -> None:
            page.run_job(
                _("Weekly sheet"),
                lambda progress: write_sheet(page.study.subject(name), path, progress, until),
                lambda _nothing: done(path),
            )

        ask_where_to_write(page, _("Weekly sheet"), folder / folder_name(f"{name}-{until}.html"), write)

    if not names:
        page.set_hint(_("The study has no subjects yet. Import recordings first."))
    elif len(names) == 1:
        ask_week(names[0])
    else:
        page.ask(ChoiceDialog(_("Whose week?"), [(name, name) for name in names]), ask_week)
