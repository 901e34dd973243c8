"""One change to a study. It holds facts and no sentence, so that each reader gets it in their own language."""

from dataclasses import dataclass, field
from typing import TypeAlias

Fact: TypeAlias = str | int | float | bool | None


@dataclass(frozen=True)
class LogEntry:
    time: float
    user: str
    host: str
    what: str  # such as 'labels.changed'; before the dot stands its topic
    facts: dict[str, Fact] = field(default_factory=dict)
    undo: bool = False
