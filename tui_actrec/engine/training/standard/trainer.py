"""Models for a study's subjects, which share the work on each position."""

from collections.abc import Sequence

import msgspec

from tui_actrec.engine.recipes import recipe_named
from tui_actrec.engine.recipes.standard.movement import RATE_HZ
from tui_actrec.engine.recipes.standard.parameters import Parameters
from tui_actrec.engine.training.standard.examples import Examples, collect
from tui_actrec.engine.training.standard.position import PositionTrainer
from tui_actrec.progress import Progress
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.model import LabelledSubject, Model
from tui_actrec.values.positions import in_reference_order
from tui_actrec.values.settings import TrainingSettings


class Trainer:
    def __init__(
        self, subjects: Sequence[LabelledSubject], catalogue: Catalogue, settings: TrainingSettings, progress: Progress
    ) -> None:
        self._subjects, self._catalogue, self._settings = subjects, catalogue, settings
        labelled = {span.activity for subject in subjects for span in subject.spans}
        self._names = [each.id for each in catalogue if each.id in labelled] + sorted(
            n for n in labelled if n not in catalogue
        )
        self._samples = round((settings.window_s or 3) * RATE_HZ)
        self._positions: dict[str, PositionTrainer] = {}

    def personal(self, subject: str) -> Model:
        person = [each.id for each in self._subjects].index(subject)
        return self._model([sensor.position for sensor in self._subjects[person].sensors], person)

    def cohort(self) -> Model:
        return self._model([sensor.position for subject in self._subjects for sensor in subject.sensors], None)

    def _position(self, position: str) -> PositionTrainer:
        if position not in self._positions:
            sensors = {
                i: s for i, subject in enumerate(self._subjects) for s in subject.sensors if s.position == position
            }
            examples = Examples.joined(
                [
                    part
                    for i, s in sensors.items()
                    for part in collect(i, s, self._subjects[i].spans, self._names, self._samples)
                ]
            )
            sensors = {i: s for i, s in sensors.items() if i in examples.person}
            self._positions[position] = PositionTrainer(
                examples, sensors, self._names, self._samples, self._settings.hidden_units or 64, self._settings.seed
            )
        return self._positions[position]

    def _model(self, positions: Sequence[str], person: int | None) -> Model:
        results = {position: self._position(position).result(person) for position in in_reference_order(positions)}
        parameters = Parameters(self._samples, {position: result[0] for position, result in results.items()})
        graphs = {
            f"{position}/{part}": graph for position, result in results.items() for part, graph in result[1].items()
        }
        activities = tuple(self._catalogue[name] for name in self._names)
        return Model(
            "standard",
            recipe_named("standard").version,
            activities,
            tuple(results),
            0.4,
            12.0,
            msgspec.json.decode(msgspec.json.encode(parameters)),
            graphs,
        )
