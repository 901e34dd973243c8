"""Locks that say who holds them, and that the system frees when their process dies."""

import getpass
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _


class Busy(ActrecError):
    """Somebody else is working on this."""

    def __init__(self, message: str, holder: str = "") -> None:
        super().__init__(message)
        self.holder = holder


@contextmanager
def locked(path: Path, what: str, wait_s: float) -> Iterator[None]:
    """Not re-entrant: a second holder in the same process is turned away too."""
    import filelock

    path.parent.mkdir(parents=True, exist_ok=True)
    lock, note = filelock.FileLock(path, thread_local=False), path.with_suffix(".holder")
    try:
        lock.acquire(timeout=wait_s)
    except filelock.Timeout:
        holder = _("another process")
        with suppress(OSError):
            holder = note.read_text("utf-8", "replace").strip() or holder
        message = _("{what} is in use by {holder}. Try again when they have finished.")
        raise Busy(message.format(what=what, holder=holder), holder) from None
    try:
        with suppress(OSError, KeyError):
            note.unlink(missing_ok=True)
            note.write_text(f"{getpass.getuser()}@{socket.gethostname()} (PID {os.getpid()})", "utf-8")
        yield
    finally:
        with suppress(OSError):
            note.unlink()
        lock.release()
