"""Lanes on one time axis, with a cursor. It draws only what is visible, and again only what has changed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from rich.cells import set_cell_size
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from tui_actrec.basics.errors import ActrecError, explain
from tui_actrec.basics.text import printable
from tui_actrec.values.intervals import Interval
from tui_actrec.values.view import View
from tui_actrec.widgets.colours import ACCENT
from tui_actrec.widgets.plot.lanes import STRONG, Lane, Row, blank_row, columns_of

MARGIN, _MARGIN_FOR_NAMES = 11, 18
_CURSOR, _CROSSED, _SELECTED = Style(color=ACCENT, bold=True), Style(reverse=True), Style(color=ACCENT)


class SignalPlot(Widget):
    DEFAULT_CSS = "SignalPlot { height: 1fr; }"
    ALLOW_SELECT = False

    @dataclass
    class Steered(Message):
        """The mouse or a new size asks for another view. The page decides, and calls `show`."""

        view: View
        resized: bool = False

    @dataclass
    class Dragged(Message):
        """The mouse was pressed at one time, and has been dragged to another."""

        start: float
        end: float

    def __init__(self, id: str | None = None, show_cursor: bool = True, has_names: bool = False) -> None:
        super().__init__(id=id)
        self.view = View()
        self.lanes: Sequence[Lane] = ()
        self._selection: Interval | None = None
        self._show_cursor, self._has_names = show_cursor, has_names
        self._wanted: Interval | None = None
        self._drawn: dict[tuple[Lane, View, int], list[Row]] = {}
        self._rows: list[tuple[Lane, Row]] | None = None
        self._base, self._margin = Style(), MARGIN
        self._pressed_at: int | None = None

    def _measure(self) -> int:
        """Sets the margin, and gives the columns beside it."""
        self._margin = _MARGIN_FOR_NAMES if self._has_names and self.size.width >= 98 else MARGIN
        return self.size.width - self._margin - 1

    def set_lanes(self, lanes: Sequence[Lane]) -> None:
        """From top to bottom. A lane that was there before is not drawn again."""
        self.lanes, self._rows = lanes, None
        self.refresh()

    def show(self, view: View) -> None:
        before, self.view = self.view, view
        if replace(before, cursor=view.cursor) != view:
            self._rows = self._wanted = None
            self.refresh()
        elif before != view:
            # A wide letter beside the cursor may change with it.
            columns = (self._margin + each.column_of(each.cursor) - 1 for each in (before, view))
            self.refresh(*(Region(column, 0, 3, self.size.height) for column in columns))

    def show_range(self, start: float, end: float) -> None:
        """Zoom to a stretch. Data may come before the plot has a size, or before it has been told of it."""
        view = self.view.resized(self._measure()) if self.size.width else self.view
        self.show(view.showing(start, end))
        self._wanted = None if self.size.width else (start, end)

    def select(self, selection: Interval | None) -> None:
        """Shade a stretch."""
        if selection != self._selection:
            self._selection = selection
            self.refresh()

    def on_resize(self, event: events.Resize) -> None:
        self._rows = None
        self.refresh()  # a frame may have been painted at the new height, from the rows of the old
        view = self.view.resized(self._measure())
        if not self._show_cursor:  # a live signal keeps its pace
            view = replace(self.view, columns=view.columns).following(view.cursor)
        self.show(replace(view.showing(*self._wanted), cursor=view.cursor) if self._wanted else view)
        self._wanted = None
        self.post_message(self.Steered(self.view, resized=True))

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._pressed_at = event.x - self._margin

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if not event.button:
            self._pressed_at = None
        elif self._pressed_at not in (None, event.x - self._margin):
            columns = (
                min(max(each or 0, 0), self.view.columns - 1) for each in (self._pressed_at, event.x - self._margin)
            )
            self.post_message(self.Dragged(*map(self.view.time_of, columns)))

    def on_click(self, event: events.Click) -> None:
        rows, column = self._laid_out(), event.x - self._margin
        if 0 <= column < self.view.columns and 0 <= event.y < len(rows):
            self.post_message(self.Steered(self.view.at(rows[event.y][0].time_at(self.view, column))))

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._wheel(event, 1)

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._wheel(event, -1)

    def _wheel(self, event: events.MouseEvent, turn: int) -> None:
        event.stop()
        self.post_message(self.Steered(self.view.panned(-8 * turn) if event.shift else self.view.zoomed(turn)))

    def render_lines(self, crop: Region) -> list[Strip]:
        self._base = self.rich_style  # too slow to ask for in every line
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        rows = self._laid_out()
        if y >= len(rows):
            return Strip.blank(self.size.width, self._base)
        lane, row = rows[y]
        margin = set_cell_size(printable(row.margin).rjust(self._margin - 1), self._margin - 1)
        cells = self._with_cursor(row) if lane.on_time_axis else row
        base = self._base
        segments = [Segment(margin + " ", base + row.margin_style), *cells.segments(base), Segment(" ", base)]
        return Strip(segments, self._margin + len(cells.cells) + 1)

    def _with_cursor(self, row: Row) -> Row:
        row = Row(row.cells.copy())
        for column in columns_of(self.view, *self._selection) if self._selection else ():
            if row.cells[column][0] == " " and not row.cells[column][1]:
                row.cells[column] = "·", _SELECTED
        column = self.view.column_of(self.view.cursor)
        if self._show_cursor and 0 <= column < len(row.cells):
            glyph, style = row.cells[column]
            if glyph in " ·─" or not glyph.isascii():
                row.put(column, ("┃", style + (STRONG if style.bgcolor else _CURSOR)))
            else:
                row.put(column, (glyph, style + _CROSSED))
        return row

    def _laid_out(self) -> list[tuple[Lane, Row]]:
        if self._rows is None:
            view = replace(self.view, cursor=0.0)
            keys = [(lane, view, height) for lane, height in self._heights()]
            self._drawn = {key: self._drawn.get(key) or _draw(*key) for key in keys}
            self._rows = [(key[0], row) for key in keys for row in self._drawn[key]]
        return self._rows

    def _heights(self) -> list[tuple[Lane, int]]:
        flexible = sum(not lane.height for lane in self.lanes)
        free = self.size.height - sum(lane.height for lane in self.lanes)
        shares = iter(max((free + index) // flexible, 1) for index in reversed(range(flexible)))
        return [(lane, lane.height or next(shares)) for lane in self.lanes]


def _draw(lane: Lane, view: View, height: int) -> list[Row]:
    try:
        return lane.draw(view, height)
    except (ActrecError, OSError) as error:  # such as a network drive that went away
        rows = [blank_row(view) for _row in range(height)]
        text = f"! {explain(error)}"
        for index, row in enumerate(rows):
            row.write(0, text[index * view.columns :], STRONG)
        return rows
