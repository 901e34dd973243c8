"""Locks that say who holds them, and that the system frees when their process dies."""

import errno
import getpass
import os
import socket
import warnings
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

    # Where the system says ENOSYS, filelock takes the file's existence as the lock, which is safe but outlives a crash.
    warnings.filterwarnings("ignore", "flock not supported")
    path.parent.mkdir(parents=True, exist_ok=True)
    lock, note = filelock.FileLock(path, thread_local=False), path.with_suffix(".holder")
    try:
        lock.acquire(timeout=wait_s)
    except filelock.Timeout:
        holder = _("another process")
        with suppress(OSError):
            holder = note.read_text("utf-8", "replace").strip() or holder
        message = _("{what} is in use by {holder}. Try again when they have finished.")
        with suppress(OSError):
            if path.stat().st_size:  # only in that fallback does it write into the file
                message += " " + _("This drive has no locks: if that program is no longer running, delete {path}.")
        raise Busy(message.format(what=what, holder=holder, path=path), holder) from None
    except OSError as error:
        if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
            raise
        message = _(
            "The drive that holds {path} offers no locks, so two people could overwrite each other's work. Ask for it "
            "to be mounted with locks (for NFS: start rpc.statd, or use version 4), or copy the study to another drive."
        )
        raise ActrecError(message.format(path=path.parent)) from None
    try:
        with suppress(OSError, KeyError):
            note.unlink(missing_ok=True)
            note.write_text(f"{getpass.getuser()}@{socket.gethostname()} (PID {os.getpid()})", "utf-8")
        yield
    finally:
        with suppress(OSError):
            note.unlink()
        lock.release()
