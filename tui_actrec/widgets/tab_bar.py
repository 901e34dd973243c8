"""One row of tabs. The open one lists its pages."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich.style import Style
from rich.text import Text
from textual.events import Click
from textual.message import Message
from textual.widget import Widget

from tui_actrec.widgets.colours import CHOSEN, FAINT, KEY, WARNING


@dataclass(frozen=True)
class Tab:
    title: str
    page: str
    is_near: bool = False  # in the same group as the open page


class TabBar(Widget):
    """Tabs that find no room make way, the farthest first. `mark` always stays, at the right."""

    DEFAULT_CSS = "TabBar { height: 1; background: $surface; }"
    ALLOW_SELECT = False

    @dataclass
    class Chosen(Message):
        page: str

    def __init__(self, tabs: Sequence[Tab], current: str, keys: str, mark: str = "") -> None:
        super().__init__()
        self._tabs, self._current, self._keys, self._mark = tabs, current, keys, mark

    def render(self) -> Text:
        mark = Text(f" {self._mark} " if self._mark else "", f"bold {WARNING}")
        room, first, stop = self.size.width - mark.cell_len, 0, len(self._tabs)
        here = next((index for index, tab in enumerate(self._tabs) if tab.page == self._current), 0)
        while (line := self._line(first, stop)).cell_len > room and stop - first > 1:
            first, stop = (first + 1, stop) if here - first > stop - 1 - here else (first, stop - 1)
        if line.cell_len + len(self._keys) + 2 <= room:
            line.append("  ").append(self._keys, KEY)
        line.truncate(max(room, 0), pad=True)
        return Text.assemble(line, mark, no_wrap=True)

    def _line(self, first: int, stop: int) -> Text:
        line = Text.assemble(("‹" if first else "", FAINT))
        for index, tab in enumerate(self._tabs[first:stop], first):
            if index > first and tab.is_near != self._tabs[index - 1].is_near:
                line.append("│", FAINT)
            look = CHOSEN if tab.page == self._current else "" if tab.is_near else FAINT
            line.append(f" {tab.title} ", Style.parse(look) + Style(meta={"page": tab.page}))
        return line.append("›" if stop < len(self._tabs) else "", FAINT)

    def on_click(self, event: Click) -> None:
        if page := event.style.meta.get("page"):
            self.post_message(self.Chosen(page))
