"""Choosing a course template: the default, one of the study's, or any file."""

from collections.abc import Callable
from pathlib import Path

from tui_actrec.basics.i18n import _
from tui_actrec.screens.shell.dialogs import ChoiceDialog
from tui_actrec.screens.shell.page import Page
from tui_actrec.screens.shell.path_dialog import PathDialog
from tui_actrec.workflows.labelling.templates import Template, study_templates, usual_template


def choose_template(page: Page, then: Callable[[Template], object]) -> None:
    def chosen(choice: Template | Path) -> None:
        if isinstance(choice, Template):
            then(choice)
        else:
            page.ask(PathDialog(_("Template"), choice), lambda path: then(Template(path)))

    choices: list[tuple[str, Template | Path]] = [(each.title, each) for each in study_templates(page.study)]
    choices.append((_("Another file…"), Path.cwd()))
    page.ask(ChoiceDialog(_("Template"), choices, usual_template(page.study)), chosen)
