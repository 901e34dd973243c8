"""Failures that users can act on."""

import errno

from tui_actrec.basics.i18n import N_, _

_SYSTEM_CAUSES = {
    errno.ENOSPC: N_("the disk is full. Free some space and try again"),
    errno.EDQUOT: N_("your disk quota is used up. Free some space and try again"),
    errno.EFBIG: N_("the file is larger than this disk allows"),
    errno.EACCES: N_("you have no permission. Ask the owner for access"),
    errno.EPERM: N_("you have no permission. Ask the owner for access"),
    errno.EROFS: N_("the disk is read-only"),
    errno.ENOENT: N_("it does not exist. Check the path, and that the drive is still connected"),
    errno.EIO: N_("the drive could not be read or written. Reconnect it and try again"),
    errno.ENODEV: N_("the drive could not be read or written. Reconnect it and try again"),
    errno.EISDIR: N_("this is a folder, not a file"),
    errno.ENOTDIR: N_("part of the path is a file, not a folder"),
    errno.EEXIST: N_("a file of this name is in the way"),
    errno.ENAMETOOLONG: N_("the name is too long"),
}


class ActrecError(Exception):
    """Its text is a translated sentence that names the cause and, where there is one, the remedy."""


class Cancelled(Exception):
    """The user stopped the work. What was finished stays; nothing is left half-written."""


def explain(error: ActrecError | OSError) -> str:
    """The sentence to show for an expected failure."""
    if not isinstance(error, OSError):
        return str(error)
    known = _SYSTEM_CAUSES.get(error.errno or 0)
    cause = _(known) if known else error.strerror or str(error)
    return f"{error.filename}: {cause}." if error.filename else f"{cause[:1].upper()}{cause[1:]}."
