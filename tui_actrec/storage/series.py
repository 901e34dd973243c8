"""Cached arrays that rise in time, written as they stream in and read back by range.

Rows are read, not mapped, so that memory does not grow with the length of a recording.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tui_actrec.storage.atomic import replacing
from tui_actrec.values.arrays import Floats, Times

_TRAILER = b"actrec-1"
_TIME, _VALUE = np.dtype("<f8"), np.dtype("<f4")


@dataclass(frozen=True)
class Series:
    """Two files: float64 times, and a float32 row for each. Both end in a trailer, which shows that they are whole."""

    stem: Path
    columns: int

    @property
    def paths(self) -> tuple[Path, Path]:
        return self.stem.with_name(self.stem.name + ".times"), self.stem.with_name(self.stem.name + ".rows")

    def is_whole(self) -> bool:
        try:
            times, rows = map(_payload_size, self.paths)
        except OSError:
            return False
        return times >= 0 and rows * _TIME.itemsize == times * _VALUE.itemsize * self.columns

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
        count = (self.paths[0].stat().st_size - len(_TRAILER)) // _TIME.itemsize
        if not count:
            return np.empty(0), np.empty((0, self.columns), np.float32)
        # The search touches a few pages of the map, which are given back on return.
        mapped = np.memmap(self.paths[0], _TIME, "r", shape=(count,))
        first, last = np.searchsorted(mapped, (start, end)).tolist()
        first, last = max(first - neighbours, 0), min(max(last, first) + neighbours, count)
        times = np.fromfile(self.paths[0], _TIME, last - first, offset=first * _TIME.itemsize)
        row_size = self.columns * _VALUE.itemsize
        rows = np.fromfile(self.paths[1], _VALUE, (last - first) * self.columns, offset=first * row_size)
        return times, rows.reshape(-1, self.columns)


def _payload_size(path: Path) -> int:
    with path.open("rb") as file:
        size = file.seek(-len(_TRAILER), os.SEEK_END)
        return size if file.read() == _TRAILER else -1
