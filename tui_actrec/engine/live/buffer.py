"""A sensor's recent past, in memory of a fixed size."""

import math

import numpy as np

from tui_actrec.engine.recipes import CONTEXT_S
from tui_actrec.engine.signal.calibration import StillPoses, throughout
from tui_actrec.engine.signal.seconds import summarise
from tui_actrec.values.files import MAX_STEP_S
from tui_actrec.values.intervals import Interval, clipped, merged
from tui_actrec.values.recording import CalibratedTime, Recording, Seconds

RAW_S = 300
_MOST_STRETCHES = 1000
_RATE_SAMPLES = 3000
_CALIBRATION_STEP_S = 600


class SecondsRing:
    """The summaries of the last CONTEXT_S seconds."""

    def __init__(self) -> None:
        self._rows = Seconds.missing(0, CONTEXT_S).rows
        self._seconds = np.full(CONTEXT_S, np.nan)

    def put(self, recording: Recording) -> None:
        seconds, rows = summarise(recording)
        slots = (seconds % CONTEXT_S).astype(np.intp)
        self._seconds[slots], self._rows[slots] = seconds, rows

    def get(self, start: int, end: int) -> Seconds:
        wanted = np.arange(start, end)
        slots = wanted % CONTEXT_S
        rows = self._rows.take(slots, axis=0)
        rows[self._seconds[slots] != wanted] = np.nan
        return Seconds(start, rows)


class SignalBuffer:
    """Implements values.sensor.Sensor. `read` reaches back RAW_S, and `seconds` as far as any recipe looks."""

    has_gyro = False
    off_body: tuple[Interval, ...] = ()

    def __init__(self, position: str) -> None:
        self.position = position
        self.recording = Recording.joined([])
        self._ring = SecondsRing()
        self.stretches: tuple[Interval, ...] = ()
        self.calibrations: tuple[CalibratedTime, ...] = ()
        self._poses = StillPoses()
        self._poses_until = 0

    def add(self, piece: Recording) -> None:
        """`piece` lies after everything added before."""
        if not len(piece):
            return
        first, last = float(piece.times[0]), float(piece.times[-1])
        joined = Recording.joined([self.recording, piece])
        self._ring.put(joined.between(math.floor(first), math.inf))
        self.recording = joined.between(last - RAW_S, math.inf)
        stretches = merged([*self.stretches[-_MOST_STRETCHES:], *piece.stretches()], MAX_STEP_S)
        self.stretches = clipped(stretches, last - CONTEXT_S, math.inf)
        self._calibrate(int(last // _CALIBRATION_STEP_S) * _CALIBRATION_STEP_S)

    def _calibrate(self, until: int) -> None:
        """On all the still moments so far."""
        if until > self._poses_until:
            self._poses.add(self._ring.get(max(self._poses_until, until - CONTEXT_S), until))
            self.calibrations, self._poses_until = throughout(self._poses.fit()), until

    @property
    def rate_hz(self) -> float:
        steps = np.diff(self.recording.times[-_RATE_SAMPLES:])
        steps = steps[steps <= MAX_STEP_S]
        return float(len(steps) / steps.sum()) if len(steps) else 0.0

    def read(self, start: float, end: float) -> Recording:
        return self.recording.between(start, end)

    def seconds(self, start: int, end: int) -> Seconds:
        return self._ring.get(start, end)
