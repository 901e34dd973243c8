"""The footer. It wraps onto a second line instead of hiding keys, since German labels are long."""

from collections.abc import Iterable

from rich.text import Text
from textual.binding import Binding
from textual.keys import format_key

from tui_actrec.basics.i18n import N_, _
from tui_actrec.widgets.key_lines import KeyLines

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


class KeyBar(KeyLines):
    DEFAULT_CSS = "KeyBar { padding-left: 1; background: $surface; }"
    _LAST = ("app.help", "back")

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _screen: self._update())
        self._update()

    def _update(self) -> None:
        active = self.screen.active_bindings.values()
        bindings = distinct(each.binding for each in active if each.binding.show and each.enabled)
        bindings.sort(key=lambda binding: binding.action in self._LAST)
        self.show_keys(
            [
                (each.key, Text.assemble((key_name(each), "bold #E69F00"), f" {_(each.description)}"))
                for each in bindings
            ]
        )
