"""Telling from walking whether two sensors sit where they are said to."""

import numpy as np

from tui_actrec.engine.sync.signals import movement_per_second
from tui_actrec.values.intervals import Interval, blocks, shared
from tui_actrec.values.sensor import Sensor

_SAMPLED_HOURS = 12
_LEAST_WALKING_S = 45
_WALKING_G = 0.1
_RUNNING_G = 0.6  # in the calmer of the two; in running, the trunk bounces nearly as hard as the leg
_CLEARLY_MORE = 1.25


def seem_swapped(trunk: Sensor, leg: Sensor, within: Interval) -> bool:
    """In walking a shank swings and strikes the ground, and so moves about twice as much as the trunk."""
    hours = blocks(shared(shared(trunk.stretches, leg.stretches), [within]), 3600)
    ratios = [np.empty(0)]
    for start, end in hours[:: len(hours) // _SAMPLED_HOURS + 1]:
        upper, lower = (movement_per_second(sensor.seconds(start, end)) for sensor in (trunk, leg))
        calmer = np.minimum(upper, lower)
        walking = (calmer > _WALKING_G) & (calmer < _RUNNING_G)
        ratios.append(upper[walking] / lower[walking])
    found = np.concatenate(ratios)
    return len(found) >= _LEAST_WALKING_S and bool(np.median(found) > _CLEARLY_MORE)
