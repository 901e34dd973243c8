"""Small simulated GCDC drives, and a study with a quickly trained model."""

import csv
import hashlib
from dataclasses import replace
from datetime import datetime

from tests.support.studies import COURSE, START
from tui_actrec.basics.times import face_seconds
from tui_actrec.engine.signal.simulation import consecutive, simulate
from tui_actrec.storage.sources.simulated_drive import write_drive

MORNING = "2025-03-03 09:00:00"


def face(text):
    return face_seconds(datetime.fromisoformat(text))


def worn(start=MORNING, bouts=(("walking", 30), ("standing", 30)), position="hip", seed=0):
    """A recording whose clock shows `start` at its first sample."""
    return simulate(consecutive(face(start), bouts), position, seed=seed)


def in_files(recording, count):
    rows = -(-len(recording) // count)
    return [recording.take(slice(first, first + rows)) for first in range(0, len(recording), rows)]


def drive(folder, parts=None, subject="S01", position="hip", serial="SN1"):
    return write_drive(
        folder, subject, position, serial, in_files(worn(position=position), 3) if parts is None else parts
    )


def course_drive(folder, subject="S01", position="hip", days=(0,), seed=0):
    """The course at START, in Berlin, and again on each of the later days."""
    once = simulate(consecutive(START + 3600, COURSE), position, seed=seed)
    parts = [replace(once, times=once.times + 86_400 * day) for day in days]
    return write_drive(folder, subject, position, subject + position, parts)


def checksums(folder):
    files = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
