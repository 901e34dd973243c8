"""Numbers from a block of delimited text, about as fast as numpy can move bytes.

Eight digits at a time are loaded as one 64-bit word and folded into an integer by three multiplications. A cell that
is anything but [-]digits[.digits] is left to `float`, which gives the same value for up to 15 digits.
"""

import math
import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui_actrec.values.arrays import Mask, Times

Places = NDArray[np.intp]
Words = NDArray[np.uint64]

POWERS_OF_TEN = 10.0 ** np.arange(25)
_MOST_DIGITS = 20
_COMMA, _MINUS, _POINT, _NEWLINE = b",-.\n"
_ZEROS, _ABOVE_NINE, _TOP_BITS = (np.uint64(0x0101010101010101 * byte) for byte in (0x30, 0x76, 0x80))
_FOLDS = tuple(
    (np.uint64(factor << bits | 1), np.uint64(bits), np.uint64(keep))
    for factor, bits, keep in ((10, 8, 0x00FF00FF00FF00FF), (100, 16, 0x0000FFFF0000FFFF), (10_000, 32, 0xFFFFFFFF))
)
_QUOTED = re.compile(rb'"([^"\n]*)"')
_BLANKS = re.compile(rb"[ \t]+")
_ODD_SIGNS = {"\u2212".encode(): b"-", "\u2013".encode(): b"-", b"\x96": b"-", "\xa0".encode(): b"", b"\xa0": b""}


class Bounds(NamedTuple):
    """Where a column's cells lie. `point` is the last decimal point, or `end` in a cell without one."""

    start: Places
    point: Places
    end: Places


def plain_commas(block: bytes, delimiter: str) -> bytes:
    """The same lines with commas between cells, points as decimal signs, and neither quotes nor padding."""
    if delimiter == " ":
        block = _BLANKS.sub(b" ", b"\n" + block).replace(b"\n ", b"\n")[1:]
    if delimiter != ",":
        block = block.translate(bytes.maketrans(b"," + delimiter.encode(), b".,"))
    if b'"' in block:
        block = _QUOTED.sub(lambda found: found[1].replace(b",", b"."), block)
    if b" " in block:
        block = block.replace(b", ", b",")
    return block


def number_in(cell: bytes) -> float:
    """The value of one cell, however it is spelled; NaN if it has none."""
    if not cell.isascii():
        for odd, plain in _ODD_SIGNS.items():
            cell = cell.replace(odd, plain)
    try:
        value = math.nan if b"_" in cell else float(cell.lstrip(b"'"))
    except ValueError:
        return math.nan
    return value if abs(value) < 1e30 else math.nan


