"""Dates and times in a column of text.

Only the seconds are read from every row. The rest of a cell changes once a minute, and is parsed when it does.
"""

import math
import re
from collections.abc import Iterable
from datetime import datetime

import numpy as np

from tui_actrec.storage.readers.cells import POWERS_OF_TEN, Cells, Places
from tui_actrec.times import face_seconds
from tui_actrec.values.arrays import Mask, Times

_MONTHS = {
    name: number
    for number, names in enumerate(
        ("jan", "feb", "mar mär mrz", "apr", "may mai", "jun", "jul", "aug", "sep", "oct okt", "nov", "dec dez"), 1
    )
    for name in names.split()
}
_DATE = r"(?P<a>\d{1,4})(?P<mark>[-./ ]) ?(?P<b>\d\d?|[a-zä]{3,9})\.?[-./ ] ?(?P<c>\d{1,4})"
_CLOCK = r"(?P<hour>\d\d?):(?P<minute>\d\d?)(?::(?P<second>\d\d?)(?:(?P<point>[.,:])(?P<fraction>\d{1,16}))?)?"
_ZONE = r"(?P<zone>z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
DATE = re.compile(_DATE, re.IGNORECASE | re.ASCII)
STAMP = re.compile(
    rf"(?:{_DATE}[T_., ]\s{{0,4}})?{_CLOCK} ?(?:(?P<half>[ap])\.?m\.?|uhr)? ?{_ZONE}", re.IGNORECASE | re.ASCII
)
_COLON, _POINT = b":."
_LONGEST = 32  # bytes before the seconds, or after them
DAY_S = 86_400


def date_order_of(dates: Iterable[re.Match[str]]) -> str | None:
    """'ymd', 'dmy' or 'mdy' if these dates prove it, or if it makes no difference; else None."""
    order: str | None = "dmy"
    for date in dates:
        if len(date["a"]) > 2:
            return "ymd"
        if not date["b"].isdigit() or int(date["a"]) > 12:
            return "dmy"
        if int(date["b"]) > 12:
            return "mdy"
        if date["mark"] == ".":
            return "dmy"
        if int(date["a"]) != int(date["b"]):
            order = None
    return order


def parse_stamp(text: str, order: str) -> tuple[float, float]:
    """Face time and UTC offset in seconds, each NaN if it is not there. Without a date, the day is 1 January 1970."""
    found = STAMP.fullmatch(text.strip(" \t'\xa0"))
    if not found:
        return math.nan, math.nan
    hour = int(found["hour"])
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] in "pP")
    try:
        face = face_seconds(datetime(*_day(found, order), hour, int(found["minute"])))
    except (ValueError, KeyError):
        return math.nan, math.nan
    second, fraction = int(found["second"] or 0), found["fraction"] or "0"
    decimals = max(len(fraction), 3) if found["point"] == ":" else len(fraction)  # 10:25:02:50 counts milliseconds
    offset = 0.0 if found["zone"] else math.nan
    if found["sign"]:
        offset = int(found["sign"] + "1") * (int(found["hours"]) * 3600 + int(found["minutes"] or 0) * 60)
    if second > 60 or abs(offset) > 18 * 3600:
        return math.nan, math.nan
    return face + (second + int(fraction) / 10**decimals), offset


def _day(found: re.Match[str], order: str) -> tuple[int, int, int]:
    if not found["a"]:
        return 1970, 1, 1
    first, last = int(found["a"]), int(found["c"])
    middle = int(found["b"]) if found["b"].isdigit() else _MONTHS[found["b"][:3].lower()]
    if len(found["a"]) > 2 or order == "ymd":
        year, month, day = first, middle, last
    else:
        year, month, day = (last, first, middle) if order == "mdy" else (last, middle, first)
    return year + (0 if year > 99 else 2000 if year < 69 else 1900), month, day


