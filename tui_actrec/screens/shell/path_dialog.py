"""Picking a file or folder: type, complete with Tab, or walk the list with the arrow keys."""

import os
from collections.abc import Callable
from pathlib import Path

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Input, OptionList
from textual.widgets.option_list import Option

from tui_actrec.basics.i18n import N_, _
from tui_actrec.basics.text import printable
from tui_actrec.screens.shell.dialogs import Dialog
from tui_actrec.screens.shell.page import Page
from tui_actrec.widgets.lists import Menu
from tui_actrec.workflows.study.paths import Entry, entries_for, typed_path


class PathDialog(Dialog[Path]):
    """Gives a path, which need not exist. Enter on a listed folder opens it; Enter on the typed path takes it."""

    DEFAULT_CSS = "PathDialog .dialog OptionList { height: 11; margin-top: 1; }"
    BINDINGS = [
        Binding("enter", "after_typing('accept')", N_("Choose"), priority=True),
        Binding("tab", "after_typing('complete')", N_("Complete"), priority=True),
        Binding("down", "move(1)", N_("List"), key_display="↑↓"),
        Binding("up", "move(-1)", show=False),
        Binding("pagedown", "move(10)", show=False),
        Binding("pageup", "move(-10)", show=False),
        Binding("ctrl+u", "parent", N_("Folder above"), priority=True),
    ]

    def __init__(self, heading: str, initial: Path) -> None:
        super().__init__(heading)
        self._initial = str(initial).rstrip(os.sep) + os.sep if initial.is_dir() else str(initial)
        self._entries: list[Entry] = []

    def compose_body(self) -> ComposeResult:
        yield Input(self._initial if self._initial.isprintable() else "", compact=True, select_on_focus=False)
        options = Menu(compact=True)
        options.can_focus = False
        yield options

    def on_mount(self) -> None:
        self._set(self.query_one(Input).value)

    def _set(self, text: str) -> None:
        field = self.query_one(Input)
        field.value, field.cursor_position = text, len(text)
        self._list(text)

    @on(Input.Changed)
    def _typed(self) -> None:
        text, initial = self.query_one(Input).value, self._initial
        # A whole path typed or pasted after the proposed one replaces it.
        if text.startswith((initial + "/", initial + "~", initial + "'")):
            self._initial = "\0"
            self._set(text.removeprefix(initial))
        else:
            self._list(text)

    def _list(self, text: str) -> None:
        # A name with escape codes would reach the terminal through the input field.
        entries = [entry for entry in entries_for(text) if entry.name.isprintable()]
        if entries != self._entries:
            self._entries = entries
            self.query_one(OptionList).set_options(Option(_label(entry)) for entry in entries).highlighted = None

    def action_move(self, lines: int) -> None:
        options = self.query_one(OptionList)
        line = (-1 if options.highlighted is None else options.highlighted) + lines
        options.highlighted = line if line >= 0 and self._entries else None

    def action_complete(self) -> None:
        self._typed()
        index = self.query_one(OptionList).highlighted
        entries = self._entries if index is None else [self._entries[index]]
        common = os.path.commonprefix([entry.completed for entry in entries])  # noqa: RUF071 - letters, not folders
        if len(common) > len(self.query_one(Input).value):
            self._set(common)
        else:
            self.action_move(1)

    def action_parent(self) -> None:
        self._set(str(typed_path(self.query_one(Input).value).absolute().parent).rstrip(os.sep) + os.sep)

    @on(OptionList.OptionSelected)
    def action_accept(self) -> None:
        self._typed()
        index, text = self.query_one(OptionList).highlighted, self.query_one(Input).value
        entry = None if index is None else self._entries[index]
        if entry and entry.is_folder and not entry.is_study:
            self._set(entry.completed)
        elif entry or text.strip():
            self.dismiss(typed_path(entry.completed if entry else text))


def ask_where_to_write(page: Page, heading: str, initial: Path, write: Callable[[Path], object]) -> None:
    """A file that exists is replaced only after a question."""

    def confirm(path: Path) -> None:
        if path.is_file():
            page.confirm(heading, _("{path} exists. Replace it?").format(path=path), lambda: write(path))
        else:
            write(path)

    page.ask(PathDialog(heading, initial), confirm)


def _label(entry: Entry) -> Text:
    name = printable(entry.name) + os.sep * entry.is_folder
    remark = f"  ({_('study')})" * entry.is_study
    return Text.assemble((name, "bold" if entry.is_folder else ""), remark, no_wrap=True, overflow="ellipsis")
