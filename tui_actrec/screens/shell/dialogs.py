"""Small questions and messages over a page. Esc closes each without doing anything."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Generic, TypeVar

from rich.text import Text
from textual import on
from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList, Static
from textual.widgets.option_list import Option

from tui_actrec.basics.errors import ActrecError, explain
from tui_actrec.basics.i18n import N_, _
from tui_actrec.widgets.keys import KeyBar
from tui_actrec.widgets.lists import Menu
from tui_actrec.widgets.plain import plain
from tui_actrec.workflows.jobs.failures import sentence_for

T = TypeVar("T")


class Dialog(ModalScreen[T | None], Generic[T]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "back", N_("Close"))]

    def __init__(self, heading: str) -> None:
        super().__init__(classes="dialog-screen")
        self._heading = heading

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Static(plain(self._heading), classes="dialog-heading")
            yield from self.compose_body()
            yield KeyBar()

    def compose_body(self) -> ComposeResult:
        yield from ()

    def try_answer(self, answer: Callable[[], T]) -> None:
        """If that fails, the dialog stays open and shows why."""
        try:
            self.dismiss(answer())
        except (ActrecError, OSError) as error:
            self.query_one(".dialog-error", Static).update(plain(f"! {explain(error)}"))

    def action_back(self) -> None:
        self.dismiss(None)

    def action_after_typing(self, action: str) -> None:
        """A key with priority overtakes letters that arrived with it, as they do over a slow connection."""

        def run() -> None:
            if self.is_active:
                getattr(self, f"action_{action}")()

        self.query_one(Input).call_later(self.call_later, run)


class MessageDialog(Dialog[bool]):
    BINDINGS = [
        Binding("enter", "accept", N_("OK")),
        Binding("down", "scroll_on", N_("More"), key_display="↑↓", priority=True),
    ]

    def __init__(self, heading: str, text: str | Text) -> None:
        super().__init__(heading)
        self.text = plain(text) if isinstance(text, str) else text

    def compose_body(self) -> ComposeResult:
        with VerticalScroll(classes="dialog-text"):
            yield Static(self.text)

    def on_resize(self) -> None:
        self.call_after_refresh(self.refresh_bindings)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "scroll_on" or any(text.max_scroll_y > 0 for text in self.query(VerticalScroll))

    def action_scroll_on(self) -> None:
        self.query_one(VerticalScroll).scroll_down(animate=False)

    def action_accept(self) -> None:
        self.dismiss(True)


class ConfirmDialog(MessageDialog):
    """Gives True for yes."""

    BINDINGS = [Binding("enter", "accept", N_("Yes")), Binding("escape", "back", N_("No"))]


class InputDialog(Dialog[T]):
    """Gives what `parse` makes of the text. If that raises ActrecError, the dialog shows why and stays open."""

    BINDINGS = [Binding("enter", "after_typing('accept')", N_("OK"), priority=True)]

    def __init__(self, heading: str, prompt: str, parse: Callable[[str], T], value: str = "") -> None:
        super().__init__(heading)
        self._prompt, self._parse, self._value = prompt, parse, value

    def compose_body(self) -> ComposeResult:
        yield Static(plain(self._prompt))
        yield Input(self._value, compact=True)
        yield Static(classes="dialog-error")

    def action_accept(self) -> None:
        self.try_answer(lambda: self._parse(self.query_one(Input).value))


class ChoiceDialog(Dialog[T]):
    """Gives the value of the chosen line. Typing narrows the list."""

    BINDINGS = [
        Binding("enter", "after_typing('choose')", N_("Choose"), priority=True),
        Binding("down", "move(1)", show=False),
        Binding("up", "move(-1)", show=False),
        Binding("pagedown", "move(10)", show=False),
        Binding("pageup", "move(-10)", show=False),
    ]

    def __init__(self, heading: str, choices: Sequence[tuple[str | Text, T]], current: T | None = None) -> None:
        super().__init__(heading)
        self._choices = [(plain(label) if isinstance(label, str) else label, value) for label, value in choices]
        self._shown = self._choices
        self._current = current

    def compose_body(self) -> ComposeResult:
        yield Input(placeholder=_("Type to search"), compact=True)
        options = Menu(*(Option(label) for label, _value in self._choices), compact=True)
        options.can_focus = False
        options.styles.height = max(min(len(self._choices), self.app.size.height - 9), 1)
        yield options

    def on_mount(self) -> None:
        values = [value for _label, value in self._choices]
        self.query_one(OptionList).highlighted = values.index(self._current) if self._current in values else 0

    @on(Input.Changed)
    def _narrow(self) -> None:
        words = self.query_one(Input).value.casefold().split()
        shown = [choice for choice in self._choices if all(word in choice[0].plain.casefold() for word in words)]
        shown.sort(key=lambda choice: " ".join(words) not in choice[0].plain.casefold())
        if shown != self._shown:
            self._shown = shown
            options = [Option(label) for label, _value in shown] or [Option(_("Nothing matches."), disabled=True)]
            self.query_one(OptionList).set_options(options).highlighted = 0 if shown else None

    def action_move(self, lines: int) -> None:
        options = self.query_one(OptionList)
        options.highlighted = max(0, (options.highlighted or 0) + lines)

    @on(OptionList.OptionSelected)
    def action_choose(self) -> None:
        self._narrow()
        index = self.query_one(OptionList).highlighted
        if index is not None and self._shown:
            self.dismiss(self._shown[index][1])


def show_failure(app: App[Any], error: BaseException) -> None:
    """The one place where the app reports errors."""
    if app.is_headless and not isinstance(error, ActrecError | OSError):
        raise error  # under test, a bug must not hide behind a dialog
    app.push_screen(MessageDialog(_("That did not work"), sentence_for(error)))
