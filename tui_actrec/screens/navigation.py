"""Messages from pages to the app."""

from dataclasses import dataclass

from textual.message import Message

from tui_actrec.workflows.study import Study


@dataclass
class StartOver(Message):
    """Close all pages and open the overview anew: for another study, language or set of characters."""

    study: Study | None
    page: str | None = None  # to open on top of it
