"""What the researcher said about wear and about swapped sensors, and the cache of what wear detection found."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from tui_actrec.storage.differences import log_swaps, log_wear
from tui_actrec.storage.files.documents import read_cached, read_document, write_cached, write_document
from tui_actrec.storage.study import Subject
from tui_actrec.values.swaps import Decision
from tui_actrec.values.wear import Episode, Overrule


@dataclass(frozen=True)
class _Detected:
    inputs: str
    episodes: list[Episode]


def read_overrules(subject: Subject) -> list[Overrule]:
    """Oldest first, in sensor time."""
    return read_document(subject.folder / "wear-overrules.json", list[Overrule], [])


def change_overrules(subject: Subject, change: Callable[[list[Overrule]], Sequence[Overrule]]) -> None:
    with subject.lock("wear"):
        before = read_overrules(subject)
        after = change(list(before))
        write_document(subject.folder / "wear-overrules.json", after)
        log_wear(subject.folder, before, after)


def read_detected(subject: Subject, inputs: str) -> list[Episode] | None:
    cached = read_cached(subject.cache / "wear.json", _Detected)
    return cached.episodes if cached and cached.inputs == inputs else None


def write_detected(subject: Subject, inputs: str, episodes: list[Episode]) -> None:
    write_cached(subject.cache / "wear.json", _Detected(inputs, episodes))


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
        log_swaps(subject.folder, before, after)
    return before, after
