"""The lowest and highest value in each column of a plot, at any zoom, so that no peak is lost."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.values.arrays import Floats, Times
from tui_actrec.values.files import MAX_STEP_S
from tui_actrec.values.intervals import blocks
from tui_actrec.values.positions import position_name
from tui_actrec.values.recording import Seconds
from tui_actrec.values.sensor import Sensor

X, Y, Z, MAGNITUDE = range(4)
_MOVING = 4  # a fifth channel: 1 in a dynamic second, 0 in a static one
_TILT = 5  # and a sixth: degrees from upright
_UPRIGHT_EVERY_S, _UPRIGHT_FROM_S = 1800, 15
_COARSE_S = (15, 300)
_BLOCK_S = 6 * 3600


@dataclass(frozen=True, eq=False)
class Envelope:
    """One value for each column; NaN where there is no data."""

    low: Floats
    high: Floats


class Curve(Protocol):
    def envelope(self, start: float, step: float, count: int) -> Envelope:
        """For `count` columns of `step` seconds each."""


@dataclass(frozen=True, eq=False)
class _Level:
    """Rows at rising times. Times without data have no row, so gaps cost nothing."""

    times: Times
    low: Floats
    high: Floats

    def per_column(self, start: float, step: float, count: int) -> Envelope:
        # Edges lie a hair early, so that rounding cannot push a sample on an edge into the column before.
        bounds = np.searchsorted(self.times, start + (np.arange(count + 1) - 1e-3 * min(1, 1 / step)) * step)
        low, high = np.full((2, count, *self.low.shape[1:]), np.nan, np.float32)
        filled = bounds[1:] > bounds[:-1]
        if filled.any():
            rows, firsts = slice(bounds[0], bounds[-1]), bounds[:-1][filled] - bounds[0]
            low[filled] = np.fmin.reduceat(self.low[rows], firsts)
            high[filled] = np.fmax.reduceat(self.high[rows], firsts)
        return Envelope(low, high)

    def coarser(self, size: int) -> "_Level":
        if not len(self.times):
            return self
        bins = np.floor(self.times / size) * size
        firsts = np.r_[0, np.flatnonzero(np.diff(bins)) + 1]
        return _Level(bins[firsts], np.fmin.reduceat(self.low, firsts), np.fmax.reduceat(self.high, firsts))


class PointCurve:
    """Any values at rising times, or with `high` a range at each. Points up to `join_s` apart are joined by a line."""

    def __init__(self, times: Times, values: Floats, high: Floats | None = None, join_s: float = MAX_STEP_S) -> None:
        self._level = _Level(times, values, values if high is None else high)
        self._join_s = join_s

    def envelope(self, start: float, step: float, count: int) -> Envelope:
        level = self._level
        result = level.per_column(start, step, count)
        empty = np.flatnonzero(np.isnan(result.low))
        if step < self._join_s and len(empty) and len(level.times) > 1:
            middles = start + (empty + 0.5) * step
            after = np.searchsorted(level.times, middles).clip(1, len(level.times) - 1)
            apart = level.times[after] - level.times[after - 1]
            share = (middles - level.times[after - 1]) / np.maximum(apart, 1e-9)
            share[(apart > self._join_s) | (share < 0) | (share > 1)] = np.nan
            for target, values in ((result.low, level.low), (result.high, level.high)):
                target[empty] = values[after - 1] + share * (values[after] - values[after - 1])
        return result


class SignalView:
    """A sensor, ready to be drawn. Making one reads the whole recording's summary: do that in a worker.

    It holds 19 MB for 70 days. Closer views read only what they show.
    """

    def __init__(self, sensor: Sensor, dynamic_sd_g: float = 0.1, progress: Progress | None = None) -> None:
        self.sensor, self._dynamic_sd_g = sensor, dynamic_sd_g
        self._recent: dict[tuple[float, float, int], list[Envelope]] = {}
        pieces, parts = blocks(sensor.stretches, _BLOCK_S), [self._level_of(Seconds.missing(0, 0))]
        uprights: list[tuple[float, ...]] = []
        for index, (start, end) in enumerate(pieces):
            if progress:
                text = _("Reading the signal: {position}").format(position=position_name(sensor.position))
                progress.step(text, index, len(pieces))
            seconds = sensor.seconds(start, end)
            parts.append(self._level_of(seconds).coarser(_COARSE_S[0]))
            uprights += self._uprights_in(seconds)
        self._uprights = np.array(uprights or [(0.0, *[np.nan] * 3)])
        finest = _Level(*(np.concatenate([getattr(part, name) for part in parts]) for name in ("times", "low", "high")))
        self._levels = {size: finest if size == _COARSE_S[0] else finest.coarser(size) for size in _COARSE_S}

    def curve(self, channel: int = MAGNITUDE) -> Curve:
        return _Channel(self, channel)

    def movement(self) -> Curve:
        """Low and high are both 0 in a static column, both 1 in a dynamic one, and differ in a mixed one."""
        return _Channel(self, _MOVING)

    def tilt(self) -> Curve:
        """Degrees from the way the sensor sat during the nearest movement. It means something only where static."""
        return _Channel(self, _TILT)

    def envelopes(self, start: float, step: float, count: int) -> list[Envelope]:
        key = start, step, count
        if key not in self._recent:
            read = self._read(start, step, count)
            read.append(self._tilt_of(read[:MAGNITUDE], start + step * np.arange(count)))
            self._recent = {**dict(list(self._recent.items())[-3:]), key: read}
        return self._recent[key]

    def _uprights_in(self, seconds: Seconds) -> Iterator[tuple[float, ...]]:
        """A time and the direction of gravity, for each half hour with some movement."""
        moving = np.flatnonzero(seconds.sd[:, MAGNITUDE] >= self._dynamic_sd_g)
        for rows in np.split(moving, np.flatnonzero(np.diff(moving // _UPRIGHT_EVERY_S)) + 1):
            if len(rows) >= _UPRIGHT_FROM_S:
                yield seconds.start + float(rows.mean()), *np.median(seconds.mean[rows, :3], axis=0).tolist()

    def _tilt_of(self, axes: Sequence[Envelope], times: Floats) -> Envelope:
        known = self._uprights[:, 0]
        upright = self._uprights[np.searchsorted((known[1:] + known[:-1]) / 2, times), 1:]
        gravity = np.column_stack([axis.low + axis.high for axis in axes])
        lengths = np.maximum(np.linalg.norm(gravity, axis=1) * np.linalg.norm(upright, axis=1), 1e-9)
        degrees = np.degrees(np.arccos(((gravity * upright).sum(axis=1) / lengths).clip(-1, 1)))
        return Envelope(degrees, degrees)

    def _read(self, start: float, step: float, count: int) -> list[Envelope]:
        end = start + step * count
        sizes = [size for size in _COARSE_S if size <= step]
        if sizes:
            level = self._levels[next((size for size in reversed(sizes) if step % size == 0), sizes[0])]
        else:
            level = self._level_of(self.sensor.seconds(math.floor(start) - 1, math.ceil(end) + 1))
        if step >= 1:
            both = level.per_column(start, step, count)
            return [Envelope(low, high) for low, high in zip(both.low.T, both.high.T, strict=True)]
        raw = self.sensor.read(start - MAX_STEP_S, end + MAX_STEP_S)
        curves = [PointCurve(raw.times, values) for values in (*raw.accel.T, raw.magnitude())]
        first = math.floor(start)
        moving = level.per_column(first, 1, math.ceil(end) - first + 1).high[:, _MOVING]
        moving = moving[(start - first + (np.arange(count) + 0.5) * step).astype(np.intp)]
        return [*(curve.envelope(start, step, count) for curve in curves), Envelope(moving, moving)]

    def _level_of(self, seconds: Seconds) -> _Level:
        # With its neighbours, so that slow steps do not flicker between static and dynamic.
        variance = np.pad(np.square(seconds.sd[:, MAGNITUDE]), 1, constant_values=np.nan)
        around = np.stack([variance[:-2], variance[1:-1], variance[2:]])
        moving = np.nansum(around, axis=0) >= self._dynamic_sd_g**2 * np.isfinite(around).sum(axis=0)
        present = seconds.present
        low, high = (np.column_stack([bound, moving])[present] for bound in (seconds.low, seconds.high))
        return _Level(seconds.start + np.flatnonzero(present).astype(np.float64), low, high)


@dataclass(frozen=True)
class _Channel:
    view: SignalView
    channel: int

    def envelope(self, start: float, step: float, count: int) -> Envelope:
        return self.view.envelopes(start, step, count)[self.channel]
