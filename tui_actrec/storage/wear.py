"""The researcher's overrules of wear detection, and the cache of what it found."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from tui_actrec.storage.files.documents import read_cached, read_document, write_document
from tui_actrec.storage.study import Subject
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
        write_document(subject.folder / "wear-overrules.json", change(read_overrules(subject)))


def read_detected(subject: Subject, inputs: str) -> list[Episode] | None:
    cached = read_cached(subject.cache / "wear.json", _Detected)
    return cached.episodes if cached and cached.inputs == inputs else None


def write_detected(subject: Subject, inputs: str, episodes: list[Episode]) -> None:
    with suppress(OSError):  # a study that is read-only can still be looked at
        write_document(subject.cache / "wear.json", _Detected(inputs, episodes), durable=False)
