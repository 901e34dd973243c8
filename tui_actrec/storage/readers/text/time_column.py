"""How a table tells the time."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from tui_actrec.basics.i18n import _
from tui_actrec.basics.time_parsing import DATE, STAMP, date_order_of
from tui_actrec.storage.readers import limits
from tui_actrec.storage.readers.source import Findings, Source
from tui_actrec.storage.readers.text.cells import Cells
from tui_actrec.storage.readers.text.columns import column_named
from tui_actrec.storage.readers.text.sheet import Sheet
from tui_actrec.storage.readers.text.table import Clock, even_clock, is_number, split
from tui_actrec.storage.readers.text.timestamps import DAY_S, StampReader, Unwrapper
from tui_actrec.values.arrays import Times
from tui_actrec.values.files import ReadOptions

PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}
_UNIX_TIMES = (6e8, 4e9)  # 1989 to 2096
_EXCEL_DAYS, _EXCEL_1970 = (32_000, 72_000), 25_569


@dataclass(frozen=True)
class TimeColumn:
    column: int | None
    date_column: int | None = None
    order: str = ""  # of day, month and year; "clock" without dates; empty for numbers
    per_second: float = 1.0
    zero: float = 0.0
    kind: str = ""  # for the note

    def clock(self, findings: Findings) -> Clock:
        """A fresh clock for one pass through the file."""
        if self.column is None:
            return even_clock(0.0, self.per_second)
        column = self.column
        if not self.order:
            return lambda cells: (cells.numbers(column) - self.zero) / self.per_second
        stamps = StampReader(self.order, column if self.date_column is None else self.date_column, column)
        unwrapped = Unwrapper(DAY_S)

        def clock(cells: Cells) -> Times:
            times = stamps(cells)
            if stamps.offset_s is not None:
                findings.utc_offset_s, findings.local_clock = stamps.offset_s, False
            if stamps.offset_changed:
                findings.note("offset_changes")
            return unwrapped(times) if self.order == "clock" else times

        return clock


def date_order_for(source: Source, dates: Iterable[re.Match[str]], options: ReadOptions) -> str:
    """Day and month are told apart by the dates themselves or by the user, and never guessed."""
    remaining = iter(dates)
    first = next(remaining)
    if len(first["a"]) > 2:
        return "ymd"
    if order := options.date_order or date_order_of(chain([first], remaining)):
        return order
    message = _("In the date {date}, day and month cannot be told apart. Use --date-order dmy or --date-order mdy.")
    raise source.question(message.format(date=first[0]), "date_order")


def find_time(sheet: Sheet, taken: Iterable[int]) -> int | None:
    """The best column: dates before Unix times, and those before a count of seconds."""
    free = sorted(set(range(sheet.width)) - set(taken))
    kinds = [column.kind for column in sheet.columns]
    stamped = [column for column in free if _mostly(STAMP, sheet.cells(column))]
    dated = [column for column in stamped if _mostly(DATE, sheet.cells(column)) or _has_date_before(sheet, column)]
    numeric = [column for column in free if any(map(is_number, sheet.cells(column)[:5]))]
    named = [column for column in numeric if not kinds or kinds[column] == "time"]
    unix = [column for column in named if _unix_unit(float(np.median(sheet.numbers(column))))]
    return next(iter([*dated, *unix, *stamped, *named]), None)


def time_column(
    source: Source, sheet: Sheet, column: int | None, options: ReadOptions, findings: Findings
) -> TimeColumn:
    if column is None:
        if not options.rate_hz or not options.start:
            message = _(
                "The file has no time column. Give the samples per second with --rate, and the time of the first"
                " with --start."
            )
            raise source.question(message, "start" if options.rate_hz else "rate_hz")
        return TimeColumn(None, per_second=options.rate_hz, kind="rate")
    if not _mostly(STAMP, sheet.cells(column)):
        found = _numeric_time(source, sheet, column, options)
        findings.utc_offset_s = 0 if found.kind.startswith("unix") else None
        findings.local_clock = found.kind == "excel"
        return found
    if not any(cell.count(":") >= 2 for cell in sheet.cells(column)):
        message = _(
            "Times such as '{time}' have lost their hours or seconds, as happens in a spreadsheet. Use the original"
            " file, or name only x, y and z with --columns and give --rate and --start."
        )
        raise source.question(message.format(time=sheet.cells(column)[0]), "columns")
    date_column = column - 1 if _has_date_before(sheet, column) else None
    dated = column if date_column is None else date_column
    if not _mostly(DATE, sheet.cells(dated)):
        return TimeColumn(column, order="clock", kind="clock")
    order = date_order_for(source, _dates(source, sheet, dated), options)
    findings.local_clock = True
    return TimeColumn(column, date_column, order, kind=order)


def _mostly(pattern: re.Pattern[str], cells: list[str]) -> bool:
    return 2 * sum(bool(pattern.match(cell.lstrip("'"))) for cell in cells[:20]) > len(cells[:20])


def _has_date_before(sheet: Sheet, column: int) -> bool:
    before = sheet.cells(column - 1) if column else []
    return _mostly(DATE, before) and not _mostly(STAMP, before) and not _mostly(DATE, sheet.cells(column))


def _dates(source: Source, sheet: Sheet, column: int) -> Iterator[re.Match[str]]:
    """The dates of the first rows, and then of a few rows of each block, for as long as they are asked for."""
    yield from filter(None, (DATE.match(cell.lstrip("'")) for cell in sheet.cells(column)))
    for block in source.blocks(Findings(), sheet.first_line):
        lines = block.splitlines()
        for line in (*lines[::100], lines[-1]):
            cells = split(line[: limits.LINE_BYTES].decode(errors="replace"), sheet.delimiter)
            if column < len(cells) and (date := DATE.match(cells[column])):
                yield date


def _unix_unit(value: float) -> str | None:
    return next((unit for unit, per in PER_SECOND.items() if _UNIX_TIMES[0] <= value / per <= _UNIX_TIMES[1]), None)


def _numeric_time(source: Source, sheet: Sheet, column: int, options: ReadOptions) -> TimeColumn:
    values = sheet.numbers(column)
    if not len(values):
        message = _("The column '{name}' holds no times that can be read. Name the right columns with --columns.")
        raise source.question(message.format(name=sheet.name(column)), "columns")
    steps = np.diff(np.unique(values))
    typical, step = float(np.median(values)), float(np.median(steps)) if len(steps) else 0.0
    unit = options.time_unit or column_named(sheet.name(column)).unit
    unix = _unix_unit(typical)
    if unix and options.time_unit in (None, unix) and (unix == "s" or step <= PER_SECOND[unix]):
        return TimeColumn(column, per_second=PER_SECOND[unix], kind=f"unix_{unix}")
    if unit not in PER_SECOND and _EXCEL_DAYS[0] < typical < _EXCEL_DAYS[1] and step < 2 / DAY_S:
        return TimeColumn(column, per_second=1 / DAY_S, zero=_EXCEL_1970, kind="excel")
    if unit not in PER_SECOND and step < 0.25:
        unit = "s"
    if unit is None or unit not in PER_SECOND:
        proposal = next((unit for unit, per in PER_SECOND.items() if step / per < 0.25), "s")
        message = _(
            "The column '{name}' rises by {step} a row, in an unknown unit. Use --time-unit with s, ms, us or ns. If"
            " it only counts rows, name x, y and z with --columns and give --rate and --start."
        )
        raise source.question(message.format(name=sheet.name(column), step=f"{step:g}"), "time_unit", proposal)
    return TimeColumn(column, per_second=PER_SECOND[unit], kind=f"elapsed_{unit}")
