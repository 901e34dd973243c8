"""Files that grow as data arrives. Nothing waits in a buffer, so a killed process loses nothing that it had read."""

import csv
import io
import os
from contextlib import suppress
from datetime import UTC, timedelta, timezone, tzinfo
from pathlib import Path

import numpy as np

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.text import printable, spreadsheet_text
from tui_actrec.basics.times import iso, offset_at
from tui_actrec.storage.files.atomic import sync_folder
from tui_actrec.storage.files.output import output_file
from tui_actrec.storage.live.packets import Ecg
from tui_actrec.storage.live.sessions import ACCELERATION_FILE, EVENTS_FILE
from tui_actrec.values.arrays import Times
from tui_actrec.values.live import VITAL_SIGNS, Event, Vitals
from tui_actrec.values.recording import Recording

_ACCELERATION_HEADER = "time,x,y,z\n"


class Stamps:
    """ISO 8601 times that keep the offset in force at the first of them, as a logger's clock does.

    Without a zone they have no offset.
    """

    def __init__(self, zone: tzinfo | None) -> None:
        self._zone = zone
        self._offset: int | None = None
        self._suffix = ""

    def __call__(self, times: Times) -> list[str]:
        if self._offset is None:
            self._offset = offset_at(float(times[0]), self._zone or UTC) // 60 * 60
            self._suffix = iso(0, timezone(timedelta(seconds=self._offset)))[-6:] if self._zone else ""
        faces = np.rint((times + self._offset) * 1e6).astype(np.int64).view("datetime64[us]")
        return [face + self._suffix for face in np.datetime_as_string(faces).tolist()]

    def one(self, time: float) -> str:
        return self(np.array([time]))[0]


def acceleration_rows(recording: Recording, stamps: Stamps) -> bytes:
    rows = zip(stamps(recording.times), *recording.accel.T.tolist(), strict=True)
    return "".join(map("%s,%.7g,%.7g,%.7g\n".__mod__, rows)).encode()


class GrowingFile:
    """Made at the first write. A write that fails is taken back, so that the file ends in a whole line."""

    def __init__(self, path: Path, header: str = "") -> None:
        self.path = path
        self._header = header.encode()
        self._file: io.FileIO | None = None
        self._size = self._synced = 0

    def append(self, content: bytes) -> None:
        rest = content = content if self._size else self._header + content
        try:
            self._file = self._file or io.FileIO(self.path, "a")
            while rest:
                rest = rest[self._file.write(rest) :]
        except OSError as error:
            if self._file:
                with suppress(OSError):
                    self._file.truncate(self._size)
            error.filename = str(self.path)
            raise
        self._size += len(content)

    def sync(self) -> None:
        if self._file and self._synced != self._size:
            is_new, self._synced = not self._synced, self._size
            with suppress(OSError, ValueError):  # pipes cannot
                os.fsync(self._file.fileno())
            if is_new:
                sync_folder(self.path.parent)

    def close(self) -> None:
        self.sync()
        if self._file:
            with suppress(OSError):
                self._file.close()
            self._file = None


def out_file(path: Path) -> GrowingFile:
    """For --out. What it would replace may be the only copy of an earlier session."""
    if str(path) in ("-", "/dev/stdout"):
        raise ActrecError(_("Standard output carries the results. Give --out a file."))
    if path.is_dir() or (path.is_file() and path.stat().st_size):
        raise ActrecError(_("Writing {path} would overwrite your data. Choose another file.").format(path=path))
    if path.is_file() or not path.exists():
        with output_file(path):
            pass
    return GrowingFile(path, _ACCELERATION_HEADER)


class Journal:
    """The files of one session."""

    def __init__(self, folder: Path, stamps: Stamps) -> None:
        self._stamps = stamps
        self.stream = GrowingFile(folder / "stream.bin")
        self.acceleration = GrowingFile(folder / ACCELERATION_FILE, _ACCELERATION_HEADER)
        self._ecg = GrowingFile(folder / "ecg.csv", "time,ecg_mv\n")
        self._vitals = GrowingFile(folder / "vitals.csv", ",".join(["time", *VITAL_SIGNS, "battery_v"]) + "\n")
        self._events = GrowingFile(folder / EVENTS_FILE, "time,kind,text\n")
        self.files = (self.stream, self.acceleration, self._ecg, self._vitals, self._events)

    def add_ecg(self, ecg: Ecg) -> None:
        rows = zip(self._stamps(ecg.times), ecg.millivolts.tolist(), strict=True)
        self._ecg.append("".join(map("%s,%.3f\n".__mod__, rows)).encode())

    def add_vitals(self, vitals: Vitals) -> None:
        values = [*map(vitals.value, VITAL_SIGNS), vitals.battery_v]
        cells = ["" if value is None else f"{value:g}" for value in values]
        self._vitals.append((",".join([self._stamps.one(vitals.time), *cells]) + "\n").encode())

    def add_event(self, event: Event) -> None:
        line = io.StringIO()
        row = [self._stamps.one(event.time), event.kind, spreadsheet_text(printable(event.text))]
        csv.writer(line, lineterminator="\n").writerow(row)
        self._events.append(line.getvalue().encode())
