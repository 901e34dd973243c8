"""Keys with their meanings, wrapped onto as many lines as they need. A click on one presses its key."""

from collections.abc import Sequence

from rich.style import Style
from rich.text import Text
from textual.events import Click
from textual.widget import Widget


class KeyLines(Widget):
    DEFAULT_CSS = "KeyLines { height: auto; }"
    ALLOW_SELECT = False
    _entries: Sequence[tuple[str, Text]] = ()

    def show_keys(self, entries: Sequence[tuple[str, Text]]) -> None:
        """Each key with how it is shown. Repeating the same draws nothing."""
        if entries != self._entries:
            self._entries = entries
            self.refresh(layout=True)

    def get_content_height(self, container: object, viewport: object, width: int) -> int:
        return len(self._lines(width))

    def render(self) -> Text:
        return Text("\n", no_wrap=True).join(self._lines(self.size.width))

    def _lines(self, width: int) -> list[Text]:
        lines: list[Text] = []
        for key, shown in self._entries:
            entry = shown.copy()
            entry.stylize(Style(meta={"key": key}))
            if lines and lines[-1].cell_len + 2 + entry.cell_len <= width:
                lines[-1].append("  ").append_text(entry)
            else:
                lines.append(entry)
        return lines

    def on_click(self, event: Click) -> None:
        if key := event.style.meta.get("key"):
            self.app.simulate_key(key)
