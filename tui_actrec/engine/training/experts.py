"""The training that the published recipes share: gather examples, then fit an expert per position and kind."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

import msgspec
import numpy as np
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_limits

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.recipes import RECIPES
from tui_actrec.engine.recipes.experts import MIN_RATE_HZ, Expert
from tui_actrec.engine.training import ranking
from tui_actrec.engine.training.classifiers import HIDDEN_UNITS, exported, fitted
from tui_actrec.engine.training.examples import Examples
from tui_actrec.engine.training.selection import SELECTIONS
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.intervals import blocks, shared
from tui_actrec.values.model import LabelledSubject, Model, RankedFeature
from tui_actrec.values.positions import in_reference_order
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.settings import TrainingSettings
from tui_actrec.values.span import Span

_BLOCK_S = 600
_MOST_PER_ACTIVITY = 1500


class ExpertTrainer(ABC):
    RECIPE: ClassVar[str]
    FEATURES: ClassVar[tuple[str, ...]]
    KINDS: ClassVar[tuple[str, ...]]
    THRESHOLD: ClassVar[float]

    def __init__(
        self, subjects: Sequence[LabelledSubject], catalogue: Catalogue, settings: TrainingSettings, progress: Progress
    ) -> None:
        self.settings = settings
        self._subjects, self._catalogue, self._progress = subjects, catalogue, progress

    @property
    def overlap(self) -> float:
        return 0.5 if self.settings.overlap is None else self.settings.overlap

    @abstractmethod
    def examples(self, sensor: Sensor, spans: Sequence[Span], start: int, end: int) -> Examples | None:
        """Those of [start, end), labelled with the index of their span."""

    @abstractmethod
    def fit(self, kind: str, examples: Examples) -> tuple[Sequence[int], Any]:
        """The columns to use, and a pipeline fitted to them. The labels count from 0 to at least 1."""

    @abstractmethod
    def stored_parameters(self) -> dict[str, Any]: ...

    def personal(self, subject: str) -> Model:
        return self._model([each for each in self._subjects if each.id == subject])

    def cohort(self) -> Model:
        return self._model(self._subjects)

    def _model(self, subjects: Sequence[LabelledSubject]) -> Model:
        labelled = {span.activity for subject in subjects for span in subject.spans}
        names = [activity.id for activity in self._catalogue if activity.id in labelled]
        names += sorted(labelled - {*names})
        by_position = self._gathered(subjects, names)
        seen = sorted({label for examples in by_position.values() for label in examples.labels.tolist()})
        if len(seen) < 2:
            raise ActrecError(_("The labels are too short to train on. Label at least two activities, 30 s of each."))
        experts, ranked, graphs = [], [], dict[str, bytes]()
        for position, examples in by_position.items():
            own = [self._expert(position, kind, examples, names) for kind in np.unique(examples.kinds).tolist()]
            experts += [expert for expert, _graph in own]
            graphs |= {expert.graph: graph for expert, graph in own if graph}
            ranked += self._ranking(position, examples, {name for expert, _graph in own for name in expert.features})
        return Model(
            self.RECIPE,
            RECIPES[self.RECIPE].version,
            tuple(self._catalogue[names[label]] for label in seen),
            tuple(by_position),
            self.THRESHOLD,
            MIN_RATE_HZ,
            msgspec.json.decode(msgspec.json.encode(self.stored_parameters() | {"experts": experts})),
            graphs,
            tuple(ranked),
        )

    def _gathered(self, subjects: Sequence[LabelledSubject], names: list[str]) -> dict[str, Examples]:
        found: dict[str, list[Examples]] = {}
        for subject in subjects:
            spans = sorted(subject.spans)
            labels = np.array([names.index(span.activity) for span in spans])
            for sensor in subject.sensors:
                for start, end in blocks(shared(((s.start, s.end) for s in spans), sensor.stretches), _BLOCK_S):
                    self._progress.check()
                    if part := self.examples(sensor, spans, start, end):
                        rows = part.features.astype(np.float32).astype(np.float64)  # as the graph will get them
                        part = replace(part, features=rows, labels=labels[part.labels])
                        found.setdefault(sensor.position, []).append(part)
        return {name: Examples.joined(found[name]).thinned(_MOST_PER_ACTIVITY) for name in in_reference_order(found)}

    def _expert(self, position: str, kind: int, examples: Examples, names: list[str]) -> tuple[Expert, bytes]:
        self._progress.check()
        own = examples.take(examples.kinds == kind)
        present, labels = np.unique(own.labels, return_inverse=True)
        expert = Expert(position, self.KINDS[kind], (), tuple(names[label] for label in present))
        if len(present) == 1:
            return expert, b""
        # One thread adds in the same order on every machine. A fit that stops at its step limit is good enough.
        with threadpool_limits(1), warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            columns, estimator = self.fit(expert.kind, replace(own, labels=labels))
        used = tuple(self.FEATURES[column] for column in columns)
        return replace(expert, features=used), exported(estimator)

    def _ranking(self, position: str, examples: Examples, used: set[str]) -> list[RankedFeature]:
        gains = ranking.gains(ranking.binned(examples.features, examples.labels), examples.labels)
        ranked = (
            RankedFeature(name, position, round(gain, 4), round(ratio, 4), name in used)
            for name, (gain, ratio) in zip(self.FEATURES, gains, strict=True)
        )
        return sorted(ranked, key=lambda feature: -feature.information_gain)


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
