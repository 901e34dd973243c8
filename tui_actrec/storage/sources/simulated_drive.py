"""Writing a drive as a GCDC X6 logger would, for the demo and the tests."""

import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from tui_actrec.basics.times import moment
from tui_actrec.storage.files.atomic import write_bytes
from tui_actrec.values.recording import Recording

_COUNTS_PER_G, _FULL_SCALE = 340, 2047
_ROWS_PER_FILE = 72_000
_DEADBAND_COUNTS, _TIMEOUT_S = 12, 5


def write_drive(
    folder: Path,
    subject: str,
    position: str,
    serial: str,
    parts: Iterable[Recording],
    rate_hz: float = 20,
    deadband: bool = False,
) -> Path:
    """The parts' times are those on the face of the logger's clock. With a deadband, stillness takes few rows."""
    counts = _DEADBAND_COUNTS if deadband else 0
    parts = map(_without_stillness, parts) if deadband else parts
    config = f";{subject}\n;{position.title()}\n;Simulated data\n"
    config += f"samplerate = {rate_hz:g}\ngain = low\ndeadband = {counts}\n"
    write_bytes(folder / "config.txt", config.encode(), durable=False)
    files = (
        part.take(slice(row, row + _ROWS_PER_FILE)) for part in parts for row in range(0, len(part), _ROWS_PER_FILE)
    )
    for number, recording in enumerate(files, 1):
        content = _content(recording, serial, rate_hz, counts)
        write_bytes(folder / "GCDC" / f"DATA-{number:03}.CSV", content, durable=False)
    return folder


def _without_stillness(recording: Recording) -> Recording:
    """Of each few seconds that stay within the deadband, only the mean is written."""
    length = int(np.searchsorted(recording.times, recording.times[0] + _TIMEOUT_S)) - 1
    blocks = (len(recording) - 1) // length
    accel = recording.accel[: blocks * length].reshape(blocks, length, 3)
    moves = np.abs(accel - accel[:, :1]).reshape(blocks, -1).max(axis=1) > _DEADBAND_COUNTS / _COUNTS_PER_G
    kept = np.ones(len(recording), bool)
    kept[: blocks * length] = np.repeat(moves, length)
    kept[::length] = True
    written = recording.accel.copy()
    written[np.flatnonzero(~moves) * length] = accel[~moves].mean(axis=1)
    return Recording(recording.times[kept], written[kept])


def _content(recording: Recording, serial: str, rate_hz: float, deadband: int) -> bytes:
    opened = math.floor(recording.times[0])
    counts = np.rint(recording.accel * _COUNTS_PER_G).clip(-_FULL_SCALE, _FULL_SCALE).astype(int)
    cells: list[float] = [0.0] * (4 * len(counts))
    for column, values in enumerate((recording.times - opened, *counts.T)):
        cells[column::4] = values.tolist()
    header = (
        f";Title, http://www.gcdataconcepts.com, X6-2\n;Version, 1000, SN:{serial}\n"
        f";Start_time, {moment(opened):%Y-%m-%d, %H:%M:%S}.000\n"
        f";Gain, low\n;SampleRate, {rate_hz:g},Hz\n;Deadband, {deadband}, counts\n"
        f";DeadbandTimeout, {_TIMEOUT_S if deadband else 0},sec\n;Headers, time,Ax,Ay,Az\n"
    )
    return (header + "%.3f,%d,%d,%d\n" * len(counts) % tuple(cells)).encode()
