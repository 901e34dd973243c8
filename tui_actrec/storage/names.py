"""The names in a folder of subjects, and those that differ only in letter case."""

import os
import unicodedata
from functools import lru_cache
from pathlib import Path

from tui_actrec.basics.text import from_folder_name


def entries_in(folder: Path, folders: bool) -> list[str]:
    """As the disk spells them."""
    try:
        with os.scandir(folder) as entries:
            return [entry.name for entry in entries if entry.name[0] != "." and entry.is_dir() == folders]
    except (FileNotFoundError, NotADirectoryError):
        return []


def from_disk(entry: str) -> str:
    return from_folder_name(os.fsencode(entry).decode(errors="surrogateescape"))


def names_in(folder: Path, folders: bool) -> list[str]:
    return list(map(from_disk, entries_in(folder, folders)))


def caseless(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


class Spellings:
    """Lists the folder again only after others have changed it, so that adding a thousand subjects lists it once."""

    def __init__(self, parent: Path) -> None:
        self._parent = parent
        self._known: dict[str, str] = {}
        self._listed_at: tuple[int, ...] | None = None

    def twin_of(self, name: str, folder: Path) -> str | None:
        """The name that is there already in another spelling. `folder` is where this one would go."""
        state = self._state()
        if state != self._listed_at or caseless(name) in self._known or folder.exists():
            self._known = {caseless(each): each for each in names_in(self._parent, folders=True)}
            self._listed_at = state
        return self._known.get(caseless(name))

    def add(self, name: str, folder: Path) -> None:
        was_current = self._state() == self._listed_at
        folder.mkdir(parents=True, exist_ok=True)
        if was_current:
            self._known[caseless(name)] = name
            self._listed_at = self._state()

    def _state(self) -> tuple[int, ...]:
        try:
            found = self._parent.stat()
        except (FileNotFoundError, NotADirectoryError):
            return ()
        return found.st_ino, found.st_nlink, found.st_mtime_ns, found.st_ctime_ns


spellings_in = lru_cache(maxsize=1)(Spellings)
