"""Bringing sessions into the study: when they end, or later if they were cut off. Listing them needs no numpy."""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path

from tui_actrec.basics.errors import ActrecError, explain
from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.storage.files.locks import Busy
from tui_actrec.storage.live import sessions
from tui_actrec.storage.readers import read_file
from tui_actrec.storage.study import Study, Subject
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.intervals import merged, shared, total, without
from tui_actrec.values.live import marked_spans
from tui_actrec.workflows.signals.coverage import PlacedFile, placed_files, stretches_of
from tui_actrec.workflows.signals.labels import LabelStore

_SHORTEST_LABEL_S = 0.1


@dataclass(frozen=True)
class UnfinishedSession:
    subject: Subject
    folder: Path


@dataclass(frozen=True)
class SessionOutcome:
    message: str
    failed: bool = False


def unfinished_sessions(study: Study) -> list[UnfinishedSession]:
    """Those that were cut off. One that is still running is not among them."""
    found = []
    for subject in study.subjects():
        for folder in sessions.session_folders(subject):
            try:
                if sessions.read_note(folder).finished:
                    continue
                with sessions.session_lock(folder):
                    pass
            except Busy:
                continue
            except (ActrecError, OSError):
                pass  # finishing it will say what is wrong
            found.append(UnfinishedSession(subject, folder))
    return found


def finish_sessions(study: Study, progress: Progress) -> list[SessionOutcome]:
    return [finish_session(each.subject, each.folder, progress) for each in unfinished_sessions(study)]


def finish_session(subject: Subject, folder: Path, progress: Progress) -> SessionOutcome:
    """Each step can be repeated, so a failure only puts it off."""
    try:
        with sessions.session_lock(folder):
            note = sessions.read_note(folder)
            sessions.trim_cut_lines(folder)
            message = _brought_in(subject, folder, note, progress)
            sessions.write_note(folder, replace(note, finished=True))
            return SessionOutcome(message)
    except (ActrecError, OSError) as error:
        message = _("The session is safe in {path}, but not yet part of the study: {cause} Then run: actrec check")
        return SessionOutcome(message.format(path=folder, cause=explain(error)), failed=True)


def _brought_in(subject: Subject, folder: Path, note: sessions.SessionNote, progress: Progress) -> str:
    from tui_actrec.workflows.intake.importing import import_paths

    path = folder / sessions.ACCELERATION_FILE
    if not sessions.has_samples(folder):
        return _("No acceleration arrived. Everything else is in {path}.").format(path=folder)
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    if _imported(subject, digest) is None:
        if note.replayed and _is_known(subject, note.position, path):
            message = _("The study has this time already, so the replay was not added. Its files are in {path}.")
            return message.format(path=folder)
        outcome = import_paths(subject.study, [path], subject=subject.id, position=note.position)
        if outcome.failed:
            raise ActrecError(" ".join(outcome.failed))
    placed = _imported(subject, digest)
    if placed is None:
        message = _("The study has this time already, so the marks did not become labels. They are in {path}.")
        return message.format(path=folder)
    count = _add_labels(subject, folder, placed, progress)
    message = _("Saved as a recording of {subject}. Labels: {count}. The session's other files are in {path}.")
    return message.format(subject=subject.id, count=count, path=folder)


def _imported(subject: Subject, digest: str) -> PlacedFile | None:
    files = (file for files in placed_files(subject).values() for file in files)
    return next((file for file in files if file.original.sha256 == digest), None)


def _is_known(subject: Subject, position: str, path: Path) -> bool:
    facts = read_file(path, ReadOptions(counts_per_g=1), lambda _piece: None)
    offset = facts.utc_offset_s or 0
    known = stretches_of(placed_files(subject, {}).get(position, ()))
    return total(shared(known, [(start - offset, end - offset) for start, end in facts.stretches])) > 0


def _add_labels(subject: Subject, folder: Path, file: PlacedFile, progress: Progress) -> int:
    """Marks become labels where there is signal. Labels that are there already stay as they are."""
    to_study = file.correction.to_study
    marked = marked_spans(sessions.read_events(folder), file.correction.to_sensor(file.end))
    if not marked:
        return 0
    with subject.lock("labels"):
        store = LabelStore(subject)
        existing = store.load()
        free = without(file.stretches, merged((span.start, span.end) for span in existing))
        added = [
            replace(span, start=start, end=end, clock=file.original.deployment)
            for span in marked
            for start, end in shared([(to_study(span.start), to_study(span.end))], free)
            if end - start >= _SHORTEST_LABEL_S
        ]
        progress.check()
        store.save([*existing, *added])
    return len(added)
