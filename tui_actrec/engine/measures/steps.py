"""Steps of both legs in each second."""

from collections.abc import Sequence

import numpy as np

from tui_actrec.engine.resample import read_evenly
from tui_actrec.values.activities import STEPPING
from tui_actrec.values.arrays import Floats
from tui_actrec.values.intervals import blocks, clipped
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.timeline import Timeline


def measure(sensors: Sequence[Sensor], timeline: Timeline) -> dict[str, Floats]:
    steps = np.full(len(timeline), np.nan, np.float32)
    stepping = timeline.is_any(*STEPPING)
    for sensor in (sensor for sensor in sensors if sensor.position in ("hip", "waist")):
        for start, end in blocks(clipped(sensor.stretches, timeline.start, timeline.end), 3600):
            rows = slice(start - timeline.start, end - timeline.start)
            magnitude = np.linalg.norm(read_evenly(sensor, 20, start - 1, end + 1), axis=0)
            smooth = np.convolve(magnitude, np.hanning(9) / 4, "same")
            rises = ((smooth[20:-20] > 1.03) & (smooth[19:-21] <= 1.03)).reshape(-1, 20).sum(axis=1)
            steps[rows] = np.where(np.isnan(smooth[30:-20:20]), steps[rows], rises * stepping[rows])
    return {"steps": steps}
