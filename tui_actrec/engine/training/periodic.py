"""Training the recipe `periodic`."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np

from tui_actrec.engine.recipes import periodic
from tui_actrec.engine.recipes.periodic_signal import RATE_HZ, SHORTEST_PERIODIC
from tui_actrec.engine.training.examples import Examples
from tui_actrec.engine.training.experts import SelectingTrainer
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.span import Span


class Trainer(SelectingTrainer):
    RECIPE, FEATURES, KINDS = "periodic", periodic.FEATURES, periodic.KINDS
    CLASSIFIER, SELECTION, PROJECT = "bayes", "forward-backward", True

    @property
    def _parameters(self) -> periodic.Parameters:
        return periodic.Parameters(self.settings.window_s or 3.2)

    def stored_parameters(self) -> dict[str, Any]:
        return asdict(self._parameters) | super().stored_parameters()

    def examples(self, sensor: Sensor, spans: Sequence[Span], start: int, end: int) -> Examples | None:
        """The parts of segments within spans. Long periodic ones are divided, or a steady walk would count once."""
        piece = self._parameters.piece
        found = periodic.SegmentedSignal.around(sensor, start, end, piece)
        segments, parts = found.segments, []
        for label, span in enumerate(spans):
            low, high = (
                round((min(max(edge, start), end) - found.origin) * RATE_HZ) for edge in (span.start, span.end)
            )
            firsts, lasts = segments.starts.clip(low, high), segments.ends.clip(low, high)
            for index in np.flatnonzero(lasts - firsts > min(piece, SHORTEST_PERIODIC) // 2):
                count = max((lasts[index] - firsts[index]) // SHORTEST_PERIODIC, 1) if segments.periodic[index] else 1
                edges = np.linspace(firsts[index], lasts[index], count + 1).astype(int)
                parts += [(first, last, label) for first, last in pairwise(edges)]
        if not parts:
            return None
        starts, ends, labels = np.array(parts).T
        return Examples(found.describe(starts, ends), np.zeros(len(parts), np.intp), labels)
