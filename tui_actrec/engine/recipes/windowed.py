"""The classifier of every recipe that describes windows of one length and judges each on its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.recipes.experts import Experts
from tui_actrec.engine.recipes.fusion import classify_in_blocks
from tui_actrec.engine.recipes.windows import NOWHERE, WindowGrid, second_middles
from tui_actrec.values.arrays import Floats, Ints
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.timeline import Classification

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
