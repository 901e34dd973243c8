"""The files that loggers wrote, kept byte for byte."""

import errno
import hashlib
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.threads import mapped_ahead
from tui_actrec.basics.times import moment
from tui_actrec.storage.files.atomic import copy_file, move_over, write_bytes
from tui_actrec.storage.recordings import original_path
from tui_actrec.storage.study import Subject, checked_folder_name
from tui_actrec.values.files import Original

A = TypeVar("A")
B = TypeVar("B")
_COPY_BYTES = 2**20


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


def is_intact(subject: Subject, original: Original) -> bool:
    path = original_path(subject, original)
    return path.is_file() and sha256_of(path) == original.sha256


def copy_and_hash(source: Path, target: Path, check: Callable[[], None], threads: int = 1) -> str:
    """The checksum is of the very bytes that were written, even if the source changes meanwhile."""
    digest = hashlib.sha256()
    with source.open("rb", buffering=0) as reader, target.open("wb") as writer:

        def copied() -> Iterator[bytes]:
            while piece := _naming(source, reader.read, _COPY_BYTES):
                check()
                _naming(target, writer.write, piece)
                yield piece

        # A single helper takes the pieces in their order.
        for _done in mapped_ahead(digest.update, copied(), min(threads - 1, 1)):
            pass
    return digest.hexdigest()


def start_writing(path: Path) -> None:
    """Have the disk begin on a file without waiting for it, so that syncing it later is quick."""
    if sys.platform == "linux":
        with suppress(OSError), path.open("rb", buffering=0) as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def _naming(path: Path, operation: Callable[[A], B], argument: A) -> B:
    """A failed read or write does not say which file it was."""
    try:
        return operation(argument)
    except OSError as error:
        error.filename = str(path)
        raise


def archive_path(position: str, start: float, sha256: str, source_name: str) -> str:
    """Below the subject's folder: ISO week, position, and the start by the logger's clock."""
    began = moment(start)
    year, week, _day = began.isocalendar()
    suffix = found[0] if (found := re.search(r"(\.[A-Za-z][A-Za-z0-9]{0,4}){1,2}$", source_name)) else ""
    return f"{year}-W{week:02}/{checked_folder_name(position)}/{began:%Y-%m-%d_%H-%M-%S}_{sha256[:8]}{suffix}"


def put_in_place(subject: Subject, original: Original, copy: Path) -> None:
    """Move a finished copy to where the original belongs. A different file that lies there is kept beside it."""
    path = original_path(subject, original)
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() and (digest := sha256_of(path)) != original.sha256:
        move_over(path, path.with_name(f"{path.name}.changed-{digest[:8]}"))
    try:
        move_over(copy, path)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        copy_file(copy, path)  # the subject's folder is on another disk


def keep_config(subject: Subject, beside: Original, config: Path) -> None:
    content = config.read_bytes()
    name = f"config_{hashlib.sha256(content).hexdigest()[:8]}.txt"
    write_bytes(original_path(subject, beside).with_name(name), content)
