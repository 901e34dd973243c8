"""Helping the user to name a path."""

import os
from dataclasses import dataclass
from pathlib import Path

from tui_actrec.storage.sources.drives import sensor_drives
from tui_actrec.storage.study import Study

__all__ = ["sensor_drives"]  # handed on from the layer below

_MOST_ENTRIES = 500


@dataclass(frozen=True)
class Entry:
    name: str
    completed: str  # what was typed, completed to this entry
    is_folder: bool
    is_study: bool


def typed_path(text: str) -> Path:
    """Without the quotes that a terminal puts around a dropped file."""
    text = text.strip()
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        text = text[1:-1]
    return Path(os.path.expanduser(text.replace("\0", "")))  # noqa: PTH111 - Path.expanduser raises for ~nobody


def entries_for(text: str) -> list[Entry]:
    """What the typed text could go on to: folders first, in any letter case."""
    cut = max(text.rfind("/"), text.rfind(os.sep)) + 1
    folder, begun = text[:cut], text[cut:].casefold()
    try:
        with os.scandir(typed_path(folder)) as scan:
            fitting = [
                each for each in scan if each.name.casefold().startswith(begun) and (begun or each.name[0] != ".")
            ]
        listed = sorted((not _is_folder(each), each.name.casefold(), each.name) for each in fitting)[:_MOST_ENTRIES]
    except OSError:
        return []
    return [
        Entry(name, folder + name + os.sep * (not is_file), not is_file, not is_file and _is_study(folder + name))
        for is_file, _key, name in listed
    ]


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:
        return False


def _is_study(text: str) -> bool:
    try:
        return Study.exists(typed_path(text))
    except OSError:
        return False
