"""Steps of both legs in each second on foot, from the best sensor that is worn at the time."""

from collections.abc import Sequence

import numpy as np

from tui_actrec.engine.gait.steps import LEAST_RATE_HZ, SITES, step_times
from tui_actrec.engine.signal.masks import runs, second_mask
from tui_actrec.values.activities import STEPPING
from tui_actrec.values.arrays import Floats
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.timeline import Timeline


def measure(sensors: Sequence[Sensor], timeline: Timeline) -> dict[str, Floats]:
    steps = np.full(len(timeline), np.nan, np.float32)
    stepping = timeline.is_form_of(*STEPPING)
    fitting = {sensor.position: sensor for sensor in sensors if sensor.rate_hz >= LEAST_RATE_HZ}
    for sensor in (fitting[position] for position in SITES if position in fitting):
        own = np.isnan(steps) & second_mask(sensor.stretches, timeline.start, timeline.end)
        wanted = own & stepping
        starts, ends = ((edges + timeline.start).tolist() for edges in runs(wanted))
        seconds = np.floor(step_times(sensor, zip(starts, ends, strict=True))).astype(np.int64) - timeline.start
        counts = np.bincount(seconds[(seconds >= 0) & (seconds < len(steps))], minlength=len(steps))
        steps[own] = (counts * wanted)[own]
    return {"steps": steps}
