"""What one sensor says about each second, before smoothing."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.recipes.standard.frames import MINUTE_S, Frames, frames_at
from tui_actrec.engine.recipes.standard.judges import UTTERLY_STRANGE, Judge
from tui_actrec.engine.recipes.standard.observation import HOP_S, Overview, overview
from tui_actrec.engine.recipes.standard.parameters import MOVING, SHAPE, STILL, Parameters
from tui_actrec.engine.recipes.standard.posture import moving_features, still_features
from tui_actrec.engine.recipes.standard.rests import REACH_S, rests_in
from tui_actrec.engine.recipes.standard.survey import Memory, Sighting, Surveyor
from tui_actrec.engine.recipes.standard.transfers import PELVIS, stances
from tui_actrec.values.arrays import Floats, Ints, Mask
from tui_actrec.values.sensor import Sensor

_UNKNOWN_POSTURE_DEG = 40  # from the nearest one in training
_TRANSFER_ODDS = 10.0
_TURN_G = 0.15  # gravity moves this far in three seconds when the sensor tilts by 9 degrees
_SHAPE_SHARE = 0.3  # of the say on a movement goes to the network that does not know how the sensor sits


@dataclass(frozen=True, eq=False)
class Evidence:
    """The last axis is time."""

    present: Mask
    probabilities: Floats  # (activities, n)
    strangeness: Floats
    rest_s: Ints  # for how long around the second nothing moves; 0 in movement
    turning: Mask
    guessed: Mask  # the posture rests on the assumption that the sensor sits as it did at another time
    known: Mask  # (activities,): those that this position was trained on


class Witness:
    """A model's networks for one position."""

    def __init__(self, graphs: Mapping[str, bytes], parameters: Parameters, position: str, names: list[str]) -> None:
        activities = len(names)
        own = self._parameters = parameters.positions[position]
        self._still = Judge(graphs, f"{position}/{STILL}", own.still, activities)
        self._moving = Judge(graphs, f"{position}/{MOVING}", own.moving, activities)
        shape = Judge(graphs, f"{position}/{SHAPE}", own.moving, activities)
        self._surveyor = Surveyor(own, parameters.window_samples, shape)
        self._known = np.isin(np.arange(activities), own.still + own.moving)
        codes = [code for name in ("standing", "sitting") for code in own.still if names[code] == name]
        self._stances = codes if len(codes) == 2 and position in PELVIS else []

    def evidence(self, sensor: Sensor, first: int, last: int, memory: Memory) -> Evidence:
        """For the minutes in [first, last)."""
        start, count = first * MINUTE_S, (last - first) * MINUTE_S
        seen = overview(sensor, start - REACH_S, start + count + REACH_S)
        sightings = self._surveyor.look(sensor, seen, first, last)
        walks = self._surveyor.walks_around(sensor, first, last, sightings, memory)
        frames = frames_at(sensor, np.arange(first, last), walks, np.array(self._parameters.usual_axes, np.float32))
        result = Evidence(
            present=np.zeros(count, bool),
            probabilities=np.zeros((len(self._known), count), np.float32),
            strangeness=np.zeros(count, np.float32),
            rest_s=np.zeros(count, np.int16),
            turning=_turning(seen),
            guessed=np.zeros(count, bool),
            known=self._known,
        )
        self._enter_rests(result, seen, frames, start)
        if self._stances:
            _weigh_stances(result, stances(sensor, seen)[REACH_S:-REACH_S], *self._stances)
        for sighting in sightings:
            self._enter_movement(result, sighting, seen.moving[REACH_S:], frames, start)
        return result

    def _enter_rests(self, result: Evidence, seen: Overview, frames: Frames, start: int) -> None:
        rests, own = rests_in(seen), self._parameters
        inside = slice(*np.searchsorted(rests.firsts, (start, start + len(result.present))))
        minutes, lengths = (rests.firsts[inside] - start) // MINUTE_S, rests.lengths[inside]
        features = still_features(rests.gravity[inside], rests.unrest[inside], rests.sway[inside], frames.axes[minutes])
        off_deg = np.abs(np.degrees(features[:, :1]) - own.posture_angles_deg).min(axis=1, initial=np.inf)
        still = seen.still[REACH_S:-REACH_S]
        result.present[still] = True
        for row, probabilities in zip(result.probabilities, self._still(features).probabilities, strict=True):
            row[still] = np.repeat(probabilities, lengths)
        result.strangeness[still] = np.repeat((off_deg > _UNKNOWN_POSTURE_DEG) * UTTERLY_STRANGE, lengths)
        result.rest_s[still] = np.repeat(rests.surroundings[inside], lengths)
        result.guessed[still] = np.repeat(~frames.confirmed[minutes], lengths)

    def _enter_movement(self, result: Evidence, sighting: Sighting, moving: Mask, frames: Frames, start: int) -> None:
        minutes, by_shape = (sighting.seconds - start) // MINUTE_S, sighting.verdict
        framed = self._moving(moving_features(sighting.movement, frames.axes[minutes]))
        trusted = frames.confirmed[minutes] | (not self._parameters.walking)
        share = np.where(trusted, _SHAPE_SHARE, 1).astype(np.float32)
        probabilities = share * by_shape.probabilities + (1 - share) * framed.probabilities
        strangeness = share * by_shape.strangeness + (1 - share) * framed.strangeness
        for offset in range(HOP_S):
            rows = sighting.seconds - start + offset
            served = moving[rows]
            rows = rows[served]
            result.present[rows], result.strangeness[rows] = True, strangeness[served]
            result.probabilities[:, rows] = probabilities[:, served]


def _weigh_stances(result: Evidence, stance: Floats, standing: int, sitting: int) -> None:
    """Only the odds between the two change."""
    rows = np.flatnonzero(stance)
    stands, sits = result.probabilities[standing, rows], result.probabilities[sitting, rows]
    weighted = stands * _TRANSFER_ODDS ** stance[rows]
    share = weighted / (weighted + sits + 1e-12)
    result.probabilities[standing, rows] = (stands + sits) * share
    result.probabilities[sitting, rows] = (stands + sits) * (1 - share)


def _turning(seen: Overview) -> Mask:
    shift = seen.step[:, :-2] + seen.step[:, 1:-1] + seen.step[:, 2:]
    turning: Mask = np.square(shift).sum(axis=0)[REACH_S - 1 : 1 - REACH_S] > _TURN_G**2
    return turning
