"""Changing several clock corrections in one step."""

from collections.abc import Callable

from tui_actrec.storage.files.documents import write_document
from tui_actrec.storage.recordings import read_corrections
from tui_actrec.storage.study import Subject
from tui_actrec.values.clocks import Correction

Corrections = dict[str, Correction]


def change_corrections(subject: Subject, change: Callable[[Corrections], Corrections]) -> None:
    with subject.lock("clocks"):
        stored = read_corrections(subject)
        changed = change(dict(stored))
        if changed != stored:
            write_document(subject.folder / "clocks.json", dict(sorted(changed.items())))
