"""Writing an Excel workbook in which text stays text."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from tui_actrec.basics.text import printable_lines, spreadsheet_text
from tui_actrec.storage.files.output import Cell, output_file

_WIDEST = 70  # in letters; longer text wraps
_LINE_PT, _TALLEST_PT = 15, 409
_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # the format reads _x0041_ as A


@dataclass(frozen=True)
class Sheet:
    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    is_data: bool = True  # gets filters


def write_workbook(path: Path, sheets: Iterable[Sheet]) -> None:
    with output_file(path) as file:
        workbook, content = Workbook(write_only=True), io.BytesIO()  # standard output cannot seek
        workbook.properties.creator = "actrec"
        for sheet in sheets:
            _add(workbook, sheet)
        workbook.save(content)
        file.write(content.getbuffer())


def _add(workbook: Workbook, sheet: Sheet) -> None:
    target = workbook.create_sheet(sheet.name)

    def cell(value: Cell, is_heading: bool = False) -> object:
        if isinstance(value, bool):
            return int(value)
        if value == "" or (isinstance(value, float) and math.isnan(value)):
            return None
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(target, _ESCAPE.sub("_x005F_", printable_lines(value)))
        text.data_type = "s"  # else =1+1 is a formula, and #N/A an error
        if spreadsheet_text(value) != value:
            text.quotePrefix = True  # and it stays text when the cell is edited
        text.alignment = Alignment(wrap_text=len(value) > _WIDEST, vertical="top")
        if is_heading:
            text.font, text.fill = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor="DDE8F0")
        return text

    for index, heading in enumerate(sheet.header):
        texts = (str(row[index]) for row in sheet.rows if isinstance(row[index], str | date))
        longest = max(len(heading) + 2, 8, *map(len, texts))
        target.column_dimensions[get_column_letter(index + 1)].width = min(longest, _WIDEST) + 2
    target.freeze_panes = "B2"
    if sheet.is_data:
        target.auto_filter.ref = f"A1:{get_column_letter(len(sheet.header))}{len(sheet.rows) + 1}"
    target.append([cell(heading, is_heading=True) for heading in sheet.header])
    for number, row in enumerate(sheet.rows, 2):
        longest = max((len(value) for value in row if isinstance(value, str)), default=0)
        if longest > _WIDEST:  # not every program fits a row to its text
            target.row_dimensions[number].height = min(_LINE_PT * math.ceil(longest / _WIDEST), _TALLEST_PT)
        target.append([cell(value) for value in row])
