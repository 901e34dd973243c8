"""Small tables as Excel, Windows and people save them."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.text import comparable, from_spreadsheet_text
from tui_actrec.storage.files.encoding import decode_text

MOST_BYTES = 200 * 10**6
_TITLE_LINES = 50
_SEPARATORS = ",;\t|"


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]  # by column; empty where the file has none


def read_table(path: Path, spellings: Mapping[str, Sequence[str]], required: Sequence[str]) -> list[Row]:
    """The rows below the first line that names the required columns, each in any of its spellings."""
    if path.stat().st_size > MOST_BYTES:
        raise ActrecError(_("{path} is too large to be a table of this kind.").format(path=path))
    content = path.read_bytes()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ActrecError(_("{path} is a workbook. Save the sheet as CSV first.").format(path=path))
    lines = decode_text(content).replace("\0", "").split("\n")
    columns = {comparable(name): column for column, names in spellings.items() for name in (column, *names)}
    try:
        for index, line in enumerate(lines[:_TITLE_LINES]):
            for separator in _SEPARATORS:
                names = next(csv.reader([line.lstrip("# ")], delimiter=separator, skipinitialspace=True), [])
                header = [columns.get(comparable(name)) for name in names]
                if set(required) <= set(header):
                    return _rows(path, lines, index + 1, separator, header, spellings)
    except csv.Error as error:
        raise ActrecError(_("{path} is not a table ({cause}).").format(path=path, cause=error)) from None
    message = _("{path} needs a first row that names these columns: {columns}.")
    raise ActrecError(message.format(path=path, columns=", ".join(required)))


def _rows(
    path: Path, lines: list[str], first: int, separator: str, header: list[str | None], columns: Mapping[str, object]
) -> list[Row]:
    if twice := next((column for column in header if column and header.count(column) > 1), None):
        raise ActrecError(_("{path} has two columns for '{name}'. Remove one.").format(path=path, name=twice))
    reader = csv.reader(io.StringIO("\n".join(lines[first:])), delimiter=separator, skipinitialspace=True)
    rows = []
    for cells in reader:
        if any(cell.strip() for cell in cells[len(header) :]):
            message = _("{path}, line {number}: there are more cells than columns. Put text with a comma in quotes.")
            raise ActrecError(message.format(path=path, number=first + reader.line_num))
        named = {name: from_spreadsheet_text(cell.strip()) for name, cell in zip(header, cells, strict=False) if name}
        if any(named.values()):
            rows.append(Row(first + reader.line_num, dict.fromkeys(columns, "") | named))
    return rows
