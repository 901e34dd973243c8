"""Training that selects features first and leaves the classifier to the user."""

from collections.abc import Sequence
from typing import Any, ClassVar

from tui_actrec.engine.training.classifiers import HIDDEN_UNITS, fitted
from tui_actrec.engine.training.examples import Examples
from tui_actrec.engine.training.experts import ExpertTrainer
from tui_actrec.engine.training.selection import SELECTIONS

_MOST_FOR_SELECTION = 300  # examples of each activity
_MOST_TO_COMPARE_WITH = 600  # they are stored in the model, and each costs time for every second classified


class SelectingTrainer(ExpertTrainer):
    THRESHOLD = 0.0  # the published methods always answer
    CLASSIFIER: ClassVar[str]
    SELECTION: ClassVar[str]
    PROJECT: ClassVar[bool]

    @property
    def _classifier(self) -> str:
        return self.settings.classifier or self.CLASSIFIER

    @property
    def _selection(self) -> str:
        return self.settings.selection or self.SELECTION

    def stored_parameters(self) -> dict[str, Any]:
        size = {"hidden_units": self.settings.hidden_units or HIDDEN_UNITS} if self._classifier == "mlp" else {}
        return {"classifier": self._classifier, "selection": self._selection, **size, "seed": self.settings.seed}

    def fit(self, kind: str, examples: Examples) -> tuple[Sequence[int], Any]:
        few = examples.thinned(_MOST_FOR_SELECTION)
        columns = sorted(SELECTIONS[self._selection](few.features, few.labels))
        if self._classifier in ("knn", "svm"):
            examples = examples.thinned(_MOST_TO_COMPARE_WITH)
        features = examples.features[:, columns]
        return columns, fitted(self._classifier, features, examples.labels, self.settings, self.PROJECT)
