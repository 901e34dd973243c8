"""What the readers of XML and JSON share."""

from pathlib import Path

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _

MOST_MB = 20  # parsed, such a file takes up to 25 times its size


def check_size(path: Path, size: int) -> None:
    if size > MOST_MB * 10**6:
        message = _("{path} is too large: a file of this kind may have {size} MB. Export it in parts.")
        raise ActrecError(message.format(path=path, size=MOST_MB))


def damaged(path: Path, program: str) -> ActrecError:
    message = _("{path} is damaged, or is not what {program} exports. Export it again.")
    return ActrecError(message.format(path=path, program=program))
