"""Learning from walking and standing how the sensors on thigh and tibia sit, afresh whenever they may have moved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tui_actrec.engine.gait.axes import unit
from tui_actrec.engine.recipes import CONTEXT_S
from tui_actrec.engine.signal.calibration import DAY_S
from tui_actrec.engine.signal.masks import runs, second_mask
from tui_actrec.values.arrays import Floats
from tui_actrec.values.intervals import clipped, shared
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.span import Span

_WALKING_SD_G, _STILL_SD_G = 0.06, 0.025
_SHORTEST_WALK_S, _WALK_PIECE_S = 5, 30
_LEAST_PEAKEDNESS = 0.85  # landing lifts the magnitude further than the swing lowers it; pedalling does not
_STEADY = math.cos(math.radians(15))
_UPRIGHT = math.cos(math.radians(25))  # the mean of walking lies this near to standing
_SAME_WAY_ROUND = math.cos(math.radians(40))
_BREAK_S = 60  # without data: time enough to put a sensor on anew
_LONG_BREAK_S = 1800
_NIGHT_S = 4 * 3600
_LEAST_STANDING_S = 2
_MOST_WALKS, _MOST_POSES = 12, 2000


class Pair(NamedTuple):
    thigh: Sensor
    tibia: Sensor

    @staticmethod
    def among(sensors: Sequence[Sensor]) -> "Pair | None":
        by_position = {sensor.position: sensor for sensor in sensors}
        thigh, tibia = by_position.get("thigh"), by_position.get("tibia") or by_position.get("ankle")
        return Pair(thigh, tibia) if thigh and tibia else None

    def together(self, start: float = -math.inf, end: float = math.inf) -> tuple[tuple[float, float], ...]:
        return shared(*(clipped(sensor.stretches, start, end) for sensor in self))


@dataclass(frozen=True, eq=False)
class Mounting:
    """A time in which the sensors stayed as they were. Arrays have a first axis of two: thigh and tibia."""

    start: int
    end: int
    sure: tuple[int, int]  # beyond this lies a long break, in which the sensors may have been moved after all
    up: Floats  # (2, 3)
    stood: bool  # else `up` is the mean of walking, which is some degrees off
    walks: tuple[tuple[int, int], ...]  # a few, spread over the time
    poses: Floats  # (2, 3, n): gravity in some still seconds


class _Walk(NamedTuple):
    start: int
    end: int
    up: Floats


class _Session(NamedTuple):
    walks: list[_Walk]
    first: int
    last: int


def mountings(pair: Pair, day: int, marks: Sequence[Span] = ()) -> list[Mounting]:
    """Those that touch the UTC day beginning at `day`; none without walking. `marks` add standing and walking."""
    together = pair.together(day - CONTEXT_S, day + DAY_S + CONTEXT_S)
    if not together:
        return []
    legs = _Legs(pair, math.floor(together[0][0]), math.ceil(together[-1][1]), marks)
    groups: list[list[_Walk]] = []
    for walk in _without_strays(legs.walks()):
        if not groups or legs.may_have_moved(groups[-1][-1], walk):
            groups.append([])
        groups[-1].append(walk)
    edges = [0, *(legs.change_between(one[-1], other[0]) for one, other in pairwise(groups)), len(legs.missing)]
    sessions: list[_Session] = []
    for session in map(_Session, groups, edges, edges[1:]):
        if sessions and legs.need_each_other(sessions[-1], session):
            before = sessions.pop()
            sessions.append(_Session(before.walks + session.walks, before.first, session.last))
        else:
            sessions.append(session)
    own = (each for each in sessions if legs.start + each.last > day and legs.start + each.first < day + DAY_S)
    return [legs.mounting(session) for session in own]


def _alike(one: _Walk, other: _Walk) -> bool:
    return bool(((one.up * other.up).sum(axis=1) > _SAME_WAY_ROUND).all())


def _without_strays(walks: list[_Walk]) -> list[_Walk]:
    """One odd walk between two that agree was some other movement."""
    trios = zip(walks, walks[1:], walks[2:], strict=False)
    strays = {walk.start for before, walk, after in trios if _alike(before, after) and not _alike(before, walk)}
    return [walk for walk in walks if walk.start not in strays]


class _Legs:
    """Both sensors, second by second. Times are counted from `start`."""

    def __init__(self, pair: Pair, start: int, end: int, marks: Sequence[Span]) -> None:
        self.start = start
        thigh, tibia = (sensor.seconds(start, end) for sensor in pair)
        self.missing = ~(thigh.present & tibia.present)
        self._gravity = np.array([unit(each.mean[:, :3].T) for each in (thigh, tibia)])
        self._still = np.maximum(thigh.sd[:, :3].max(axis=1), tibia.sd[:, :3].max(axis=1)) < _STILL_SD_G
        self._lively = np.minimum(thigh.sd[:, 3], tibia.sd[:, 3]) > _WALKING_SD_G
        self._above, self._below = thigh.high[:, 3] - thigh.mean[:, 3], thigh.mean[:, 3] - thigh.low[:, 3]
        self._marked = {
            activity: ~self.missing
            & second_mask(((m.start, m.end) for m in marks if m.activity == activity), start, end)
            for activity in ("standing", "walking")
        }

    def walks(self) -> list[_Walk]:
        """Long ones come in pieces."""
        found = []
        for first, last in zip(
            *(edges.tolist() for edges in runs(self._lively | self._marked["walking"])), strict=True
        ):
            for start in range(first, last - _SHORTEST_WALK_S + 1, _WALK_PIECE_S):
                rows = slice(start, min(start + _WALK_PIECE_S, last))
                mean = self._gravity[..., rows].mean(axis=2)
                steady = np.linalg.norm(mean, axis=1).min() > _STEADY
                lands = self._above[rows].sum() > _LEAST_PEAKEDNESS * self._below[rows].sum()
                if (steady and lands) or self._marked["walking"][rows].all():
                    found.append(_Walk(rows.start, rows.stop, unit(mean.T).T))
        return found

    def may_have_moved(self, one: _Walk, other: _Walk) -> bool:
        paused = self.missing[one.end : other.start].sum() >= _BREAK_S or other.start - one.end >= _NIGHT_S
        return bool(paused) or not _alike(one, other)

    def change_between(self, one: _Walk, other: _Walk) -> int:
        """The end of the longest break in the data, or else of the longest rest."""
        between = slice(one.end, other.start)
        starts, ends = runs(self.missing[between] if self.missing[between].sum() >= _BREAK_S else self._still[between])
        return one.end + int(ends[(ends - starts).argmax()]) if len(starts) else other.start

    def need_each_other(self, one: _Session, other: _Session) -> bool:
        """Across a short break, a session without standing is better joined to one that looks the same."""
        before, after = one.walks[-1], other.walks[0]
        near = after.start - before.end < _LONG_BREAK_S and _alike(before, after)
        return near and not (self._vertical(one)[1] and self._vertical(other)[1])

    def _vertical(self, session: _Session) -> tuple[Floats, bool]:
        """And whether it comes from standing."""
        rows = slice(session.first, session.last)
        gravity, standing = self._gravity[..., rows], self._marked["standing"][rows]
        up = unit(np.median([walk.up for walk in session.walks], axis=0).T).T
        if standing.sum() < _LEAST_STANDING_S:
            standing = self._still[rows] & (np.einsum("sa,san->sn", up, gravity) > _UPRIGHT).all(axis=0)
        if standing.sum() < _LEAST_STANDING_S:
            return up, False
        return unit(np.median(gravity[..., standing], axis=2).T).T, True

    def mounting(self, session: _Session) -> Mounting:
        (walks, first, last), (up, stood) = session, self._vertical(session)
        still = first + np.flatnonzero(self._still[first:last])
        starts, ends = runs(self.missing)
        breaks = ends[ends - starts >= _LONG_BREAK_S]
        sure = breaks[breaks <= walks[0].start].max(initial=first), breaks[breaks >= walks[-1].end].min(initial=last)
        chosen = walks[:: math.ceil(len(walks) / _MOST_WALKS)]
        return Mounting(
            self.start + first,
            self.start + last,
            (self.start + int(sure[0]), self.start + int(sure[1])),
            up.astype(np.float64),
            stood,
            tuple((self.start + walk.start, self.start + walk.end) for walk in chosen),
            self._gravity[..., still[:: len(still) // _MOST_POSES + 1]],
        )
