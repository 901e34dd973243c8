"""Knee flexion per second, from gyroscopes on thigh and tibia."""

from collections.abc import Sequence

from tui_actrec.values.arrays import Floats
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.timeline import Timeline


def measure(sensors: Sequence[Sensor], timeline: Timeline) -> dict[str, Floats]:
    return {}
