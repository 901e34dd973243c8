"""The folders of live sessions. Its lock is held while a session runs, which tells it from one that was cut off."""

import csv
import io
import itertools
import os
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.text import from_spreadsheet_text
from tui_actrec.storage.files.documents import read_document, write_document
from tui_actrec.storage.files.locks import locked
from tui_actrec.storage.study import Subject
from tui_actrec.values.live import Event

FOLDER = "live"
ACCELERATION_FILE, EVENTS_FILE, _NOTE_FILE = "acceleration.csv", "events.csv", "session.json"
_TAIL_BYTES = 1 << 20


@dataclass(frozen=True)
class SessionNote:
    position: str = ""
    source: str = ""  # the port, or the name of the replayed file
    replayed: bool = False
    finished: bool = False  # nothing is left to bring into the study


def new_folder(parent: Path, began: datetime) -> Path:
    name = began.strftime("%Y-%m-%dT%H-%M-%S")
    for attempt in itertools.count(1):
        folder = parent / FOLDER / (name if attempt == 1 else f"{name}_{attempt}")
        if not folder.exists():
            break
    folder.mkdir(parents=True)
    return folder


def session_folders(subject: Subject) -> list[Path]:
    return sorted(path.parent for path in (subject.folder / FOLDER).glob(f"*/{_NOTE_FILE}"))


def session_lock(folder: Path) -> AbstractContextManager[None]:
    return locked(folder / ".locks" / "session.lock", str(folder), wait_s=0)


def read_note(folder: Path) -> SessionNote:
    return read_document(folder / _NOTE_FILE, SessionNote, SessionNote())


def write_note(folder: Path, note: SessionNote) -> None:
    write_document(folder / _NOTE_FILE, note)


def trim_cut_lines(folder: Path) -> None:
    """After a power cut a file can end in half a line, which would read as a wrong number."""
    for path in folder.glob("*.csv"):
        with path.open("r+b") as file:
            start = file.seek(max(file.seek(0, os.SEEK_END) - _TAIL_BYTES, 0))
            tail = file.read()
            if not tail.endswith(b"\n"):
                file.truncate(start + tail.rfind(b"\n") + 1)


def has_samples(folder: Path) -> bool:
    """Two at least, since a recording needs a rate."""
    try:
        with (folder / ACCELERATION_FILE).open("rb") as file:
            return len(list(itertools.islice(file, 3))) == 3
    except FileNotFoundError:
        return False


def read_events(folder: Path) -> list[Event]:
    path, events = folder / EVENTS_FILE, []
    try:
        rows = csv.reader(io.StringIO(path.read_text("utf-8-sig"), newline=""))
        for time, kind, text in filter(None, itertools.islice(rows, 1, None)):
            events.append(Event(datetime.fromisoformat(time).timestamp(), kind, from_spreadsheet_text(text)))
    except FileNotFoundError:
        pass
    except (ValueError, csv.Error) as error:
        message = _("{path} is damaged ({cause}). Repair it, or restore it from a backup.")
        raise ActrecError(message.format(path=path, cause=error)) from None
    return events
