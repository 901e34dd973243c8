"""Tables of labels that people made themselves."""

import re
from collections.abc import Sequence
from pathlib import Path

from tui_actrec.basics.diary_times import count_of_units, plain_length, split_date, tidied, time_of_day
from tui_actrec.basics.i18n import _
from tui_actrec.basics.text import comparable
from tui_actrec.storage.files.tables import Table, column_key, find_tables, rows_of
from tui_actrec.storage.label_files.columns import (
    Column,
    assign_roles,
    names_labels,
    role_of,
    roles_by_order,
    unit_in,
    zone_in,
)
from tui_actrec.values.label_files import ROLES, Entry, LabelFile, Layout, LeftOpen

_SAMPLE_ROWS = 200
_MOST_COLUMNS = 200
_LONGEST_NAME = 200
_RANGE = re.compile(
    r"(\d[\d:.]{0,11} ?(?:[ap]\.?m\.?|uhr)?) ?(?:[-–—]|bis|to) ?(\d[\d:.]{0,11} ?(?:[ap]\.?m\.?|uhr)?)", re.I
)
_DATE_IN_TITLE = re.compile(r"\b(?:\d{4}-\d\d-\d\d|\d\d?\.(?:\d\d?\.| \w{3,9} )\d{4})\b")


def read(path: Path, table: Table) -> LabelFile:
    table = _with_one_header(table)
    return _entries(path, table, assign_roles(path, _columns(table, headed=True)), headed=True)


def is_row(cells: list[str]) -> bool:
    """Times and then an activity, with nothing else."""
    *times, activity = _trimmed(cells) or [""]
    return 2 <= len(times) <= 4 and all(map(_is_time, times)) and not _is_time(activity)


def read_without_header(path: Path, table: Table) -> LabelFile:
    roles = roles_by_order(_columns(table, headed=False)[: len(_trimmed(table.lines[0][1]))])
    return _entries(path, table, roles, headed=False)


def read_chosen(path: Path, content: bytes, chosen: Sequence[str]) -> LabelFile:
    """Each is a column's name or number, or ROLE=COLUMN. For a file without a header they name its columns in turn."""
    roles, names = zip(*map(_role_and_name, chosen), strict=True)
    files = []
    for table in find_tables(path, content, lambda cells: _indices(names, cells) is not None):
        indices = _indices(names, table.lines[0][1]) or []
        headed = not all(map(str.isdecimal, names)) or not any(_is_time(table.lines[0][1][each]) for each in indices)
        columns = _columns(table, headed)
        files.append(_entries(path, table, _chosen_roles(path, roles, [columns[each] for each in indices]), headed))
    if not files and not any(roles) and names_labels(list(names)):
        for table in find_tables(path, content, lambda cells: len(cells) >= len(names) and any(map(_is_time, cells))):
            named = [
                Column(each.index, name, each.cells) for each, name in zip(_columns(table, False), names, strict=False)
            ]
            files.append(_entries(path, table, assign_roles(path, named), False, names))
    if not files:
        message = _("{path} lacks one of these columns: {names}.")
        raise LeftOpen("columns", message.format(path=path, names=", ".join(names)))
    return LabelFile([entry for file in files for entry in file.entries], columns=files[0].columns)


def _role_and_name(text: str) -> tuple[str, str]:
    role, _sign, name = text.partition("=")
    return (comparable(role), name.strip()) if name and comparable(role) in ROLES else ("", text)


def _indices(names: Sequence[str], cells: list[str]) -> list[int] | None:
    exact, loose = (
        [comparable(cell[:_LONGEST_NAME]) for cell in cells[:_MOST_COLUMNS]],
        [column_key(cell[:_LONGEST_NAME]) for cell in cells[:_MOST_COLUMNS]],
    )
    indices: list[int] = []
    for name in names:
        if name.isdecimal() and len(name) < 5:
            fitting = [int(name) - 1] if 0 < int(name) <= len(exact) else []
        else:
            fitting = [index for index, key in enumerate(exact) if key and key == comparable(name)]
            fitting = fitting or [index for index, key in enumerate(loose) if key and key == column_key(name)]
        free = [index for index in fitting if index not in indices]  # 'Time' may be named twice
        if not free:
            return None
        indices.append(free[0])
    return indices if sum(bool(cells[index]) for index in indices) >= min(2, len(indices)) else None


