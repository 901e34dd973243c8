"""One pass over a sensor's seconds, which notes where it lay still and where it bounced as in walking."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tui_actrec.engine.masks import runs
from tui_actrec.values.arrays import Floats, Ints, Mask
from tui_actrec.values.intervals import blocks
from tui_actrec.values.recording import Seconds
from tui_actrec.values.sensor import Sensor

Direction = tuple[float, float, float]

_BLOCK_S = 6 * 3600
_MOVING_SD_G = 0.018  # per axis; clear of the noise of loggers, which reaches 10 mg
_TURNING_G = 0.025  # between the means of two seconds: about 1.5 degrees
_SAME_PLACE_G = 0.03
_SHORTEST_STILL_S = 4
_BRIDGED_GAP_S = 60
_BOUNCE_SD_G = 0.07  # of the magnitude; slow walkers stay below the usual 0.1 g
_BOUNCE_SHARE = 0.35  # of all movement; leaning and swaying turn a sensor but hardly change the magnitude
_SHORTEST_BOUNCE_S = 4


class Still(NamedTuple):
    start: int
    end: int
    first: Direction
    last: Direction
    noise: float  # sum over the seconds of the variance within each
    wander: float  # sum over the seconds of the squared step of the mean

    @property
    def length(self) -> int:
        return self.end - self.start

    def continues(self, earlier: "Still") -> bool:
        return math.dist(earlier.last, self.first) < _SAME_PLACE_G

    def shows_life(self, rate_hz: float) -> bool:
        """Breathing and sway move the mean from second to second by more than noise can."""
        by_noise = 2 * self.noise / max(rate_hz, 1)
        return self.wander > 6 * by_noise + self.length * 0.002**2


@dataclass(frozen=True, eq=False)
class Survey:
    sensor: Sensor
    stills: list[Still]
    bounces: Ints  # (n, 2): start and end
    bounce_directions: Floats  # (n, 3): the sum of the seconds' means

    def bounces_within(self, start: float, end: float) -> Ints:
        starts, ends = self._bounce_edges
        inside = self.bounces[bisect_right(ends, start) : bisect_left(starts, end)]
        return inside.clip(math.floor(start), math.ceil(end)) if len(inside) else inside

    def stills_within(self, start: int, end: int) -> list[Still]:
        first = bisect_right(self.stills, start, key=lambda still: still.end)
        return self.stills[first : bisect_left(self.stills, end, key=lambda still: still.start)]

    @cached_property
    def _bounce_edges(self) -> list[list[float]]:
        edges: list[list[float]] = self.bounces.T.tolist()
        return edges

    def upright_before(self, instant: float) -> Floats | None:
        """Where gravity pointed in the last walks. Looking back only keeps the answer when days are added."""
        lengths = self.bounces[:, 1] - self.bounces[:, 0]
        recent = np.flatnonzero(
            (self.bounces[:, 1] <= instant) & (self.bounces[:, 1] > instant - 86400) & (lengths > 9)
        )
        if not len(recent):
            return None
        summed = self.bounce_directions[recent[-10:]].sum(axis=0)
        upright: Floats = summed / max(float(np.linalg.norm(summed)), 1e-9)
        return upright


def survey(sensor: Sensor, advance: Callable[[float], None] = lambda seconds: None) -> Survey:
    stills: list[Still] = []
    bounces: list[Ints] = [np.empty((0, 2), np.int64)]
    directions: list[Floats] = [np.empty((0, 3), np.float32)]
    reach = _SHORTEST_STILL_S
    for start, end in blocks(sensor.stretches, _BLOCK_S):
        seconds = sensor.seconds(start - reach, end + reach)
        means = np.ascontiguousarray(seconds.mean[:, :3].T)
        variances = np.square(seconds.sd.T, order="C")
        noise = variances[0] + variances[1] + variances[2]
        wander = np.nan_to_num(np.square(np.diff(means, prepend=means[:, :1])).sum(axis=0), copy=False)
        for still in _stills(seconds, means, noise, wander, reach):
            _append(stills, still, sensor)
        bouncing = (variances[3] > _BOUNCE_SD_G**2) & (variances[3] > _BOUNCE_SHARE**2 * (noise + wander))
        # A slow step can leave one second without a heel strike.
        bouncing[1:-1] |= bouncing[:-2] & bouncing[2:] & seconds.present[1:-1]
        firsts, lasts = _long_runs(bouncing, _SHORTEST_BOUNCE_S, reach)
        bounces.append(np.column_stack([firsts, lasts]) + seconds.start)
        directions.append(_sums(means, firsts, lasts).T)
        advance(end - start)
    return Survey(sensor, stills, *_joined(np.concatenate(bounces), np.concatenate(directions)))


def _stills(seconds: Seconds, means: Floats, noise: Floats, wander: Floats, reach: int) -> list[Still]:
    firsts, lasts = _long_runs((noise < 3 * _MOVING_SD_G**2) & (wander < _TURNING_G**2), _SHORTEST_STILL_S, reach)
    columns = zip(
        (firsts + seconds.start).tolist(),
        (lasts + seconds.start).tolist(),
        map(tuple, means[:, firsts].T.tolist()),
        map(tuple, means[:, lasts - 1].T.tolist()),
        _sums(noise, firsts, lasts).tolist(),
        _sums(wander, firsts, lasts).tolist(),
        strict=True,
    )
    return [Still(*values) for values in columns]


def _long_runs(mask: Mask, shortest: int, reach: int) -> tuple[Ints, Ints]:
    """Runs of at least `shortest`, cut to the block without the `reach` that was read on either side of it."""
    firsts, lasts = runs(mask)
    long = lasts - firsts >= shortest
    firsts, lasts = firsts[long].clip(reach), lasts[long].clip(None, len(mask) - reach)
    return firsts[lasts > firsts], lasts[lasts > firsts]


def _sums(values: Floats, firsts: Ints, lasts: Ints) -> Floats:
    sums: Floats = np.add.reduceat(values, np.column_stack([firsts, lasts]).ravel(), axis=-1)[..., ::2]
    return sums


def _append(stills: list[Still], still: Still, sensor: Sensor) -> None:
    """Stillness goes on across the edge of a block, and across a logger's short pause between two files."""
    if stills:
        last = stills[-1]
        gap = still.start - last.end
        if gap == 0 or (gap <= _BRIDGED_GAP_S and _is_pause(sensor, last.end, still.start) and still.continues(last)):
            noise, wander = last.noise + still.noise, last.wander + still.wander
            stills[-1] = Still(last.start, still.end, last.first, still.last, noise, wander)
            return
    stills.append(still)


def _is_pause(sensor: Sensor, start: int, end: int) -> bool:
    stretches = sensor.stretches
    index = bisect_right(stretches, float(start), key=lambda stretch: stretch[0])
    return 0 < index < len(stretches) and stretches[index - 1][1] <= start + 1 and stretches[index][0] >= end - 1


def _joined(bounces: Ints, directions: Floats) -> tuple[Ints, Floats]:
    if not len(bounces):
        return bounces, directions
    firsts = np.flatnonzero(np.r_[True, bounces[1:, 0] > bounces[:-1, 1]])
    whole = np.column_stack([bounces[firsts, 0], np.maximum.reduceat(bounces[:, 1], firsts)])
    return whole, np.add.reduceat(directions, firsts)
