"""What a live session receives, and what is noted during it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from tui_actrec.basics.i18n import N_
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.span import Span

PROTOCOLS = ("auto", "zephyr", "lines")
DEFAULT_BAUD = 115_200


@dataclass(frozen=True)
class LiveRequest:
    """Exactly one of `port` and `replay` is set."""

    port: str | None = None
    replay: Path | None = None
    speed: float = 1.0  # 0 is as fast as possible
    subject: str | None = None
    keep: bool = True  # whether it becomes a recording of the subject, or only uses their model
    position: str | None = None
    model: Path | None = None  # None takes the subject's, if there is one
    out: Path | None = None
    protocol: str = "auto"
    baud: int = DEFAULT_BAUD
    options: ReadOptions = field(default_factory=ReadOptions)
    limits: tuple[tuple[str, "Limits"], ...] = ()  # for this session, in place of the user's own


@dataclass(frozen=True)
class Limits:
    low: float | None = None
    high: float | None = None

    def breach(self, value: float | None) -> str | None:
        if value is not None and self.low is not None and value < self.low:
            return "low"
        if value is not None and self.high is not None and value > self.high:
            return "high"
        return None


@dataclass(frozen=True)
class VitalSign:
    title: str
    unit: str
    decimals: int
    limits: Limits


VITAL_SIGNS = {
    "heart_rate": VitalSign(N_("Heart rate"), "/min", 0, Limits(40, 180)),
    "breathing_rate": VitalSign(N_("Breathing"), "/min", 1, Limits(5, 50)),
    "skin_temperature": VitalSign(N_("Skin temperature"), "°C", 1, Limits(None, 39)),
    "posture": VitalSign(N_("Posture"), "°", 0, Limits()),
}


@dataclass(frozen=True)
class Vitals:
    """None is a value that the device called invalid."""

    time: float
    heart_rate: float | None = None
    breathing_rate: float | None = None
    skin_temperature: float | None = None
    posture: float | None = None
    battery_v: float | None = None

    def value(self, sign: str) -> float | None:
        found: float | None = getattr(self, sign)
        return found


@dataclass(frozen=True)
class Event:
    """The user's kinds are 'activity', 'end', 'event', 'name' for the event just marked, and 'undo'.

    The session's are 'alarm_low', 'alarm_high', 'alarm_over', 'lost', 'disconnected', 'reconnected' and 'clock'.
    """

    time: float
    kind: str
    text: str = ""


@dataclass(frozen=True)
class LiveResult:
    """What was said about the second from `start`, when the signal had arrived up to `known_until`."""

    start: int
    activity: str | None  # None without a model
    certainty: float | None
    suggestion: str | None  # the best guess, also where it was too uncertain
    known_until: float


def standing_marks(events: Iterable[Event]) -> list[Event]:
    """The user's marks that were not taken back."""
    marks: list[Event] = []
    for event in events:
        if event.kind == "undo":
            del marks[-1:]
        elif event.kind == "name" and marks and marks[-1].kind == "event":
            marks[-1] = replace(marks[-1], text=event.text)
        elif event.kind in ("activity", "end", "event"):
            marks.append(event)
    return marks


def marked_spans(events: Iterable[Event], end: float) -> list[Span]:
    """An activity lasts until the next one, until it is ended, or until `end`."""
    marks = sorted((mark for mark in standing_marks(events) if mark.kind != "event"), key=lambda mark: mark.time)
    ends = [mark.time for mark in marks[1:]] + [end]
    return [
        Span(mark.time, until, mark.text, "live")
        for mark, until in zip(marks, ends, strict=False)
        if mark.kind == "activity" and until > mark.time
    ]
