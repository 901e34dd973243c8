"""What the readers of XML and JSON share."""

from pathlib import Path

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _

MOST_MB = 20
MOST_ELEMENTS = 1_000_000


def check_size(path: Path, content: bytes) -> None:
    if len(content) > MOST_MB * 10**6 or sum(map(content.count, b"<{[")) > MOST_ELEMENTS:
        message = _(
            "{path} is too large: a file of this kind may have {size} MB and {count} elements. Export it in parts."
        )
        raise ActrecError(message.format(path=path, size=MOST_MB, count=MOST_ELEMENTS))


def damaged(path: Path, program: str) -> ActrecError:
    message = _("{path} is damaged, or is not what {program} exports. Export it again.")
    return ActrecError(message.format(path=path, program=program))
