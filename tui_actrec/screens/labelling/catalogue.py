"""The study's activities."""

from collections.abc import Callable
from pathlib import Path

from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import DataTable

from tui_actrec.basics.i18n import N_, _
from tui_actrec.screens.shell.dialogs import ChoiceDialog, InputDialog
from tui_actrec.screens.shell.keymap import Key, option
from tui_actrec.screens.shell.page import Page
from tui_actrec.screens.shell.path_dialog import PathDialog, ask_where_to_write
from tui_actrec.values.activities import PALETTE, STATES, Activity, Catalogue
from tui_actrec.widgets.lists import refill
from tui_actrec.widgets.plain import activity_tag, plain
from tui_actrec.workflows.labelling.catalogue import add_activity, change_activity, remove_activity
from tui_actrec.workflows.labelling.templates import Template, study_templates, usual_template, write_sheet


class CataloguePage(Page):
    SHOWS_HELP = True
    HELP = N_("Renaming changes only what is shown. Labels, models and exports keep the identifier.")
    BINDINGS = [
        Binding("enter", "options", N_("Edit"), priority=True),
        Binding(Key.ADD, "add", N_("Add")),
        option("rename", N_("Rename")),
        option("kind", N_("Static or dynamic")),
        option("key", N_("Key")),
        option("colour", N_("Colour")),
        Binding(Key.REMOVE, "remove", N_("Delete")),
        Binding(Key.EXPORT, "sheet", N_("Course sheet"), tooltip=N_("Write a course sheet to print")),
    ]

    def compose_body(self) -> ComposeResult:
        yield DataTable(
            cursor_type="row", cursor_background_priority="renderable", cursor_foreground_priority="renderable"
        )

    def on_mount(self) -> None:
        self._show(self.study.catalogue())
        self.set_hint(_("Press Enter to change the chosen activity, or a to add your own."))

    def _show(self, catalogue: Catalogue) -> None:
        table = self.query_one(DataTable)
        row = len(catalogue.activities) - 1 if 0 < table.row_count < len(catalogue.activities) else table.cursor_row
        self._catalogue, kinds = catalogue, {True: _("dynamic"), False: _("static"), None: _("from the signal")}
        rows = [(activity_tag(each), plain(kinds[each.dynamic]), plain(each.id)) for each in catalogue]
        refill(table, (_("Activity"), _("Static or dynamic"), _("Identifier")), rows)
        table.move_cursor(row=row)

    @property
    def _chosen(self) -> Activity:
        return self._catalogue.activities[self.query_one(DataTable).cursor_row]

    def _change(self, **changes: object) -> Catalogue:
        return change_activity(self.study, self._chosen.id, **changes)

    def _ask(self, heading: str, prompt: str, change: Callable[[str], Catalogue], value: str = "") -> None:
        self.ask(InputDialog(heading, prompt, change, value), self._show)

    def action_add(self) -> None:
        self._ask(_("Add"), _("Its name:"), lambda name: add_activity(self.study, name))

    def action_rename(self) -> None:
        self._ask(_("Rename"), _("Its name:"), lambda name: self._change(name=name.strip()), self._chosen.title)

    def action_key(self) -> None:
        prompt = _("Choose one digit or one letter from A to Z.")
        self._ask(_("Key"), prompt, lambda key: self._change(key=key.strip().upper()), self._chosen.key)

    def action_remove(self) -> None:
        self._show(remove_activity(self.study, self._chosen.id))

    def action_sheet(self) -> None:
        choose_template(self, lambda template: write_course_sheet(self, template))

    def action_kind(self) -> None:
        self._show(self._change(dynamic=not self._chosen.dynamic))

    def action_colour(self) -> None:
        colours = [name for name in PALETTE if all(name != state.colour for state in STATES.values())]
        now = colours.index(self._chosen.colour) if self._chosen.colour in colours else -1
        self._show(self._change(colour=colours[(now + 1) % len(colours)]))


def choose_template(page: Page, then: Callable[[Template], object]) -> None:
    """The default, one of the study's, or any file."""

    def chosen(choice: Template | Path) -> None:
        if isinstance(choice, Template):
            then(choice)
        else:
            page.ask(PathDialog(_("Template"), choice), lambda path: then(Template(path)))

    choices: list[tuple[str, Template | Path]] = [(each.title, each) for each in study_templates(page.study)]
    choices.append((_("Another file…"), Path.cwd()))
    page.ask(ChoiceDialog(_("Template"), choices, usual_template(page.study)), chosen)


def write_course_sheet(page: Page, template: Template) -> None:
    title = _("Course sheet")

    def write(path: Path) -> None:
        write_sheet(page.study, template, path)
        page.tell(_("Written to {path}. Open it in a browser and print it.").format(path=path), title)

    ask_where_to_write(page, title, Path.cwd() / "course-sheet.html", write)
