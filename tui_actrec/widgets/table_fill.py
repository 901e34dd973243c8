"""Filling a DataTable anew."""

from collections.abc import Sequence

from rich.text import Text
from textual.widgets import DataTable

from tui_actrec.widgets.plain import plain


def refill(table: DataTable[Text], header: Sequence[str], rows: Sequence[Sequence[Text]]) -> None:
    """The cursor keeps its row. Widths are given, as Textual may draw, and keep, a row before it has measured it."""
    row = table.cursor_row
    table.clear(columns=True)
    for title, *cells in zip(map(plain, header), *rows, strict=True):
        table.add_column(title, width=max(each.cell_len for each in (title, *cells)))
    table.add_rows(rows)
    table.move_cursor(row=row)
