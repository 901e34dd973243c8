"""A subject's phases: subjects/<subject>/phases.json."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from tui_actrec.storage.differences import log_phases
from tui_actrec.storage.files.documents import read_document, write_document
from tui_actrec.storage.study import Subject
from tui_actrec.values.phases import Phase

_FILE = "phases.json"


@dataclass(frozen=True)
class _PhasesFile:
    phases: tuple[Phase, ...]


def read_phases(subject: Subject) -> tuple[Phase, ...]:
    return _in_order(read_document(subject.folder / _FILE, _PhasesFile, _PhasesFile(())).phases)


def change_phases(subject: Subject, change: Callable[[tuple[Phase, ...]], Iterable[Phase]]) -> None:
    """Apply a change to the phases as they are on disk now, so that it undoes nobody else's."""
    with subject.lock("phases"):
        after = _in_order(change(before := read_phases(subject)))
        write_document(subject.folder / _FILE, _PhasesFile(after))
        log_phases(subject.folder, before, after)


def _in_order(phases: Iterable[Phase]) -> tuple[Phase, ...]:
    return tuple(sorted(phases, key=lambda phase: phase.first))
