"""Working space inside the study, on the same disk as its originals. What a killed process left is cleared away."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tui_actrec.storage.files.locks import Busy, locked
from tui_actrec.storage.study import Study


@contextmanager
def scratch_folder(study: Study) -> Iterator[Path]:
    clear_abandoned(study)
    folder = study.root / ".incoming" / secrets.token_hex(6)
    try:
        with locked(folder.with_suffix(".lock"), folder.name, wait_s=5):
            folder.mkdir()
            yield folder
    finally:
        _remove(folder)


def clear_abandoned(study: Study) -> None:
    # The lock is taken before its folder is made, so a folder whose lock is free has no owner.
    for folder in (study.root / ".incoming").glob("*/"):
        if folder.is_dir():
            with suppress(Busy, OSError):
                with locked(folder.with_suffix(".lock"), folder.name, wait_s=0):
                    pass
                _remove(folder)


def _remove(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    with suppress(OSError):
        folder.with_suffix(".lock").unlink()
