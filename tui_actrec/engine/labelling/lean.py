"""Whether a sensor's tilt allows a posture. Upright is how the sensor sat while the person walked nearby."""

import math
from collections.abc import Iterator

import numpy as np

from tui_actrec.engine.labelling.changes import level_and_tilt
from tui_actrec.engine.signal.masks import runs
from tui_actrec.engine.wear.walking import TRUNK
from tui_actrec.values.arrays import Floats
from tui_actrec.values.intervals import blocks, clipped
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.span import Span

MOVING_LEVEL = math.log(0.1)
# Degrees from upright. What is missing allows any: a shin or an arm can point anywhere in a chair or in bed.
_POSSIBLE_DEG = {
    **{position: {"standing": (0, 35), "sitting": (0, 65), "lying": (40, 180)} for position in TRUNK},
    "thigh": {"standing": (0, 40), "sitting": (25, 180), "lying": (40, 180)},
    **{position: {"standing": (0, 50)} for position in ("tibia", "leg", "knee", "ankle")},
}
_NEARBY_S = 1200
_SHORTEST_WALK_S = 8  # turning over in bed is shorter
_LEAST_WALKING_S, _MOST_WALKING_S = 15, 120
_STEADY_DEG = 20
_WRONG_SHARE = 1 / 3


def degrees_from(upright: Floats, tilt: Floats) -> Floats:
    cosines = tilt @ upright / max(float(np.linalg.norm(upright)), 1e-6)
    degrees: Floats = np.degrees(np.arccos(cosines.clip(-1, 1)))
    return degrees


def rules_out(position: str, activity: str, degrees: Floats) -> Floats:
    """1 for each tilt that the activity cannot have, else 0."""
    low, high = _POSSIBLE_DEG.get(position, {}).get(activity, (0, 180))
    return ((degrees < low) | (degrees > high)).astype(np.float64)


def contradicting_tilt(sensor: Sensor, span: Span) -> float | None:
    """The tilt in degrees, if it rules out the span's posture. None also where that cannot be told."""
    pieces = blocks(clipped(sensor.stretches, span.start, span.end), 86400)
    if not pieces or span.activity not in _POSSIBLE_DEG.get(sensor.position, {}):
        return None
    seconds = (level_and_tilt(sensor.seconds(*piece)) for piece in pieces)
    still = np.concatenate([tilt[level <= MOVING_LEVEL] for level, tilt in seconds])
    found = None
    # The sensor may have been put on anew, so the walks before and after must both speak against the label.
    for upright in _uprights_around(sensor, pieces[0][0], pieces[-1][1]):
        degrees = degrees_from(upright, still)
        wrong = degrees[rules_out(sensor.position, span.activity, degrees) > 0]
        if len(wrong) <= _WRONG_SHARE * len(degrees):
            return None
        found = float(np.median(wrong))
    return found


def _uprights_around(sensor: Sensor, start: int, end: int) -> Iterator[Floats]:
    for first, outwards in ((start - _NEARBY_S, -1), (end, 1)):
        level, tilt = (each[::outwards] for each in level_and_tilt(sensor.seconds(first, first + _NEARBY_S)))
        walks = [tilt[a:b] for a, b in zip(*runs(level > MOVING_LEVEL), strict=True) if b - a >= _SHORTEST_WALK_S]
        if sum(map(len, walks)) >= _LEAST_WALKING_S:
            nearest = np.concatenate(walks)[:_MOST_WALKING_S]
            upright = np.median(nearest, axis=0)
            if np.median(degrees_from(upright, nearest)) < _STEADY_DEG:
                yield upright
