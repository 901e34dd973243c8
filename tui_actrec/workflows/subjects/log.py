"""Reading the log of changes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from tui_actrec.storage.log import read_log, undoing
from tui_actrec.storage.study import Study
from tui_actrec.values.log import LogEntry

__all__ = ["undoing"]  # handed on from the layer below

_ONE_SITTING_S = 900


@dataclass(frozen=True)
class LogLine:
    subject: str  # empty for the study as a whole
    entry: LogEntry


def log_lines(study: Study, names: Sequence[str] = ()) -> list[LogLine]:
    """Oldest first: those of the subjects named, or everything."""
    named = [study.subject(name, withdrawn_too=True) for name in dict.fromkeys(names)]
    owners = [(each.id, each.folder) for each in named or study.subjects(withdrawn_too=True)]
    owners += [] if named else [("", study.root)]
    lines = (LogLine(name, entry) for name, folder in owners for entry in read_log(folder))
    return sorted(lines, key=lambda line: line.entry.time)


def condensed(lines: Sequence[LogLine]) -> Iterator[LogLine]:
    """Labelling saves at every key. One person's unbroken run of it becomes one line, at the time of its end."""
    held: LogLine | None = None
    for line in lines:
        if held and _continues(held, line):
            facts = line.entry.facts
            sums = {key: int(held.entry.facts.get(key) or 0) + int(facts.get(key) or 0) for key in ("added", "removed")}
            held = replace(line, entry=replace(line.entry, facts={**facts, **sums}))
            continue
        if held:
            yield held
        held = line
    if held:
        yield held


def _continues(earlier: LogLine, later: LogLine) -> bool:
    kinds = {(each.subject, each.entry.user, each.entry.what, each.entry.undo) for each in (earlier, later)}
    soon = later.entry.time - earlier.entry.time < _ONE_SITTING_S
    return len(kinds) == 1 and later.entry.what == "labels.changed" and soon
