"""Lines of time,x,y,z, as home-made sensors print them."""

import math
import re
import statistics
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _, number
from tui_actrec.basics.time_parsing import STAMP, date_order_of, parse_stamp
from tui_actrec.storage.live.packets import Packet
from tui_actrec.storage.readers import limits
from tui_actrec.storage.readers.gravity import PER_G, proposed_counts
from tui_actrec.values.files import MAX_STEP_S, ReadOptions
from tui_actrec.values.recording import Recording

_PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}
_MAGNITUDES = {"g": (0.0, 4.5), "m/s2": (4.5, 30.0), "mg": (850.0, 1200.0)}
_ROWS_TO_JUDGE = 8
_LONGEST_LINE = 1000
_UNIX_TIMES = (1e9, 4e9)
_AXIS_NAME = re.compile(r"(?:a|acc|accel|acceleration)?[ _-]?([xyz])(?![a-z])")


class _Row(NamedTuple):
    time: float
    clock: str  # "count", "local" for a date without an offset, or "utc"
    values: tuple[float, ...]


class LineDecoder:
    """The units are told from the first rows, unless the options state them."""

    def __init__(self, options: ReadOptions) -> None:
        self.damaged = 0
        self.clock = ""  # as in _Row, once known
        self.unit = ""  # of the acceleration, if it was told from gravity
        self._options = options
        self._rest = b""
        self._has_begun = False
        self._columns = (0, 1, 2, 3)
        self._first_rows: list[_Row] = []
        self._per_second = self._per_g = 0.0
        self._last = -math.inf
        self._doubted: _Row | None = None

    def feed(self, chunk: bytes) -> list[Packet]:
        *lines, rest = re.split(rb"[\r\n]", self._rest + chunk)
        self._rest = rest[: _LONGEST_LINE + 1]
        rows = [row for line in lines if line.strip() and (row := self._parsed(line))]
        if not self.clock:
            self._first_rows += rows
            if len(self._first_rows) < _ROWS_TO_JUDGE:
                return []
            rows = self._judged()
        return self._packets(rows)

    def flush(self) -> list[Packet]:
        # A line without its end may have lost digits.
        self.damaged += bool(self._rest.strip())
        self._rest = b""
        return self._packets(self._judged()) if not self.clock and len(self._first_rows) > 2 else []

    def _parsed(self, line: bytes) -> _Row | None:
        text = line.decode("utf-8-sig", "replace").strip().replace('"', "")
        if text.startswith(("#", ";")):
            return None
        separator = next((sign for sign in ";\t," if sign in text), None)
        cells = [cell.strip().replace(",", ".") for cell in text.split(separator)]
        try:
            stamp, *axes = (cells[column] for column in self._columns)
            row = _Row(*_time(stamp), tuple(map(float, axes)))
            if len(line) <= _LONGEST_LINE and math.isfinite(row.time + sum(row.values)):
                self._has_begun = True
                return row
        except (ValueError, IndexError, OverflowError):
            if self._is_header(cells):
                return None
        self.damaged += self._has_begun  # what a sensor prints while it starts is no damage
        return None

    def _is_header(self, cells: list[str]) -> bool:
        names = [cell.lower() for cell in cells]
        axes = {
            found[1]: index for index, name in reversed(list(enumerate(names))) if (found := _AXIS_NAME.match(name))
        }
        others = [index for index in range(len(names)) if index not in axes.values()]
        if len(axes) < 3 or not others:
            return False
        time = next((index for index in others if re.search("time|zeit|millis|^t$", names[index])), others[0])
        self._columns = (time, axes["x"], axes["y"], axes["z"])
        return True

    def _judged(self) -> list[_Row]:
        rows, self._first_rows, options = self._first_rows, [], self._options
        sample = rows[:_ROWS_TO_JUDGE]
        clock = statistics.mode(row.clock for row in sample)
        step = statistics.median(later.time - earlier.time for earlier, later in pairwise(sample))
        told = next((unit for unit, count in _PER_SECOND.items() if step < count), "s")
        self._per_second = _PER_SECOND[options.time_unit or told] if clock == "count" else 1.0
        level = statistics.median(math.hypot(*row.values) for row in sample)
        unit = options.unit or next((unit for unit, (low, high) in _MAGNITUDES.items() if low <= level < high), None)
        if options.counts_per_g:
            self._per_g = options.counts_per_g
        elif unit:
            self._per_g, self.unit = PER_G[unit], "" if options.unit else unit
        else:
            message = _("Gravity reads {level} here, so these are raw counts. If 1 g is {counts}, use {option}.")
            counts = proposed_counts(level)
            raise ActrecError(message.format(level=number(level, 1), counts=counts, option=f"--counts-per-g {counts}"))
        is_unix = _UNIX_TIMES[0] < sample[-1].time / self._per_second < _UNIX_TIMES[1]
        self.clock = "utc" if clock == "count" and is_unix else clock
        return rows

    def _packets(self, rows: list[_Row]) -> list[Packet]:
        """One packet for each unbroken run. A jump in time counts only once the next line bears it out."""
        runs: list[list[_Row]] = [[]]
        for raw in rows:
            row = raw._replace(time=raw.time / self._per_second)
            if max(map(abs, row.values)) > limits.ACCELERATION_G * self._per_g or abs(row.time) > _UNIX_TIMES[1]:
                self.damaged += 1
                continue
            doubted, self._doubted = self._doubted, None
            if 0 < row.time - self._last <= MAX_STEP_S:
                self.damaged += doubted is not None
                runs[-1].append(row)
            elif doubted and 0 < row.time - doubted.time <= MAX_STEP_S:
                runs.append([doubted, row])
            else:
                self.damaged += doubted is not None
                self._doubted = row
                continue
            self._last = row.time
        return [
            Recording(
                np.array([row.time for row in run]), np.array([row.values for row in run], np.float32) / self._per_g
            )
            for run in runs
            if run
        ]


def _time(text: str) -> tuple[float, str]:
    try:
        return float(text), "count"
    except ValueError:
        found = STAMP.fullmatch(text)
    order = date_order_of([found]) if found and found["a"] else None
    face, offset = parse_stamp(text, order or "dmy")
    if math.isnan(face):
        raise ValueError(text)
    if order is None:  # no date, or one that reads both ways: the time of day still spaces the samples
        return face % 86_400, "count"
    return (face, "local") if math.isnan(offset) else (face - offset, "utc")