def _chosen_roles(path: Path, given: Sequence[str], columns: list[Column]) -> dict[str, int]:
    if any(given):
        roles = {role: column.index for role, column in zip(given, columns, strict=True) if role}
    elif all(role_of(column.name)[0] for column in columns) and names_labels([column.name for column in columns]):
        roles = assign_roles(path, columns)
    else:
        roles = roles_by_order(columns)
    if not {"start", "activity"} <= roles.keys() or (any(given) and len(roles) < len(columns)):
        raise LeftOpen("columns", _("Choose a column for the start and one for the activity, and give each one role."))
    return roles


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((index + 1 for index, cell in enumerate(cells) if cell), default=0)]


def _is_time(cell: str) -> bool:
    text = tidied(cell)
    lengths = (read(text) for read in (time_of_day, count_of_units, plain_length))
    return bool(split_date(text, 2000)[0]) or any(each is not None for each in lengths)


def _with_one_header(table: Table) -> Table:
    """'Date' and 'Time' in a second row, under 'From' and 'To', name no more than the cells show anyway."""
    (number, header), *rows = table.lines
    if rows and all(role_of(cell)[0] == "when" for cell in rows[0][1] if cell):
        return Table(table.sheet, table.title, [(number, header + [""] * (len(rows[0][1]) - len(header))), *rows[1:]])
    return table


def _columns(table: Table, headed: bool) -> list[Column]:
    header = table.lines[0][1]
    filled: dict[int, list[str]] = {}
    for _number, cells in table.lines:
        for index, cell in enumerate(() if headed and cells == header else cells[:_MOST_COLUMNS]):
            if cell and len(filled.setdefault(index, [])) < _SAMPLE_ROWS:
                filled[index].append(cell)
    width = min(max(len(header), max(filled, default=0) + 1 if table.sheet else 0), _MOST_COLUMNS)
    names = dict(enumerate(header[:width] if headed else ()))
    return [Column(index, names.get(index, "")[:_LONGEST_NAME], filled.get(index, ())) for index in range(width)]


def _entries(path: Path, table: Table, roles: dict[str, int], headed: bool, names: Sequence[str] = ()) -> LabelFile:
    header = table.lines[0][1] if headed else names
    name = {role: header[index] for role, index in roles.items() if index < len(header)}.get
    by_index = {index: role for role, index in roles.items()}
    rows = list(rows_of(path, table, [by_index.get(index) for index in range(max(by_index) + 1)], headed))
    has_ends = bool(roles.keys() & {"end", "duration"})
    for row in rows if not has_ends else ():
        if both := _RANGE.fullmatch(row.cells["start"]):
            row.cells["start"], row.cells["end"] = both.groups()
    above = " ".join([table.sheet, *(cell[:_LONGEST_NAME] for _number, cells in table.title for cell in cells)])
    days = set(_DATE_IN_TITLE.findall(above))
    layout = Layout(
        has_ends=has_ends or any("end" in row.cells for row in rows),
        unit=unit_in(name("start", "")) or unit_in(name("end", "")),
        duration_unit=unit_in(name("duration", "")),
        zone=next(filter(None, (zone_in(name(role, "")) for role in ("start", "end", "date"))), ""),
        day=days.pop() if len(days) == 1 else "",
    )
    filled = (row for row in rows if any(cell for role, cell in row.cells.items() if role != "subject"))
    return LabelFile([Entry(row.place, layout, part=table.sheet, **row.cells) for row in filled], columns=roles)
