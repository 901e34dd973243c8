"""The correction of a logger's gain and offset."""

from dataclasses import dataclass

import numpy as np

from tui_actrec.values.arrays import Floats


@dataclass(frozen=True)
class Calibration:
    """`Calibration()` changes nothing."""

    gain: tuple[float, ...] = (1.0, 1.0, 1.0)
    offset: tuple[float, ...] = (0.0, 0.0, 0.0)

    def apply(self, accel: Floats) -> Floats:
        """For (n, 3). Axis by axis, which is several times faster than rows of three."""
        result = np.empty_like(accel)
        for axis, (gain, offset) in enumerate(zip(self.gain, self.offset, strict=True)):
            result[:, axis] = accel[:, axis] * np.float32(gain) + np.float32(offset)
        return result


@dataclass(frozen=True)
class CalibratedTime:
    """The calibration of the logger that supplies [start, end)."""

    start: float
    end: float
    calibration: Calibration
