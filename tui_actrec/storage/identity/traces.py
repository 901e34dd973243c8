"""What is kept about a subject outside their folder and their cache."""

import re
import shutil
from contextlib import suppress
from pathlib import Path

from tui_actrec.storage.files.atomic import write_bytes
from tui_actrec.storage.preferences import place_path, state_folder
from tui_actrec.storage.scratch import clear_abandoned
from tui_actrec.storage.study import Subject

_ERROR_BEGINS = re.compile(r"(?=\n\d{4}-\d\d-\d\d \d\d:\d\d:\d\d UTC, actrec )")


def move_traces(old: Subject, new: Subject) -> None:
    """This user's draft of labels goes along, and so do the demo's drives."""
    with suppress(OSError):
        place_path(old.study.root, old.id).replace(place_path(new.study.root, new.id))
    with suppress(OSError):
        _drives(old).rename(_drives(new))


def remove_traces(subject: Subject) -> None:
    clear_abandoned(subject.study)
    if subject.study.settings.simulated:
        shutil.rmtree(_drives(subject), ignore_errors=True)
    with suppress(OSError):
        place_path(subject.study.root, subject.id).unlink()
    with suppress(OSError):
        path = state_folder() / "actrec.log"
        errors = _ERROR_BEGINS.split(path.read_text("utf-8", "replace"))
        named = re.compile(rf"(?<!\w)({re.escape(subject.id)}|{re.escape(subject.folder.name)})(?!\w)")
        if any(map(named.search, errors)):
            write_bytes(path, "".join(each for each in errors if not named.search(each)).encode())


def _drives(subject: Subject) -> Path:
    return subject.study.root / "simulated-drives" / subject.folder.name
