"""Series that are worked out while classifying and kept with the result, so that reports need no raw data."""

from collections.abc import Sequence
from importlib import import_module

from tui_actrec.values.arrays import Floats
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.timeline import Timeline

# Each has `measure(sensors, timeline)`, which gives named series with a value, or NaN, per second of the timeline.
MEASURES = ("intensity", "steps", "knee")


def measure_all(sensors: Sequence[Sensor], timeline: Timeline) -> dict[str, Floats]:
    series: dict[str, Floats] = {}
    for name in MEASURES:
        series |= import_module(f"{__name__}.{name}").measure(sensors, timeline)
    return series
