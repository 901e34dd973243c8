"""A sensor whose samples are all in memory."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tui_actrec.engine.signal.calibration import calibration_of, throughout
from tui_actrec.engine.signal.seconds import dense_seconds
from tui_actrec.values.files import MAX_STEP_S
from tui_actrec.values.intervals import Interval
from tui_actrec.values.recording import CalibratedTime, Recording, Seconds


@dataclass(frozen=True, eq=False)
class ArraySensor:
    position: str
    recording: Recording

    @cached_property
    def rate_hz(self) -> float:
        steps = np.diff(self.recording.times)
        steps = steps[steps <= MAX_STEP_S]
        return float(len(steps) / steps.sum()) if len(steps) else 0.0

    @property
    def has_gyro(self) -> bool:
        return self.recording.gyro is not None

    @cached_property
    def stretches(self) -> tuple[Interval, ...]:
        return self.recording.stretches()

    @property
    def off_body(self) -> tuple[Interval, ...]:
        return ()

    @cached_property
    def calibrations(self) -> tuple[CalibratedTime, ...]:
        return throughout(calibration_of(self))

    def read(self, start: float, end: float) -> Recording:
        return self.recording.between(start, end)

    def seconds(self, start: int, end: int) -> Seconds:
        return dense_seconds(self.recording, start, end)
