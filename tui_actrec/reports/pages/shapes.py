"""The geometry of the report's charts, as SVG paths. Nothing here is text that would need escaping."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import tzinfo
from itertools import groupby

import numpy as np

from tui_actrec.basics.times import offset_at
from tui_actrec.values.activities import NO_DATA, NOT_WORN, PALETTE, UNCLASSIFIABLE, Activity
from tui_actrec.values.arrays import Floats, Ints
from tui_actrec.values.intervals import Interval

BAR_WIDTH, BAR_HEIGHT, WEAR_HEIGHT = 576, 26, 6
TRACE_WIDTH, TRACE_HEIGHT = 200, 36
SLOTS = 144  # of ten minutes
WORN_COLOUR, OFF_COLOUR, NO_DATA_COLOUR = "#1b2a38", "#f6b98a", PALETTE["pale"]
_PIE_RADIUS = 100
_LEAST_LABELLED_SHARE = 0.04

# Drawn on tiles of 6 by 6, so that activities can be told apart in grey and by colour-blind readers.
_HATCHINGS = (
    "M0 3h6", "M0 6L6 0", "", "M3 2.4v1.2", "M0 0L6 6", "M3 0v6", "M0 3h6M3 0v6", "M0 4L3 1L6 4", "M1 3h3",
    "M3 1v3", "M0 2L3 5L6 2M3 0v1", "M1.5 1.5h3v3h-3z", "M1 3L3 1L5 3L3 5z", "M1 5L3 3", "M1 1v3h3", "M0 1.5h6M0 4.5h6",
)  # fmt: skip
_STATE_HATCHINGS = {UNCLASSIFIABLE: "M2 3h2M3 2v2", NOT_WORN: "M0 0L6 6M0 6L6 0", NO_DATA: ""}


@dataclass(frozen=True)
class Fill:
    colour: str
    hatching: str
    ink: str


@dataclass(frozen=True)
class Slice:
    path: str
    label_at: tuple[int, int] | None


def fill_for(activity: Activity, index: int) -> Fill:
    colour = PALETTE.get(activity.colour, PALETTE["grey"])
    red, green, blue = bytes.fromhex(colour[1:])
    ink = "#000" if 0.3 * red + 0.59 * green + 0.11 * blue > 120 else "#fff"
    return Fill(colour, _STATE_HATCHINGS.get(activity.id, _HATCHINGS[index % len(_HATCHINGS)]), ink)


def day_paths(seconds: Ints, names: Sequence[str]) -> dict[str, str]:
    """`seconds` has a row for each slot. The activities are stacked by their share, so short ones show too."""
    tops = BAR_HEIGHT * (1 - seconds.cumsum(axis=1) / np.maximum(seconds.sum(axis=1, keepdims=True), 1))
    edges = np.c_[np.full(SLOTS, BAR_HEIGHT), np.rint(tops)].astype(int)
    paths = {}
    for code, name in enumerate(names):
        left, boxes = 0, []
        for (bottom, top), run in groupby(edges[:, code : code + 2].tolist()):
            width = len(list(run)) * BAR_WIDTH // SLOTS
            if bottom > top:
                boxes.append(f"M{left} {top}h{width}V{bottom}H{left}z")
            left += width
        if boxes:
            paths[name] = "".join(boxes)
    return paths


def clock_path(intervals: Iterable[Interval], midnight: float, zone: tzinfo) -> str:
    """A box of height one for each interval of one day, placed by the wall clock."""
    first_offset = offset_at(midnight, zone)

    def x(instant: float, offset_from: float) -> float:
        return (instant - midnight + offset_at(offset_from, zone) - first_offset) * BAR_WIDTH / 86400

    edges = ((x(start, start), x(end, end - 1e-3)) for start, end in intervals)
    return "".join(f"M{left:.1f} 0h{max(right - left, 0.3):.1f}v1H{left:.1f}z" for left, right in edges)


def pie(shares: Sequence[float]) -> list[Slice]:
    """Clockwise from the top, around the origin."""

    def point(turn: float, radius: float = _PIE_RADIUS) -> tuple[float, float]:
        return radius * math.sin(math.tau * turn), -radius * math.cos(math.tau * turn)

    slices, start = [], 0.0
    for share in shares:
        # In two arcs, since one cannot close a full circle.
        first, middle, last = ("{:.2f} {:.2f}".format(*point(start + share * part)) for part in (0, 0.5, 1))
        arc = f"A{_PIE_RADIUS} {_PIE_RADIUS} 0 0 1 "
        x, y = point(start + share / 2, 1.22 * _PIE_RADIUS)
        label_at = (round(x), round(y)) if share >= _LEAST_LABELLED_SHARE else None
        slices.append(Slice(f"{'M' if share == 1 else 'M0 0L'}{first}{arc}{middle}{arc}{last}z", label_at))
        start += share
    return slices


def trace_path(low: Floats, high: Floats, top_g: float) -> str:
    """The band between the lowest and highest value of each column, from 0 to `top_g`."""
    known = np.flatnonzero(~np.isnan(low))
    if not len(known):
        return ""
    xs = (np.r_[known, known[::-1]] + 0.5) * TRACE_WIDTH / len(low)
    ys = TRACE_HEIGHT * (1 - np.r_[high[known], low[known][::-1]].clip(0, top_g) / top_g)
    return "M" + " ".join(f"{x:.0f} {y:.1f}" for x, y in zip(xs.tolist(), ys.tolist(), strict=True)) + "z"
