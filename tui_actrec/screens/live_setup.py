"""Choosing what a live session listens to, and whose it is."""

from dataclasses import replace
from pathlib import Path

from textual.app import ComposeResult
from textual.binding import Binding
from textual.suggester import SuggestFromList
from textual.widgets import Input, Static

from tui_actrec.i18n import N_, _
from tui_actrec.screens.dialogs import Dialog
from tui_actrec.values.live import LiveRequest
from tui_actrec.values.positions import KNOWN_POSITIONS, position_name
from tui_actrec.widgets.plain import plain


class SetupDialog(Dialog[LiveRequest]):
    BINDINGS = [
        Binding("enter", "accept", N_("OK"), priority=True),
        Binding("down", "app.focus_next", show=False),
        Binding("up", "app.focus_previous", show=False),
    ]

    def __init__(self, request: LiveRequest, ports: list[str] | None, subjects: list[str] | None) -> None:
        """`ports` is None for a replay, and `subjects` without a study."""
        super().__init__(_("Replay a file") if ports is None else _("Connect a sensor"))
        self._request, self._ports, self._subjects = request, ports, subjects

    def compose_body(self) -> ComposeResult:
        request = self._request
        if self._ports is None:
            yield from _field("source", _("A recording or a captured stream"), request.replay, [])
        else:
            first = request.port or next(iter(self._ports), "")
            yield from _field("source", _("Port, such as /dev/rfcomm0, COM4 or socket://host:port"), first, self._ports)
        if self._subjects is not None:
            yield from _field("subject", _("Subject whose recording it becomes"), request.subject, self._subjects)
        positions = list(map(position_name, KNOWN_POSITIONS))
        yield from _field("position", _("Where the sensor is worn"), request.position, positions)
        yield from _field("model", _("Model file; leave empty for the subject's model"), request.model, [])

    def action_accept(self) -> None:
        typed = {field.id: field.value.strip().strip("\"'") or None for field in self.query(Input)}
        source, model = typed["source"], typed["model"]
        if source is None:
            self.query_one("#source").focus()
            return
        self.dismiss(
            replace(
                self._request,
                port=None if self._ports is None else source,
                replay=Path(source).expanduser() if self._ports is None else None,
                subject=typed.get("subject"),
                position=typed["position"],
                model=Path(model).expanduser() if model else None,
            )
        )


def _field(name: str, prompt: str, value: object, suggestions: list[str]) -> ComposeResult:
    yield Static(plain(prompt))
    yield Input(str(value or ""), id=name, compact=True, suggester=SuggestFromList(suggestions))
