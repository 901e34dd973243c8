"""Cached arrays that rise in time, written as they stream in and read back by range.

Rows are read, not mapped, so that memory does not grow with the length of a recording.
"""

import errno
import io
import os
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui_actrec.storage.files.atomic import replacing
from tui_actrec.values.arrays import Floats, Times

_TRAILER = b"actrec-1"
_TIME, _VALUE = np.dtype("<f8"), np.dtype("<f4")
_SPARE_ROWS = 1024  # reading these costs about as much as one more step of the search


@dataclass(frozen=True)
class Series:
    """Two files: float64 times, and a float32 row for each. Both end in a trailer, which shows that they are whole."""

    stem: Path
    columns: int

    @cached_property
    def paths(self) -> tuple[Path, Path]:
        return self.stem.with_name(self.stem.name + ".times"), self.stem.with_name(self.stem.name + ".rows")

    def is_whole(self) -> bool:
        with suppress(OSError), self._opened():
            return True
        return False

    @contextmanager
    def writing(self) -> Iterator[Callable[[Times, Floats], None]]:
        with replacing(self.paths[0], durable=False) as times_file, replacing(self.paths[1], False) as rows_file:

            def append(times: Times, rows: Floats) -> None:
                times_file.write(np.ascontiguousarray(times, _TIME).data)
                rows_file.write(np.ascontiguousarray(rows, _VALUE).data)

            yield append
            times_file.write(_TRAILER)
            rows_file.write(_TRAILER)

    def read(self, start: float, end: float, neighbours: int = 0) -> tuple[Times, Floats]:
        """The rows in [start, end), and up to `neighbours` more on either side."""
        with self._opened() as (times_file, rows_file, count):
            low, high = _rows_around(times_file, count, start, max(start, end))
            low, high = max(low - neighbours, 0), min(high + neighbours, count)
            times = _read_into(np.empty(high - low, _TIME), times_file, low)
            first, last = times.searchsorted((start, end)).tolist()
            first, last = max(first - neighbours, 0), min(max(last, first) + neighbours, len(times))
            rows = _read_into(np.empty((last - first, self.columns), _VALUE), rows_file, (low + first) * self.columns)
        return times[first:last], rows

    @contextmanager
    def _opened(self) -> Iterator[tuple[io.FileIO, io.FileIO, int]]:
        """Both files, and the number of rows. An OSError if they are not whole."""
        with self.paths[0].open("rb", 0) as times_file, self.paths[1].open("rb", 0) as rows_file:
            times, rows = _payload_size(times_file), _payload_size(rows_file)
            if times < 0 or rows * _TIME.itemsize != times * _VALUE.itemsize * self.columns:
                raise OSError(errno.EIO, os.strerror(errno.EIO), str(self.paths[0]))
            yield times_file, rows_file, times // _TIME.itemsize


def _rows_around(file: io.FileIO, count: int, start: float, end: float) -> tuple[int, int]:
    """A range of rows that holds all times in [start, end), and few others."""

    def time_at(row: int) -> float:
        file.seek(row * _TIME.itemsize)
        time: float = struct.unpack("<d", file.read(_TIME.itemsize))[0]
        return time

    def bracket(time: float) -> tuple[int, int]:
        if not earliest < time <= latest:
            return (0, 0) if time <= earliest else (count, count)
        # Loggers sample evenly, so the first two tries nearly always enclose the row.
        low, high, guess = 0, count - 1, int((time - earliest) / (latest - earliest) * count)
        tries = [guess + _SPARE_ROWS // 2, guess - _SPARE_ROWS // 2]
        while high - low > _SPARE_ROWS:
            row = tries.pop() if tries else (low + high) // 2
            if low < row < high:
                low, high = (row, high) if time_at(row) < time else (low, row)
        return low, high

    if count <= 4 * _SPARE_ROWS:
        return 0, count
    earliest, latest = time_at(0), time_at(count - 1)
    return bracket(start)[0], bracket(end)[1]


def _read_into(array: NDArray[Any], file: io.FileIO, skipped: int) -> NDArray[Any]:
    file.seek(skipped * array.itemsize)
    rest = array.reshape(-1).view(np.uint8)
    while len(rest):
        if not (count := file.readinto(rest.data)):
            raise OSError(errno.EIO, os.strerror(errno.EIO), str(file.name))
        rest = rest[count:]
    return array


def _payload_size(file: io.FileIO) -> int:
    size = file.seek(-len(_TRAILER), os.SEEK_END)
    return size if file.read(len(_TRAILER)) == _TRAILER else -1
