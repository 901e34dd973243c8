"""Training the recipe `screened`."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from tui_actrec.engine.recipes import screened
from tui_actrec.engine.training.examples import Examples, labelled_windows
from tui_actrec.engine.training.experts import SelectingTrainer
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.span import Span


class Trainer(SelectingTrainer):
    RECIPE, FEATURES, KINDS = "screened", screened.FEATURES, screened.KINDS
    CLASSIFIER, SELECTION, PROJECT = "knn", "correlation", False

    @property
    def _parameters(self) -> screened.Parameters:
        return screened.Parameters(self.settings.window_s or 2.0, self.overlap)

    def stored_parameters(self) -> dict[str, Any]:
        return asdict(self._parameters) | super().stored_parameters()

    def examples(self, sensor: Sensor, spans: Sequence[Span], start: int, end: int) -> Examples | None:
        return labelled_windows(self._parameters.grid, screened.describe, sensor, spans, start, end)
