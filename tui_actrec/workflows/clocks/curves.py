"""A sensor's signal as the sync page draws it."""

import math
from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.sync.signals import level_of
from tui_actrec.values.clocks import Correction
from tui_actrec.workflows.signals.view import Curve, Envelope

_STEPS_SHOW_S = 0.5  # in narrower columns


@dataclass(frozen=True)
class MovedCurve:
    curve: Curve
    correction: Correction

    def envelope(self, start: float, step: float, count: int) -> Envelope:
        half = step * count / 2
        # Whole seconds cannot be moved by a fraction of one, so close views are made from half seconds.
        parts = math.ceil(2 * step) if 1 <= step <= 2 else 1
        fine = self.curve.envelope(self.correction.to_sensor(start + half) - half, step / parts, count * parts)
        return Envelope(np.fmin.reduce(fine.low.reshape(-1, parts), 1), np.fmax.reduce(fine.high.reshape(-1, parts), 1))


@dataclass(frozen=True)
class MovementLine:
    """How much a sensor moves, from 0 to 1 within the view. Unlike two bands, two lines can lie over each other."""

    magnitude: Curve

    def envelope(self, start: float, step: float, count: int) -> Envelope:
        band = self.magnitude.envelope(start, step, count)
        if step < _STEPS_SHOW_S:
            values = band.high
        else:
            # A wide column's extremes would hide every pause in it.
            parts = min(math.ceil(step), 8)
            band = self.magnitude.envelope(start, step / parts, count * parts)
            levels = level_of(band.high - band.low).reshape(-1, parts)
            known = np.isfinite(levels).sum(axis=1)
            values = np.nansum(levels, axis=1) / np.where(known, known, np.nan)
        values = values - np.fmin.reduce(values)
        values = values / np.fmax(np.fmax.reduce(values), 1)
        return Envelope(values, values)
