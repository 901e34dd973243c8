"""What comparing two clocks gives."""

from dataclasses import dataclass, field
from typing import Literal

from tui_actrec.values.clocks import Correction

SEARCH_S = 900  # how far from its present place a clock is looked for

Cause = Literal["no_shared_time", "no_match", "ambiguous", "scattered", "contradicted"]


@dataclass(frozen=True)
class Event:
    """Something that both sensors felt at `time` by the reference, when the other's clock was `lag_s` ahead."""

    time: float
    lag_s: float
    strength: float = 1.0
    vigour: tuple[float, float] = (0.0, 0.0)  # of a movement: the logarithm of its jolts in either sensor


@dataclass(frozen=True)
class Match:
    correction: Correction
    knocks: tuple[Event, ...]
    movements: tuple[Event, ...]
    drift_measured: bool


@dataclass(frozen=True)
class Refusal:
    cause: Cause
    # What something speaks for, though not enough: the likeliest first, each anchored where it fits best.
    candidates: tuple[Correction, ...] = field(default=(), compare=False)