class Cells:
    """The cells of whole lines as `plain_commas` gives them."""

    def __init__(self, block: bytes) -> None:
        self.text = block
        padded = block + bytes(64)
        self.bytes = np.frombuffer(padded, np.uint8)
        self.words: Words = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))  # one starts at every byte
        is_mark = (self.bytes | 2) == _POINT  # a comma or a point
        is_mark |= self.bytes == _NEWLINE
        self._marks = np.flatnonzero(is_mark)
        kinds = self.bytes.take(self._marks)
        sequence = kinds.tobytes()
        pattern = sequence[: sequence.index(b"\n") + 1]
        self._grid: Places | None = None
        if sequence == pattern * (len(sequence) // len(pattern)):
            # Every line has the same marks, so columns are slices and need no look-ups.
            self._grid = self._marks.reshape(-1, len(pattern)).T.copy()
            self._pattern = pattern
            self._closers = [index for index, kind in enumerate(pattern) if kind != _POINT]
            self.line_ends: Places = self._grid[-1]
            self.widths: Places = np.broadcast_to(np.intp(len(self._closers)), len(self.line_ends))
        else:
            self._kinds = kinds
            self._closing = np.flatnonzero(kinds != _POINT)
            last_cells = np.flatnonzero(kinds.take(self._closing) == _NEWLINE)
            self.widths = np.diff(last_cells, prepend=-1)
            self._first_cells = last_cells - self.widths + 1
            self.line_ends = self._marks.take(self._closing.take(last_cells))
        self.line_starts: Places = np.concatenate(([0], self.line_ends[:-1] + 1))

    def __len__(self) -> int:
        return len(self.line_ends)

    def line(self, row: int) -> bytes:
        return self.text[self.line_starts[row] : self.line_ends[row]]

    def bounds(self, column: int) -> Bounds:
        """In a line that is too short, the cell is empty."""
        if self._grid is not None:
            if column >= len(self._closers):
                return Bounds(self.line_ends, self.line_ends, self.line_ends)
            closer = self._closers[column]
            start = self._grid[self._closers[column - 1]] + 1 if column else self.line_starts
            end = self._grid[closer]
            return Bounds(start, self._grid[closer - 1] if self._pattern[closer - 1] == _POINT else end, end)
        cells = self._first_cells + np.minimum(column, self.widths - 1)
        closers = self._closing.take(cells)
        end = self._marks.take(closers)
        point = self._marks.take(closers - (self._kinds.take(closers - 1) == _POINT))
        start = self._marks.take(self._closing.take(cells - 1)) + 1 if column else self.line_starts
        if (missing := self.widths <= column).any():
            return Bounds(np.where(missing, end, start), np.where(missing, end, point), end)
        return Bounds(start, point, end)

    def is_empty(self, column: int) -> Mask:
        start, _point, end = self.bounds(column)
        empty: Mask = start == end
        return empty

    def numbers(self, column: int) -> Times:
        """NaN where a cell holds no number."""
        start, point, end = self.bounds(column)
        negative = self.bytes.take(start) == _MINUS
        first = start + negative
        count = point - first
        values, odd = self.digits(first, count)
        odd |= count == 0
        if point is not end:
            decimals = np.maximum(end - point - 1, 0)
            fraction, odd_fraction = self.digits(point + 1, decimals)
            scale = POWERS_OF_TEN.take(decimals, mode="clip")
            values *= scale
            values += fraction
            values /= scale
            odd |= odd_fraction
        if negative.any():
            values *= 1 - 2 * negative.view(np.int8)
        if odd.any():
            values[odd] = np.nan
            rows = np.flatnonzero(odd & (end > start))
            spans = zip(start[rows].tolist(), end[rows].tolist(), strict=True)
            values[rows] = [number_in(self.text[left:right]) for left, right in spans]
        return values

    def digits(self, start: Places, count: Places) -> tuple[Times, Mask]:
        """The whole numbers written in `count` bytes from `start`, and where these are not all digits."""
        if count.max() > 8:
            low_count = np.minimum(count, 8)
            high_count = np.minimum(count, _MOST_DIGITS) - low_count
            high, odd_high = self.digits(start, high_count)
            low, odd_low = self.digits(start + high_count, low_count)
            return high * 1e8 + low, odd_high | odd_low | (count > _MOST_DIGITS)
        word = self.words[start]
        word ^= _ZEROS
        word <<= (64 - (count << 3)).astype(np.int64, copy=False).view(np.uint64)  # pushes out what follows
        odd: Mask = _other_than_digits(word) != 0
        for factor, bits, keep in _FOLDS:
            word *= factor
            word >>= bits
            word &= keep
        return word.view(np.int64).astype(np.float64), odd

    def digit_count(self, start: Places) -> Places:
        """How many digits stand at `start`, up to 16."""
        count = np.zeros(len(start), np.intp)
        for passed in (0, 8):
            if not (going_on := count == passed).any():
                break
            others = _other_than_digits(self.words[start + passed] ^ _ZEROS)
            count += going_on * (np.bitwise_count(~others & (others - np.uint64(1))) >> 3)
        return count


def _other_than_digits(values: Words) -> Words:
    """The top bit of each byte above 9."""
    flags = values + _ABOVE_NINE
    flags |= values
    flags &= _TOP_BITS
    return flags
