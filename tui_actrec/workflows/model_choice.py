"""Which model a user means by a name. This imports no numeric library."""

import os
from pathlib import Path

from tui_actrec.i18n import _
from tui_actrec.progress import Progress
from tui_actrec.storage.starter import STARTER_PATH

__all__ = ["STARTER", "STARTER_PATH", "model_file"]

STARTER = "starter"


def model_file(named: str | os.PathLike[str], progress: Progress) -> Path:
    """Only the bare word is the starter. './starter' and any path object are files."""
    if named != STARTER:
        return Path(named)
    if Path(STARTER).is_file():
        progress.warn(_("The built-in starter model is used. For the file of that name, write ./starter."))
    return STARTER_PATH
