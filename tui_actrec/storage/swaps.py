"""What the researcher decided about swapped sensors, and the cache of what the signals suggest."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from tui_actrec.storage.files.documents import read_cached, read_document, write_document
from tui_actrec.storage.study import Subject
from tui_actrec.values.swaps import Decision, Suspicion


def decisions_path(subject: Subject) -> Path:
    return subject.folder / "swaps.json"


def read_decisions(subject: Subject) -> list[Decision]:
    """Oldest first."""
    return read_document(decisions_path(subject), list[Decision], [])


def change_decisions(
    subject: Subject, change: Callable[[list[Decision]], Sequence[Decision]]
) -> tuple[list[Decision], list[Decision]]:
    """Gives them as they were, and as they are now."""
    with subject.lock("swaps"):
        before = read_decisions(subject)
        after = list(change(before))
        if after:
            write_document(decisions_path(subject), after)
        else:  # so that results from before the first decision are current again
            decisions_path(subject).unlink(missing_ok=True)
    return before, after


def read_suspicions(subject: Subject, inputs: str) -> list[Suspicion] | None:
    cached = read_cached(subject.cache / "swaps.json", tuple[str, list[Suspicion]])
    return cached[1] if cached and cached[0] == inputs else None


def write_suspicions(subject: Subject, inputs: str, suspicions: list[Suspicion]) -> None:
    with suppress(OSError):  # a study that is read-only can still be looked at
        write_document(subject.cache / "swaps.json", (inputs, suspicions), durable=False)
