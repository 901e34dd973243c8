"""Sliding windows on a grid that is fixed in time, so that no answer depends on where a call begins."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tui_actrec.engine.recipes.experts import Experts
from tui_actrec.engine.recipes.fusion import classify_in_blocks
from tui_actrec.engine.signal.masks import runs
from tui_actrec.engine.signal.resample import read_evenly
from tui_actrec.values.arrays import Floats, Ints
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.timeline import Classification

NOWHERE = -1


@dataclass(frozen=True)
class WindowGrid:
    """Window k starts k * hop samples after 1970. At the edge of the data it moves inwards until it is full."""

    rate_hz: int
    length: int  # samples
    hop: int

    @staticmethod
    def of(rate_hz: int, window_s: float, overlap: float) -> "WindowGrid":
        length = round(window_s * rate_hz)
        return WindowGrid(rate_hz, length, max(round(length * (1 - overlap)), 1))

    def centres(self, start: int, end: int) -> Ints:
        """The middle samples of the windows that are centred in [start, end), counted from 1970."""
        first = start * self.rate_hz
        return np.arange(first + (self.length // 2 - first) % self.hop, end * self.rate_hz, self.hop)

    def read(self, sensor: Sensor, samples: Ints) -> tuple[Floats, Ints]:
        """The windows (3, windows, length) centred nearest to rising samples, and which belongs to each sample.

        That is NOWHERE for a sample in a gap, or in a stretch of data shorter than a window.
        """
        margin = math.ceil(self.length / self.rate_hz) + 1
        start, end = int(samples[0]) // self.rate_hz - margin, int(samples[-1]) // self.rate_hz + margin + 1
        signal, origin = read_evenly(sensor, self.rate_hz, start, end), start * self.rate_hz
        firsts, lasts = runs(~np.isnan(signal[0]))
        local = samples - origin
        stretch = np.searchsorted(lasts, local, side="right")
        low, high = np.r_[firsts, signal.shape[1]][stretch], np.r_[lasts, 0][stretch]
        usable = (low <= local) & (high - low >= self.length)
        on_grid = (samples - self.length // 2 + self.hop // 2) // self.hop * self.hop - origin
        starts, inverse = np.unique(np.clip(on_grid, low, high - self.length)[usable], return_inverse=True)
        which = np.full(len(samples), NOWHERE)
        which[usable] = inverse
        return sliding_window_view(signal, self.length, axis=1)[:, starts].astype(np.float64), which


def second_middles(rate_hz: int, start: int, end: int) -> Ints:
    """The sample in the middle of each second, counted from 1970."""
    return np.arange(start, end) * rate_hz + rate_hz // 2


Describe = Callable[[Floats], tuple[Floats, Ints]]  # from windows to a row of features and a kind for each


@dataclass(frozen=True)
class WindowClassifier:
    grid: WindowGrid
    describe: Describe
    experts: Experts

    def classify(self, sensors: Sequence[Sensor], start: int, end: int) -> Classification:
        return classify_in_blocks(self._probabilities, sensors, start, end)

    def _probabilities(self, sensor: Sensor, start: int, end: int) -> Floats:
        windows, which = self.grid.read(sensor, second_middles(self.grid.rate_hz, start, end))
        answers = self.experts.probabilities(sensor.position, *self.describe(windows))
        result = np.full((end - start, answers.shape[1]), np.nan, np.float32)
        result[which != NOWHERE] = answers[which[which != NOWHERE]]
        return result
