"""Reading subject and position from folder names."""

import re
from collections.abc import Sequence
from pathlib import Path

from tui_actrec.basics.text import comparable
from tui_actrec.storage.sources.finding import Found
from tui_actrec.values.positions import KNOWN_POSITIONS, position_id

_KNOCK_FOLDERS = ("time_synchronization", "time_synchronisation", "zeitsynchronisation")
# Levels between subject and position: calendar weeks, visits and dates. MoveIT calls the course's week "Training".
_PERIOD = re.compile(r"(cw|kw|week|woche|visit|besuch|termin|session|day|tag)_?\d+|\d{4}_(w\d\d|\d\d_\d\d)|training")


def holding_folders(file: Found) -> tuple[str, ...]:
    return tuple(name for name in file.folders if name.upper() != "GCDC")


def holds_knocks(folders: Sequence[str]) -> bool:
    return bool(folders) and comparable(folders[-1]) in _KNOCK_FOLDERS


def is_known_position(name: str) -> bool:
    return position_id(name) in KNOWN_POSITIONS


def tree_levels(file: Found, neighbours: Sequence[Found]) -> tuple[str, ...]:
    """The folders from the subject's on. `neighbours` are all files that were found under the same root."""
    folders, root = holding_folders(file), Path(file.root)
    if not folders:
        return ()
    if is_below_a_subject(folders[0]) or (len(folders) == 1 and is_known_position(folders[0])):
        return (root.absolute().name.removesuffix(".zip"), *folders)  # the subject's own folder was named
    if root.is_file() and _shares_a_wrapper(neighbours):
        return folders[1:]
    return folders


def unexplained_level(levels: Sequence[str]) -> str | None:
    """A folder between subject and position that may well be another person."""
    return next((name for name in levels[1:-1] if not is_below_a_subject(name)), None)


def is_below_a_subject(name: str) -> bool:
    return holds_knocks([name]) or bool(_PERIOD.fullmatch(comparable(name)))


def _shares_a_wrapper(files: Sequence[Found]) -> bool:
    """Zipping a folder puts the folder itself above the subjects."""
    trees = {holding_folders(file) for file in files}
    is_deep = all(len(tree) > 2 and not is_below_a_subject(tree[1]) for tree in trees)
    return is_deep and len({tree[0] for tree in trees}) == 1
