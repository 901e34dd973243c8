"""What is known about a logger file, before and after it has been read."""

from dataclasses import dataclass, field

from tui_actrec.basics.errors import ActrecError
from tui_actrec.values.intervals import Interval

MAX_STEP_S = 1.0  # a longer step between two samples is a gap
OPTION_CHOICES = {
    "unit": ("g", "mg", "m/s2"),
    "date_order": ("dmy", "mdy"),
    "time_unit": ("s", "ms", "us", "ns"),
    "clock_jump": ("continue", "skip"),
    "gyro_unit": ("deg/s", "rad/s"),
}


@dataclass(frozen=True)
class ReadOptions:
    """What the user said about a file that does not say it itself. Stored with the file, to read it alike again."""

    unit: str | None = None  # "g", "mg" or "m/s2"
    counts_per_g: float | None = None
    rate_hz: float | None = None
    start: str | None = None  # ISO 8601
    date_order: str | None = None  # "dmy" or "mdy"
    time_unit: str | None = None  # "s", "ms", "us" or "ns"
    columns: tuple[str, ...] | None = None  # names or numbers from 1: time, x, y, z, or only x, y, z
    clock_jump: str | None = None  # where the clock jumps back: "continue" without the jump, or "skip" those rows
    gyro_unit: str | None = None  # "deg/s" or "rad/s"


class NeedsOption(ActrecError):
    """A file cannot be read until the user sets `field` of ReadOptions. `proposal` is as one would type it, or ''."""

    def __init__(self, message: str, field: str = "", proposal: str = "") -> None:
        super().__init__(message)
        self.field = field
        self.proposal = proposal


@dataclass(frozen=True)
class DriveConfig:
    """What a drive's config.txt says about its wearer."""

    subject: str | None = None
    position: str | None = None


@dataclass(frozen=True)
class Note:
    """A remark on a file's quality. It is stored as a code, and worded in the reader's language when shown."""

    code: str
    values: dict[str, float | str] = field(default_factory=dict)


@dataclass(frozen=True)
class FileFacts:
    """Times are by the face of the logger's clock, counted as seconds since 1970."""

    format: str
    start: float
    end: float
    samples: int
    rate_hz: float
    first_g: tuple[float, float, float]
    stretches: tuple[Interval, ...]
    device: str = ""
    serial: str = ""
    has_gyro: bool = False
    utc_offset_s: int | None = None  # if the file itself says how its clock relates to UTC
    holds_value: bool = False  # a silence inside a stretch is stillness (deadband, idle sleep)
    clock_unset: bool = False
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class Original:
    """A file kept in a study."""

    path: str  # below the subject's folder, with forward slashes
    sha256: str
    size: int
    source_name: str
    position: str
    deployment: str
    facts: FileFacts
    options: ReadOptions = ReadOptions()
    knock_only: bool = False  # serves synchronisation, and is no part of the timeline