class StampReader:
    """Reads one file's times. If they state UTC offsets, all are converted to the first."""

    def __init__(self, order: str, first_column: int, last_column: int | None = None) -> None:
        self.order = order
        self.columns = first_column, first_column if last_column is None else last_column
        self.offset_s: int | None = None
        self.offset_changed = False

    def __call__(self, cells: Cells) -> Times:
        start, _point, end = cells.bounds(self.columns[0])
        if self.columns[1] != self.columns[0]:
            end = cells.bounds(self.columns[1]).end
        colon = _colon_before_seconds(cells, start)
        regular = (colon < end - 2) & (colon > start) & (colon - start <= _LONGEST)
        colon = np.where(regular, colon, start)
        seconds, odd = cells.digits(colon + 3, np.full(len(cells), 2, np.uint8))
        mark = cells.bytes.take(colon + 3)
        has_fraction = ((mark == _POINT) | (mark == _COLON)) & (colon + 3 < end)
        decimals = cells.digit_count(colon + 4) * has_fraction
        rest = colon + 3 + has_fraction + decimals
        regular &= ~odd & (seconds <= 60) & (end - rest <= _LONGEST) & ((mark != _COLON) | (decimals >= 3))
        regular &= (cells.bytes.take(rest) - np.uint8(48) > 9) & (has_fraction == (decimals > 0))
        seconds += cells.digits(rest, decimals)[0] / POWERS_OF_TEN.take(decimals.astype(np.intp))

        changes = _differs(cells, start, (colon - start) * regular) | _differs(cells, rest, (end - rest) * regular)
        changes |= ~regular
        firsts = np.flatnonzero(changes)
        text = cells.text
        minutes = [
            self._face(text[left:middle] + b":00" + text[after:right] if is_regular else text[left:right])
            for left, middle, after, right, is_regular in zip(
                *(part[firsts].tolist() for part in (start, colon, rest, end, regular)), strict=True
            )
        ]
        times: Times = np.repeat(minutes, np.diff(firsts, append=len(cells))) + seconds * regular
        return times

    def _face(self, cell: bytes) -> float:
        face, offset = parse_stamp(cell[: 4 * _LONGEST].decode(errors="replace"), self.order)
        if math.isnan(offset):
            return face
        if self.offset_s is None:
            self.offset_s = int(offset)
        self.offset_changed |= offset != self.offset_s
        return face - offset + self.offset_s


def _colon_before_seconds(cells: Cells, start: Places) -> Places:
    """The second colon from `start` on, wherever that is."""
    first = cells.text.find(b":", start[0])
    guess = start + min(max(first - int(start[0]) + 3, 3), _LONGEST)
    if ((cells.bytes.take(guess) == _COLON) & (cells.bytes.take(guess - 3) == _COLON)).all():
        return guess
    colons = np.append(np.flatnonzero(cells.bytes == _COLON), len(cells.text))
    return colons.take(np.searchsorted(colons, start) + 1, mode="clip")


def _differs(cells: Cells, start: Places, length: Places) -> Mask:
    """Whether the `length` bytes from `start` differ from those of the row before."""
    differs = np.ones(len(start), bool)
    differs[1:] = length[1:] != length[:-1]
    shortest = int(length.min())
    for place in range(int(length.max())):
        characters = cells.bytes[place:].take(start)
        if place >= shortest:
            characters *= length > place
        differs[1:] |= characters[1:] != characters[:-1]
    return differs


class Unwrapper:
    """Makes a counter that starts again at `period`, such as the time of day, go on rising."""

    def __init__(self, period: float) -> None:
        self._period = period
        self._last: float | None = None

    def __call__(self, values: Times) -> Times:
        known = np.flatnonzero(np.isfinite(values))
        if len(known):
            before = values[known[0]] if self._last is None else self._last % self._period
            turns = np.cumsum(np.rint(np.diff(values[known], prepend=before) / -self._period))
            values[known] += (turns + (0 if self._last is None else self._last // self._period)) * self._period
            self._last = float(values[known[-1]])
        return values
