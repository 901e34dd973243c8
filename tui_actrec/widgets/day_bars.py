"""Days as bars from midnight to midnight."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

import numpy as np
from rich.text import Text
from textual.events import Click
from textual.message import Message
from textual.widget import Widget

from tui_actrec.basics.i18n import _, number
from tui_actrec.basics.text import printable
from tui_actrec.reports.days import MINUTES_PER_DAY, Day
from tui_actrec.reports.figures import date_title, day_remark
from tui_actrec.reports.totals import ABSENT
from tui_actrec.values.activities import NO_DATA, Catalogue
from tui_actrec.widgets.plain import activity_style, activity_tag, plain


def bar_lines(day: Day, catalogue: Catalogue, width: int, height: int, no_colour: bool) -> list[Text]:
    """Each column stacks its activities by their share. A run begins with its key; without colour, it repeats it."""
    filled = day.in_slots(width).cumsum(axis=1)
    lines = []
    for row in range(height):
        level = filled[:, -1:] * (height - row - 0.5) / height
        shown = day.in_slots(width).argmax(axis=1) if height == 1 else (filled >= level).argmax(axis=1)
        line = Text(no_wrap=True)
        for code, run in groupby(np.where(filled[:, -1] > 0, shown, -1).tolist()):
            length = len(list(run))
            if code < 0:  # the hour that summer time skips
                line.append("/" * length, "dim")
                continue
            activity = catalogue[day.names[code]]
            key = printable(activity.key)[:1]
            keys = (key * length if no_colour or activity.id in ABSENT else key).ljust(length)
            line.append(keys, "dim" if activity.id == NO_DATA else activity_style(activity))
        lines.append(line)
    return lines


def hour_axis(width: int) -> str:
    step = next((step for step in (1, 2, 3, 6) if width * step >= 24 * 7), 12)
    axis = ""
    for hour in range(0, 24, step):
        axis = axis.ljust(round(hour * width / 24)) + f"|{hour:02}:00"
    return axis[:width]


def legend(days: Sequence[Day], catalogue: Catalogue, width: int) -> Text:
    """The activities that occur, wrapped between entries."""
    lines = [Text()]
    for name in days[0].names if days else ():
        if any(day.seconds(name) for day in days):
            tag = activity_tag(catalogue[name])
            if lines[-1] and lines[-1].cell_len + tag.cell_len > width:
                lines.append(Text())
            lines[-1].append_text(tag).append("  ")
    return Text("\n", no_wrap=True).join(lines)


def wear_note(day: Day) -> str:
    return f"{number(day.wear_hours, 1):>4} h {'✓' if day.valid else '!'}"


class WeekBars(Widget):
    """Up to seven days, as tall as there is room for."""

    DEFAULT_CSS = "WeekBars { height: 1fr; }"
    _LEFT, _RIGHT = 17, 9

    @dataclass
    class Picked(Message):
        day: date

    def __init__(self) -> None:
        super().__init__()
        self._days: Sequence[Day] = ()
        self._catalogue = Catalogue()
        self._chosen: date | None = None
        self._pitch = 1

    def show(self, days: Sequence[Day], catalogue: Catalogue, chosen: date) -> None:
        self._days, self._catalogue, self._chosen = days, catalogue, chosen
        self.refresh()

    def render(self) -> Text:
        if not self._days:
            return Text()
        width = min(max(self.size.width - self._LEFT - self._RIGHT, 1), MINUTES_PER_DAY)
        key = legend(self._days, self._catalogue, self.size.width)
        self._pitch = min(max((self.size.height - 2 - key.plain.count("\n")) // len(self._days), 1), 6)
        lines = [Text(" " * self._LEFT + hour_axis(width).ljust(width) + _("Measured").rjust(self._RIGHT), "dim")]
        for day in self._days:
            chosen = day.date == self._chosen
            labels = [
                plain(f"{'>' if chosen else ' '} {date_title(day.date)}", "bold reverse" if chosen else ""),
                *(plain(f"  {note}", "dim") for note in day_remark(day)),
                *(Text() for _row in range(self._pitch)),
            ]
            bars = bar_lines(day, self._catalogue, width, max(self._pitch - 1, 1), self.app.no_color)
            bars[0].append(f" {wear_note(day)}", "" if day.valid else "bold yellow")
            for label, bar in zip(labels[: self._pitch], [*bars, Text()], strict=False):
                label.truncate(self._LEFT - 1, overflow="ellipsis", pad=True)
                lines.append(Text.assemble(label, " ", bar))
        return Text("\n", no_wrap=True).join([*lines, key])

    def on_click(self, event: Click) -> None:
        index = (event.y - 1) // self._pitch
        if 0 <= index < len(self._days):
            self.post_message(self.Picked(self._days[index].date))


class DayBar(Widget):
    """One day, with a cursor on one of its columns."""

    DEFAULT_CSS = "DayBar { height: 1fr; min-height: 4; }"

    def __init__(self) -> None:
        super().__init__()
        self._day: Day | None = None
        self._catalogue = Catalogue()
        self.minute = MINUTES_PER_DAY // 2

    @property
    def slot(self) -> tuple[int, int]:
        """The minutes of the column under the cursor."""
        return self._first_minute(self._column), self._first_minute(self._column + 1)

    @property
    def _width(self) -> int:
        return min(max(self.size.width, 1), MINUTES_PER_DAY)

    @property
    def _column(self) -> int:
        return ((self.minute + 1) * self._width - 1) // MINUTES_PER_DAY

    def _first_minute(self, column: int) -> int:
        return column * MINUTES_PER_DAY // self._width

    def show(self, day: Day, catalogue: Catalogue) -> None:
        self._day, self._catalogue = day, catalogue
        self.refresh()

    def move(self, columns: int) -> None:
        self.minute = self._first_minute(min(max(self._column + columns, 0), self._width - 1))
        self.refresh()

    def on_click(self, event: Click) -> None:
        self.move(event.x - self._column)

    def render(self) -> Text:
        if self._day is None:
            return Text()
        bars = bar_lines(self._day, self._catalogue, self._width, max(self.size.height - 3, 1), self.app.no_color)
        marker = Text(" " * self._column + "▲", "bold")
        return Text("\n", no_wrap=True).join([Text(hour_axis(self._width), "dim"), *bars, marker, self._slot_note()])

    def _slot_note(self) -> Text:
        assert self._day is not None
        first, last = self.slot
        seconds = self._day.by_minute[first:last].sum(axis=0, dtype=np.int64)
        parts = (
            f"{self._catalogue[self._day.names[code]].title} {number(seconds[code] / 60, 1)} min"
            for code in np.argsort(-seconds, kind="stable").tolist()
            if seconds[code]
        )
        note = plain(f"{first // 60:02}:{first % 60:02}–{last // 60:02}:{last % 60:02}  {', '.join(parts)}")
        note.truncate(self._width, overflow="ellipsis")
        return note
