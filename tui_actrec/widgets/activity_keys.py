"""The activities with their keys. A click on one presses its key."""

from collections.abc import Sequence

from rich.style import Style
from rich.text import Text
from textual.events import Click
from textual.widget import Widget

from tui_actrec.values.activities import Activity
from tui_actrec.widgets.plain import activity_style, plain


class ActivityKeys(Widget):
    DEFAULT_CSS = "ActivityKeys { height: auto; max-height: 20vh; padding: 0 1; }"
    ALLOW_SELECT = False
    _entries: Sequence[tuple[Activity, str]] = ()

    def show(self, entries: Sequence[tuple[Activity, str]]) -> None:
        """Each activity with what stands after its name."""
        if entries != self._entries:
            self._entries = entries
            self.refresh(layout=True)

    def get_content_height(self, container: object, viewport: object, width: int) -> int:
        return len(self._lines(width))

    def render(self) -> Text:
        return Text("\n", no_wrap=True).join(self._lines(self.size.width))

    def _lines(self, width: int) -> list[Text]:
        lines: list[Text] = []
        for activity, remark in self._entries:
            entry = Text.assemble(plain(activity.key, activity_style(activity)), plain(f" {activity.title}{remark}"))
            entry.stylize(Style(meta={"key": activity.key}))
            if lines and lines[-1].cell_len + 2 + entry.cell_len <= width:
                lines[-1].append("  ").append_text(entry)
            else:
                lines.append(entry)
        return lines

    def on_click(self, event: Click) -> None:
        if key := event.style.meta.get("key"):
            self.app.simulate_key(key)
