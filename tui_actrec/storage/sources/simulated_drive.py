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


def write_drive(folder: Path, subject: str, position: str, serial: str, parts: Iterable[Recording]) -> Path:
    """The parts' times are those on the face of the logger's clock."""
    config = f";{subject}\n;{position.title()}\n;Simulated data\nsamplerate = 20\ngain = low\ndeadband = 0\n"
    write_bytes(folder / "config.txt", config.encode(), durable=False)
    files = (
        part.take(slice(row, row + _ROWS_PER_FILE)) for part in parts for row in range(0, len(part), _ROWS_PER_FILE)
    )
    for number, recording in enumerate(files, 1):
        write_bytes(folder / "GCDC" / f"DATA-{number:03}.CSV", _content(recording, serial), durable=False)
    return folder


def _content(recording: Recording, serial: str) -> bytes:
    opened = math.floor(recording.times[0])
    counts = np.rint(recording.accel * _COUNTS_PER_G).clip(-_FULL_SCALE, _FULL_SCALE).astype(int)
    cells: list[float] = [0.0] * (4 * len(counts))
    for column, values in enumerate((recording.times - opened, *counts.T)):
        cells[column::4] = values.tolist()
    header = (
        f";Title, http://www.gcdataconcepts.com, X6-2\n;Version, 1000, SN:{serial}\n"
        f";Start_time, {moment(opened):%Y-%m-%d, %H:%M:%S}.000\n"
        ";Gain, low\n;SampleRate, 20,Hz\n;Deadband, 0, counts\n;DeadbandTimeout, 0,sec\n;Headers, time,Ax,Ay,Az\n"
    )
    return (header + "%.3f,%d,%d,%d\n" * len(counts) % tuple(cells)).encode()
