"""The footer. It wraps onto a second line instead of hiding keys, since German labels are long."""

from collections.abc import Iterable

from rich.style import Style
from rich.text import Text
from textual.binding import Binding
from textual.events import Click
from textual.keys import format_key
from textual.widget import Widget

from tui_actrec.i18n import N_, _

_KEY_NAMES = {
    "escape": "Esc", "enter": "Enter", "tab": "Tab", "space": N_("Space"), "delete": N_("Del"),
    "backspace": N_("Backspace"), "home": N_("Home"), "end": N_("End"), "pageup": N_("PgUp"),
    "pagedown": N_("PgDn"), "ctrl": N_("Ctrl"), "shift": N_("Shift"),
}  # fmt: skip


def key_name(binding: Binding) -> str:
    if binding.key_display:
        return _(binding.key_display)
    parts = binding.key.split(",")[0].split("+")
    names = [_(_KEY_NAMES[part]) if part in _KEY_NAMES else format_key(part) for part in parts]
    if len(parts) > 1 or (parts[0][0] == "f" and parts[0][1:].isdigit()):
        names[-1] = names[-1].capitalize()
    return "+".join(names)


def distinct(bindings: Iterable[Binding]) -> list[Binding]:
    """One key for each described action."""
    found: dict[str, Binding] = {}
    for binding in bindings:
        if binding.description:
            found.setdefault(binding.action, binding)
    return list(found.values())


class KeyBar(Widget):
    DEFAULT_CSS = "KeyBar { height: auto; background: $panel; }"
    ALLOW_SELECT = False
    _LAST = ("app.help", "back")

    def on_mount(self) -> None:
        self._entries: list[Binding] = []
        self.screen.bindings_updated_signal.subscribe(self, lambda _screen: self._update())
        self._update()

    def _update(self) -> None:
        active = self.screen.active_bindings.values()
        entries = distinct(each.binding for each in active if each.binding.show and each.enabled)
        entries.sort(key=lambda binding: binding.action in self._LAST)
        if entries != self._entries:
            self._entries = entries
            self.refresh(layout=True)

    def get_content_height(self, container: object, viewport: object, width: int) -> int:
        return len(self._lines(width))

    def render(self) -> Text:
        return Text("\n", no_wrap=True).join(self._lines(self.size.width))

    def _lines(self, width: int) -> list[Text]:
        lines = [Text()]
        for binding in getattr(self, "_entries", []):
            entry = Text.assemble(" ", (key_name(binding), "bold #E69F00"), f" {_(binding.description)} ")
            entry.stylize(Style(meta={"key": binding.key}))
            if lines[-1] and lines[-1].cell_len + entry.cell_len > width + 1:
                lines.append(Text())
            lines[-1].append_text(entry)
        return lines

    def on_click(self, event: Click) -> None:
        if key := event.style.meta.get("key"):
            self.app.simulate_key(key)
