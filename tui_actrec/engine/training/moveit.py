"""Training the recipe `moveit`."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from tui_actrec.engine.recipes import moveit
from tui_actrec.engine.training.classifiers import HIDDEN_UNITS, fitted
from tui_actrec.engine.training.examples import Examples, labelled_windows
from tui_actrec.engine.training.experts import ExpertTrainer
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.span import Span


class Trainer(ExpertTrainer):
    RECIPE, FEATURES, KINDS, THRESHOLD = "moveit", moveit.FEATURES, moveit.KINDS, 0.8

    @property
    def _parameters(self) -> moveit.Parameters:
        return moveit.Parameters(self.settings.window_s or 6.0, self.overlap, self.settings.dynamic_sd_g)

    def stored_parameters(self) -> dict[str, Any]:
        hidden_units = self.settings.hidden_units or HIDDEN_UNITS
        return asdict(self._parameters) | {"hidden_units": hidden_units, "seed": self.settings.seed}

    def examples(self, sensor: Sensor, spans: Sequence[Span], start: int, end: int) -> Examples | None:
        return labelled_windows(self._parameters.grid, self._parameters.describe, sensor, spans, start, end)

    def fit(self, kind: str, examples: Examples) -> tuple[Sequence[int], Any]:
        columns = range(len(moveit.STATIC_FEATURES if kind == "static" else moveit.FEATURES))
        return columns, fitted("mlp", examples.features[:, columns], examples.labels, self.settings)
