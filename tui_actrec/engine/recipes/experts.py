"""What the published recipes store: for each position and kind of signal, one classifier, called an expert."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, TypeVar

import msgspec
import numpy as np

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.engine.recipes.onnx_runner import Graph
from tui_actrec.values.arrays import Floats, Ints
from tui_actrec.values.model import Model

T = TypeVar("T")

MIN_RATE_HZ = 9.5  # a logger set to 10 Hz may run a little slow
WINDOW_RANGE_S, OVERLAP_RANGE = (1.0, 60.0), (0.0, 0.9)
WindowSeconds = Annotated[float, msgspec.Meta(ge=WINDOW_RANGE_S[0], le=WINDOW_RANGE_S[1])]
Overlap = Annotated[float, msgspec.Meta(ge=OVERLAP_RANGE[0], le=OVERLAP_RANGE[1])]
_ROWS_AT_ONCE = 256  # nearest neighbours need memory for rows times examples


@dataclass(frozen=True)
class Expert:
    position: str
    kind: str
    features: tuple[str, ...]  # the graph's input columns
    activities: tuple[str, ...]  # its output columns; with only one there is no graph

    @property
    def graph(self) -> str:
        return f"{self.position}/{self.kind}"


@dataclass(frozen=True)
class _Stored:
    experts: tuple[Expert, ...]


def parameters_of(model: Model, kind: type[T]) -> T:
    """A model's parameters as a dataclass, whose annotations give their limits."""
    try:
        return msgspec.convert(model.parameters, kind)
    except msgspec.ValidationError as error:
        raise _impossible(str(error)) from None


def _impossible(cause: str) -> ActrecError:
    message = _("The model is damaged: its parameters are impossible ({cause}). Copy it again, or train a new one.")
    return ActrecError(message.format(cause=cause))


class Experts:
    """A model's experts, checked against the recipe's features and kinds."""

    def __init__(self, model: Model, features: Sequence[str], kinds: Sequence[str]) -> None:
        self._activities = [activity.id for activity in model.activities]
        self._features, self._kinds = features, kinds
        self._experts = parameters_of(model, _Stored).experts
        if {expert.position for expert in self._experts} != set(model.positions):
            raise _impossible(", ".join(model.positions))
        for expert in self._experts:
            known = {*expert.features} <= {*features} and {*expert.activities} <= {*self._activities}
            answers = len(expert.activities) == 1 or (expert.activities and expert.graph in model.graphs)
            if not (known and answers and expert.kind in kinds):
                raise _impossible(expert.graph)
        self._graphs = {name: Graph(content) for name, content in model.graphs.items()}

    def probabilities(self, position: str, features: Floats, kinds: Ints) -> Floats:
        """(rows, activities). A row is all zeros if training never saw its kind of signal."""
        result = np.zeros((len(features), len(self._activities)), np.float32)
        for expert in self._experts:
            if expert.position == position:
                rows = np.flatnonzero(kinds == self._kinds.index(expert.kind))
                columns = [self._activities.index(name) for name in expert.activities]
                for first in range(0, len(rows), _ROWS_AT_ONCE):
                    some = rows[first : first + _ROWS_AT_ONCE]
                    result[some[:, None], columns] = self._ask(expert, features[some])
        return result

    def _ask(self, expert: Expert, features: Floats) -> Floats:
        if len(expert.activities) == 1:
            return np.ones((len(features), 1))
        answer = self._graphs[expert.graph](features[:, [self._features.index(name) for name in expert.features]])
        if np.shape(answer) != (len(features), len(expert.activities)):
            raise _impossible(expert.graph)
        return np.nan_to_num(answer, posinf=0.0).clip(0, 1)
