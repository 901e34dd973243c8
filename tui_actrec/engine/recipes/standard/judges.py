"""A network, and beside it a measure of how far its input lies from all that it was trained on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.recipes.onnx_runner import Graph
from tui_actrec.engine.recipes.standard.parameters import distance_graph, mismatch
from tui_actrec.values.arrays import Floats

# Strangeness is the logarithm of a squared distance, in units of what was typical in training.
UTTERLY_STRANGE = 1.6
_FAMILIAR, _UNKNOWN = 0.75, 1.05


@dataclass(frozen=True, eq=False)
class Verdict:
    probabilities: Floats  # (activities, n); all zero if training saw nothing of the kind
    strangeness: Floats  # from 0 to UTTERLY_STRANGE


def familiarity(strangeness: Floats) -> Floats:
    result: Floats = np.clip((_UNKNOWN - strangeness) / (_UNKNOWN - _FAMILIAR), 0, 1)
    return result


class Judge:
    def __init__(self, graphs: Mapping[str, bytes], name: str, codes: Sequence[int], activities: int) -> None:
        if (len(codes) > 1 and name not in graphs) or max(codes, default=0) >= activities:
            raise mismatch(name)
        self._name, self._codes, self._activities = name, list(codes), activities
        self._network = Graph(graphs[name]) if len(codes) > 1 else None
        self._distance = Graph(graphs[distance_graph(name)]) if distance_graph(name) in graphs else None

    def __call__(self, rows: Floats) -> Verdict:
        return Verdict(self.probabilities(rows), self.strangeness(rows))

    def probabilities(self, rows: Floats) -> Floats:
        probabilities = np.zeros((self._activities, len(rows)), np.float32)
        if len(rows):
            probabilities[self._codes] = self._ask(self._network, rows, len(self._codes)) if self._network else 1
        return np.fmin(np.fmax(probabilities, 0), 1)

    def strangeness(self, rows: Floats) -> Floats:
        if not (len(rows) and self._distance):
            return np.full(len(rows), 0 if self._codes else UTTERLY_STRANGE, np.float32)
        logs: Floats = np.log(np.maximum(self._ask(self._distance, rows, 1)[0], 1))
        return np.fmin(logs, UTTERLY_STRANGE)

    def _ask(self, graph: Graph, rows: Floats, columns: int) -> Floats:
        answer = graph(rows)
        if np.shape(answer) != (len(rows), columns):
            raise mismatch(self._name)
        return answer.T
