"""Sensor drives that are plugged into this computer."""

import string
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

# Where Linux, macOS and WSL mount drives, directly or under the user's name.
MOUNT_FOLDERS = (Path("/media"), Path("/run/media"), Path("/mnt"), Path("/Volumes"))
_SIGNS = ("GCDC", "gcdc", "CWA-DATA.CWA", "CWA-DATA.cwa")


def sensor_drives() -> list[Path]:
    found = []
    for folder in _mount_points():
        with suppress(OSError):  # other users' drives are closed to us
            if any((folder / sign).exists() for sign in _SIGNS):
                found.append(folder)
    return found


def _mount_points() -> Iterator[Path]:
    if sys.platform == "win32":
        yield from (Path(f"{letter}:/") for letter in string.ascii_uppercase[3:])
        return  # and Path.is_mount is missing there before Python 3.12
    for mount in (entry for folder in MOUNT_FOLDERS for entry in _entries(folder)):
        yield mount
        # Below a mounted file system lie its own folders, which may be many and far away.
        with suppress(OSError):
            yield from () if mount.is_mount() else _entries(mount)


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError:
        return []
