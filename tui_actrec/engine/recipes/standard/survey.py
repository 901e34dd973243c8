"""The first look at a sensor, which needs no knowledge of how it sits: its movements, and which of them are walking."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from tui_actrec.engine.calibration import DAY_S, Calibration, calibration_for
from tui_actrec.engine.recipes.standard.frames import MINUTE_S, REACH_MIN, WITNESSES, Walks, forward_of, walks_in
from tui_actrec.engine.recipes.standard.movement import Movement
from tui_actrec.engine.recipes.standard.observation import Overview, movements, overview
from tui_actrec.engine.recipes.standard.parameters import PositionParameters
from tui_actrec.values.arrays import Floats, Ints
from tui_actrec.values.intervals import blocks, clipped
from tui_actrec.values.sensor import Sensor

_SEARCH_STEP_MIN = 120
_CALIBRATION_STEP_S = 600


@dataclass(frozen=True, eq=False)
class Sighting:
    seconds: Ints
    movement: Movement
    probabilities: Floats  # of the moving classes, by the shape alone
    strangeness: Floats


@dataclass(eq=False)
class Memory:
    """What need not be worked out again about one sensor, though its data may still be growing."""

    first: int = 0
    last: int = 0  # the minutes in [first, last) have been searched for walks
    walks: Walks = field(default_factory=lambda: Walks.joined([]))
    calibrations: dict[int, tuple[float, Calibration]] = field(default_factory=dict)  # by day, with the data's end

    def calibration(self, sensor: Sensor, day: int) -> Calibration:
        known_until = min(sensor.stretches[-1][1], (day + 1) * DAY_S) // _CALIBRATION_STEP_S
        if day not in self.calibrations or self.calibrations[day][0] != known_until:
            self.calibrations[day] = known_until, calibration_for(sensor, day * DAY_S, (day + 1) * DAY_S)
        return self.calibrations[day][1]


@dataclass(frozen=True, eq=False)
class Surveyor:
    parameters: PositionParameters
    window_samples: int
    judge: Callable[[Floats], tuple[Floats, Floats]]  # from shapes to probabilities and strangeness

    def look(self, sensor: Sensor, first: int, last: int) -> tuple[Overview, list[Sighting]]:
        """At the minutes in [first, last)."""
        seen = overview(sensor, first * MINUTE_S, last * MINUTE_S)
        seconds = np.flatnonzero(seen.moving & bool(self.parameters.moving_classes)) + first * MINUTE_S
        pieces = movements(sensor, seconds, self.window_samples)
        return seen, [Sighting(found, movement, *self.judge(movement.shape)) for found, movement in pieces]

    def walks_around(self, sensor: Sensor, first: int, last: int, sightings: list[Sighting], memory: Memory) -> Walks:
        """All walks that can have a say on the minutes in [first, last), in which the sightings were made."""
        if not self.parameters.walking_classes:
            return Walks.joined([])
        if not memory.first <= first <= memory.last:
            memory.first, memory.last, memory.walks = first, first, Walks.joined([])
        earliest = max(memory.first, first - REACH_MIN)
        before = memory.walks.between(earliest, first)
        while len(before.minutes) < WITNESSES and earliest > first - REACH_MIN:
            step = max(earliest - _SEARCH_STEP_MIN, first - REACH_MIN)
            before, earliest = Walks.joined([self._search(sensor, step, earliest), before]), step
        known = Walks.joined([before, *map(self._walks, sightings)])
        # The last minute may lack samples that are yet to come.
        memory.first, memory.last, memory.walks = earliest, last - 1, known
        after, latest = Walks.joined([]), last
        while len(after.minutes) < WITNESSES and latest < last + REACH_MIN:
            step = min(latest + _SEARCH_STEP_MIN, last + REACH_MIN)
            after, latest = Walks.joined([after, self._search(sensor, latest, step)]), step
        return Walks.joined([known, after])

    def _search(self, sensor: Sensor, first: int, last: int) -> Walks:
        pieces = blocks(clipped(sensor.stretches, first * MINUTE_S, last * MINUTE_S), DAY_S)
        looks = (self.look(sensor, start // MINUTE_S, -(-end // MINUTE_S)) for start, end in pieces)
        return Walks.joined([self._walks(sighting) for _seen, sightings in looks for sighting in sightings])

    def _walks(self, sighting: Sighting) -> Walks:
        columns = np.isin(self.parameters.moving_classes, self.parameters.walking_classes)
        walking = np.clip(sighting.probabilities[:, columns].sum(axis=1) * 2 - 1, 0, 1)
        forward = forward_of(sighting.movement, np.array(self.parameters.template, np.float32))
        return walks_in(sighting.seconds, walking, sighting.movement.gravity, forward)
