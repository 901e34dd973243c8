"""Times in which two loggers were worn in each other's place."""

from dataclasses import dataclass
from typing import Literal

Pair = tuple[str, str]  # two positions, in reference order
Verdict = Literal["confirmed", "rejected"]


@dataclass(frozen=True)
class Suspicion:
    """What the signals say, in study time. The loggers may have changed places anywhere in the two `*_within`."""

    positions: Pair
    start: float
    end: float
    start_within: tuple[float, float]
    end_within: tuple[float, float]
    for_s: float  # of walking and sitting that speaks for the swap
    against_s: float


@dataclass(frozen=True)
class Moment:
    """In the sensor time of a deployment, so that it stays on its signal when a clock correction changes."""

    clock: str
    time: float


@dataclass(frozen=True)
class Decision:
    """What the researcher said, as it is stored."""

    positions: Pair
    start: Moment
    end: Moment
    verdict: Verdict
    filed: dict[str, str]  # the position of each deployment concerned; refiling one voids the decision


@dataclass(frozen=True)
class Swap:
    """A suspicion or a decision, in study time."""

    positions: Pair
    start: float
    end: float
    state: Literal["suspected", "confirmed", "rejected", "void"]
    suspicion: Suspicion | None = None
    decision: Decision | None = None
