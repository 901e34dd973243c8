"""Named parts of a subject's time in the study."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Phase:
    """Whole days in the study's zone, both ends included."""

    name: str
    first: date
    last: date

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last


def phase_name(phases: Iterable[Phase], day: date) -> str | None:
    return next((phase.name for phase in phases if day in phase), None)
