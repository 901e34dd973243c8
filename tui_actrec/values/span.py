"""A labelled stretch of time."""

from dataclasses import dataclass

SOURCES = ("manual", "imported", "template", "suggestion", "live", "simulated")


@dataclass(frozen=True, order=True)
class Span:
    """[start, end) in study time."""

    start: float
    end: float
    activity: str
    source: str = "manual"  # one of SOURCES
    clock: str = ""  # the deployment it was drawn on, with which it moves; filled in when saved

    @property
    def length(self) -> float:
        return self.end - self.start
