"""What the engine knows of a sensor: enough to ask for any part of weeks of data without holding it all."""

from collections.abc import Sequence
from typing import Protocol

from tui_actrec.values.intervals import Interval
from tui_actrec.values.recording import CalibratedTime, Recording, Seconds


class Sensor(Protocol):
    """One position of one subject, on the study's time axis (UTC, clock corrections applied)."""

    @property
    def position(self) -> str: ...

    @property
    def rate_hz(self) -> float:
        """The real rate; the highest, if its files differ."""

    @property
    def has_gyro(self) -> bool: ...

    @property
    def stretches(self) -> Sequence[Interval]:
        """Where there is data. They may lie years apart: walk through them with `intervals.blocks`."""

    @property
    def off_body(self) -> Sequence[Interval]:
        """Where the sensor was not worn. `stretches`, `read` and `seconds` leave these times out."""

    @property
    def calibrations(self) -> Sequence[CalibratedTime]:
        """In time order, where one could be fitted. `read` and `seconds` leave them to `calibration.calibrated`."""

    def read(self, start: float, end: float) -> Recording:
        """The samples in [start, end). Where a logger was silent because nothing moved, its last value repeats."""

    def seconds(self, start: int, end: int) -> Seconds:
        """Far cheaper than `read`. A row may lie up to half a second off, on a corrected clock."""
