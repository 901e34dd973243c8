"""The files that loggers wrote, kept byte for byte."""

import hashlib
from pathlib import Path

from tui_actrec.errors import ActrecError
from tui_actrec.i18n import _
from tui_actrec.storage.recordings import original_path
from tui_actrec.storage.study import Subject
from tui_actrec.values.files import Original


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def verified_path(subject: Subject, original: Original) -> Path:
    path = original_path(subject, original)
    if not path.is_file():
        message = _("The original {path} is missing. Restore it from a backup, or import '{name}' again.")
    elif sha256_of(path) != original.sha256:
        message = _("The original {path} has changed. Restore it from a backup, or import '{name}' again.")
    else:
        return path
    raise ActrecError(message.format(path=path, name=original.source_name))
