"""From each sensor's probabilities to one answer a second."""

from collections.abc import Callable, Sequence

import numpy as np

from tui_actrec.values.arrays import Floats
from tui_actrec.values.intervals import blocks, clipped
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.timeline import Classification, Prediction

_BLOCK_S = 1800
_DOUBT = 0.01  # added to every probability, so that no single sensor can rule an activity out


def fused(probabilities: Floats) -> Floats:
    """The normalised product over the first axis of (sensors, seconds, activities).

    A row of NaN (no data) or of zeros (none of these) has no say, and a sensor that speaks alone is taken as it is.
    """
    known = np.nan_to_num(probabilities)
    speaks = known.any(axis=2, keepdims=True)
    product = np.where(speaks, known + _DOUBT, 1.0).prod(axis=0, dtype=np.float64)
    result: Floats = np.where(speaks.sum(axis=0) > 1, product / product.sum(axis=1, keepdims=True), known.sum(axis=0))
    result[np.isnan(probabilities[..., 0]).all(axis=0)] = np.nan
    return result


def classify_in_blocks(
    probabilities: Callable[[Sensor, int, int], Floats], sensors: Sequence[Sensor], start: int, end: int
) -> Classification:
    """`probabilities` gives (seconds, activities) for one sensor. It is asked for a short time at once."""

    result = Classification(
        Prediction.blank(start, end), {sensor.position: Prediction.blank(start, end) for sensor in sensors}
    )
    recorded = clipped((stretch for sensor in sensors for stretch in sensor.stretches), start, end)
    for first, last in blocks(recorded, _BLOCK_S):
        if last > first:  # a lone sample on a whole second covers no time
            each = np.stack([probabilities(sensor, first, last) for sensor in sensors])
            _enter(result.combined, first, fused(each))
            for sensor, own in zip(sensors, each, strict=True):
                _enter(result.by_position[sensor.position], first, own)
    return result


def _enter(prediction: Prediction, start: int, probabilities: Floats) -> None:
    answered = np.flatnonzero(~np.isnan(probabilities[:, 0]))
    seconds = answered + (start - prediction.start)
    prediction.best[seconds] = probabilities[answered].argmax(axis=1)
    prediction.certainty[seconds] = probabilities[answered].max(axis=1).clip(0, 1)
