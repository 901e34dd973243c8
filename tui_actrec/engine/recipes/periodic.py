"""The report on periodic segments: one answer for each segment of the signal, then a vote among neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.recipes import features
from tui_actrec.engine.recipes.experts import Experts, WindowSeconds, parameters_of
from tui_actrec.engine.recipes.fusion import classify_in_blocks
from tui_actrec.engine.recipes.periodic_signal import RATE_HZ, RESTART_S, Segments, prepared, segmented
from tui_actrec.engine.recipes.windows import second_middles
from tui_actrec.values.arrays import Floats, Ints
from tui_actrec.values.model import Model
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.timeline import Classification

KINDS = ("all",)
FEATURES = (
    *features.per_axis("ar1", "ar2", "ar3"),
    "magnitude_area",
    *features.per_axis("peak_amplitude"),
    "tilt",
    "periodic_share",
)
VOTE_REACH = 15 * RATE_HZ
_SURROUNDINGS = 30 * RATE_HZ  # on either side
_LEAST_PEAKS, _PEAK_DISTANCE = 3, 10
_PEAK_STEP, _LOWEST_PEAK = 0.02, 0.7  # as shares of the highest


@dataclass(frozen=True)
class Parameters:
    window_s: WindowSeconds  # of the pieces that are not periodic

    @property
    def piece(self) -> int:
        return round(self.window_s * RATE_HZ)


@dataclass(frozen=True, eq=False)
class SegmentedSignal:
    origin: int  # the second of the first sample
    signal: Floats
    segments: Segments

    @staticmethod
    def around(sensor: Sensor, start: int, end: int, piece: int) -> "SegmentedSignal":
        """With a further restart on either side, which holds all that the surroundings and the vote can reach."""
        first, last = (start // RESTART_S - 1) * RESTART_S, (-(-end // RESTART_S) + 1) * RESTART_S
        signal = prepared(sensor, first, last)
        return SegmentedSignal(first, signal, segmented(signal, piece))

    def describe(self, starts: Ints, ends: Ints) -> Floats:
        """A row of FEATURES for each range of samples."""
        rows = np.empty((len(starts), len(FEATURES)))
        for length in np.unique(ends - starts):
            alike = np.flatnonzero(ends - starts == length)
            rows[alike, :-1] = _shape_features(self.signal[:, starts[alike, None] + np.arange(length)])
        middles, segments = (starts + ends) // 2, self.segments
        first = np.searchsorted(segments.ends, middles - _SURROUNDINGS, side="right")
        last = np.searchsorted(segments.starts, middles + _SURROUNDINGS)
        periodic = np.r_[0, segments.periodic.cumsum()]
        rows[:, -1] = (periodic[last] - periodic[first]) / np.maximum(last - first, 1)
        return rows


def _shape_features(windows: Floats) -> Floats:
    tilt = np.degrees(np.arccos(windows[2].clip(-1, 1))).mean(axis=-1)
    return np.vstack([*features.burg(windows, 3), features.magnitude_area(windows), peak_amplitude(windows), tilt]).T


def peak_amplitude(windows: Floats) -> Floats:
    """Algorithm 3: lower a threshold from the extreme until three peaks pass, and average them; else give the sign."""
    from scipy.ndimage import maximum_filter1d

    sign = np.sign(np.take_along_axis(windows, np.abs(windows).argmax(axis=-1, keepdims=True), -1))
    heights = windows * sign
    highest = maximum_filter1d(heights, 2 * _PEAK_DISTANCE + 1, mode="nearest")
    # Of equal neighbours the first counts.
    earlier = maximum_filter1d(heights, _PEAK_DISTANCE, mode="nearest", origin=(_PEAK_DISTANCE - 1) // 2)
    rising = np.ones(heights.shape, bool)
    rising[..., 1:] = heights[..., 1:] > earlier[..., :-1]
    peaks = np.where((heights == highest) & rising, heights, 0.0)
    steps_down = np.ceil((1 - features.ratio(peaks, peaks.max(axis=-1, keepdims=True))) / _PEAK_STEP - 1e-9)
    needed = np.partition(steps_down, _LEAST_PEAKS - 1, axis=-1)[..., _LEAST_PEAKS - 1]
    average = peaks.mean(axis=-1, where=steps_down <= needed[..., None])
    amplitude: Floats = sign[..., 0] * np.where(needed <= round((1 - _LOWEST_PEAK) / _PEAK_STEP), average, 1.0)
    return amplitude


def voted(answers: Floats, samples: Ints) -> Floats:
    """Algorithm 4 at `samples`, from each sample's probabilities, which are zeros outside the segments.

    The neighbours overrule a sample only with more than half of their weight. The result is the weighted mean of
    the probabilities, in which the activity that the rule chose takes the first place.
    """
    rows, own = np.arange(len(samples)), answers[samples].argmax(axis=1)
    ballots = (answers.argmax(axis=1, keepdims=True) == np.arange(answers.shape[1])) & (answers > 0)
    votes = _triangle_sums(ballots.astype(np.float64), samples) - (VOTE_REACH + 1) * ballots[samples]
    overruled = (2 * votes.max(axis=1) > votes.sum(axis=1)) | ~ballots[samples].any(axis=1)
    chosen = np.where(overruled, votes.argmax(axis=1), own)
    # Whole numbers add up exactly, wherever the sums begin.
    mean = _triangle_sums(np.rint(answers * 2.0**16), samples)
    mean = features.ratio(mean, mean.sum(axis=1, keepdims=True))
    highest, place = mean.max(axis=1), mean.argmax(axis=1)
    mean[rows, place] = mean[rows, chosen]
    np.minimum(mean, highest[:, None] * (1 - 1e-6), out=mean)
    mean[rows, chosen] = highest
    return mean


def _triangle_sums(values: Floats, samples: Ints) -> Floats:
    """With the weight VOTE_REACH + 1 at the sample, falling to 1 at VOTE_REACH from it."""
    twice = values.cumsum(axis=0, dtype=np.float64).cumsum(axis=0)
    result: Floats = twice[samples + VOTE_REACH] - 2 * twice[samples - 1] + twice[samples - VOTE_REACH - 2]
    return result


class Classifier:
    def __init__(self, model: Model) -> None:
        self._piece = parameters_of(model, Parameters).piece
        self._experts = Experts(model, FEATURES, KINDS)

    def classify(self, sensors: Sequence[Sensor], start: int, end: int) -> Classification:
        return classify_in_blocks(self._probabilities, sensors, start, end)

    def _probabilities(self, sensor: Sensor, start: int, end: int) -> Floats:
        found = SegmentedSignal.around(sensor, start, end, self._piece)
        starts, ends = found.segments.starts, found.segments.ends
        kinds = np.zeros(len(starts), np.intp)
        by_segment = self._experts.probabilities(sensor.position, found.describe(starts, ends), kinds)
        by_sample = np.zeros((found.signal.shape[1], by_segment.shape[1]), np.float32)
        for first, last, answer in zip(starts.tolist(), ends.tolist(), by_segment, strict=True):
            by_sample[first:last] = answer
        middles = second_middles(RATE_HZ, start, end) - found.origin * RATE_HZ
        result = voted(by_sample, middles)
        result[np.isnan(found.signal[0, middles]) | ~result.any(axis=1)] = np.nan
        return result
