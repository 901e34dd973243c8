"""What a signal plot is made of: lanes that draw rows of cells for a view."""

from dataclasses import dataclass, field
from itertools import compress, count, pairwise
from operator import is_not, itemgetter
from typing import TypeAlias

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from tui_actrec.basics.text import printable
from tui_actrec.values.view import View
from tui_actrec.widgets import colours

Cell: TypeAlias = tuple[str, Style]  # the second half of a wide letter is ""
PLAIN, FAINT, STRONG = Style(), Style(color=colours.FAINT), Style(bold=True)
BLANK: Cell = " ", PLAIN


@dataclass
class Row:
    cells: list[Cell]
    margin: str = ""  # stands left of the plot
    margin_style: Style = field(default=FAINT)

    def write(self, column: int, text: str, style: Style, stop: int | None = None) -> None:
        """Users' text is safe here. It is cut off before column `stop`."""
        stop = len(self.cells) if stop is None else min(stop, len(self.cells))
        for letter in printable(text):
            width = cell_len(letter)
            if column + width > stop:
                break
            if width and column >= 0:
                self.put(column, (letter, style))
                if width == 2:
                    self.put(column + 1, ("", style))
                    self.cells[column] = letter, style
            column += width

    def put(self, column: int, cell: Cell) -> None:
        """Replace one cell, leaving no half of a wide letter behind."""
        cells = self.cells
        if not cells[column][0]:
            cells[column - 1] = " ", cells[column][1]
        elif column + 1 < len(cells) and not cells[column + 1][0]:
            cells[column + 1] = " ", cells[column][1]
        cells[column] = cell

    def segments(self, base: Style) -> list[Segment]:
        """This runs for every cell of every frame, so it keeps Python out of the loop over cells."""
        glyphs, styles = list(map(itemgetter(0), self.cells)), list(map(itemgetter(1), self.cells))
        edges = [0, *compress(count(1), map(is_not, styles, styles[1:])), len(styles)] if styles else []
        return [Segment("".join(glyphs[first:stop]), base + styles[first]) for first, stop in pairwise(edges)]


class Lane:
    """Subclass it for anything else that lies along the time axis.

    A lane must not change: the plot draws it again only for another view, or when it is given a new lane.
    """

    height = 1  # 0 takes a share of the rows that are left
    on_time_axis = True  # whether the cursor and the selection cross it

    def draw(self, view: View, height: int) -> list[Row]:
        raise NotImplementedError

    def time_at(self, view: View, column: int) -> float:
        """What a click on this column means."""
        return view.time_of(column)


def blank_row(view: View, margin: str = "") -> Row:
    return Row([BLANK] * view.columns, margin)


def columns_of(view: View, start: float, end: float) -> range:
    """The visible columns of a stretch: at least one, however short it is."""
    first = view.column_of(start)
    return range(max(first, 0), min(max(view.column_of(end), first + 1), view.columns))
