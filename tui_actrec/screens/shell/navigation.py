"""Messages from pages to the app."""

from dataclasses import dataclass

from textual.message import Message
from textual.message_pump import MessagePump

from tui_actrec.basics.i18n import LANGUAGES, language, set_language
from tui_actrec.workflows.study.opening import Study, change_preferences


@dataclass
class StartOver(Message):
    """Close all pages and open the overview anew: for another study, language or set of characters."""

    study: Study | None
    page: str | None = None  # to open on top of it


def switch_language(sender: MessagePump, study: Study | None, page: str | None = None) -> None:
    """To the next language, which is remembered."""
    codes = list(LANGUAGES)
    set_language(codes[(codes.index(language()) + 1) % len(codes)])
    sender.post_message(StartOver(study, page))
    change_preferences(language=language())
