"""What the study knows about a subject, apart from the recordings."""

from dataclasses import dataclass
from datetime import date

from tui_actrec.basics.text import comparable


@dataclass(frozen=True)
class Prescription:
    """Hours a day in the phase of this name."""

    phase: str
    hours: float


@dataclass(frozen=True)
class Exclusion:
    day: date
    reason: str


@dataclass(frozen=True)
class SubjectDetails:
    group: str = ""
    note: str = ""
    prescribed_hours: float | None = None  # None takes the study's setting
    by_phase: tuple[Prescription, ...] = ()
    excluded: tuple[Exclusion, ...] = ()

    def own_hours(self, phase: str | None) -> float | None:
        """What is prescribed for exactly this phase, or with None for all days that have nothing else."""
        if phase is None:
            return self.prescribed_hours
        return next((each.hours for each in self.by_phase if comparable(each.phase) == comparable(phase)), None)

    def hours_in(self, phase: str | None, study_hours: float) -> float:
        """The phase's prescription, else the subject's, else the study's. Zero hours is a prescription too."""
        return next(each for each in (self.own_hours(phase), self.prescribed_hours, study_hours) if each is not None)

    def exclusion_reason(self, day: date) -> str | None:
        return next((each.reason for each in self.excluded if each.day == day), None)
