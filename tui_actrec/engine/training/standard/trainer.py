"""Models for a study's subjects, which share the work on each position."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import msgspec

from tui_actrec.engine.recipes import recipe_named
from tui_actrec.engine.recipes.standard.movement import RATE_HZ
from tui_actrec.engine.recipes.standard.parameters import WINDOW_RANGE_S, Parameters, PositionParameters
from tui_actrec.engine.training.standard.examples import Examples, collect
from tui_actrec.engine.training.standard.position import Options, PositionTrainer
from tui_actrec.errors import ActrecError
from tui_actrec.i18n import _
from tui_actrec.progress import Progress
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.model import LabelledSubject, Model, TrainingSource
from tui_actrec.values.positions import in_reference_order, position_name
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.settings import TrainingSettings

WINDOW_S, HIDDEN_UNITS = 3.0, 64
THRESHOLD = 0.35
MIN_RATE_HZ = 12.0  # a logger set to 12.5 Hz may run a little slow


class Trainer:
    def __init__(
        self,
        subjects: Sequence[LabelledSubject],
        catalogue: Catalogue,
        settings: TrainingSettings,
        progress: Progress,
        starter: Model | None = None,
    ) -> None:
        window_s = settings.window_s or WINDOW_S
        if not WINDOW_RANGE_S[0] <= window_s <= WINDOW_RANGE_S[1]:
            message = _("The recipe standard needs a window of {low} to {high} seconds. Change the training settings.")
            raise ActrecError(message.format(low=WINDOW_RANGE_S[0], high=WINDOW_RANGE_S[1]))
        labelled = {span.activity for subject in subjects for span in subject.spans}
        listed = [activity.id for activity in catalogue if activity.id in labelled]
        names, units = [*listed, *sorted(labelled - {*listed})], settings.hidden_units or HIDDEN_UNITS
        self._options = Options(names, round(window_s * RATE_HZ), units, settings.seed)
        self._subjects, self._catalogue, self._progress = subjects, catalogue, progress
        self._positions: dict[str, PositionTrainer | None] = {}

    def personal(self, subject: str) -> Model:
        person = [each.id for each in self._subjects].index(subject)
        return self._model((sensor.position for sensor in self._subjects[person].sensors), person)

    def cohort(self) -> Model:
        return self._model((sensor.position for subject in self._subjects for sensor in subject.sensors), None)

    def _position(self, position: str) -> PositionTrainer | None:
        """None if nobody has labels there."""
        if position not in self._positions:
            options = self._options
            pieces: list[tuple[Sensor, Examples]] = []
            for person, subject in enumerate(self._subjects):
                self._progress.check()
                for sensor in (each for each in subject.sensors if each.position == position):
                    people = len(self._subjects)
                    pieces += collect(person, sensor, subject.spans, options.names, options.window_samples, people)
            self._positions[position] = PositionTrainer(pieces, options, self._progress) if pieces else None
        return self._positions[position]

    def _model(self, positions: Iterable[str], person: int | None) -> Model:
        trainers = {each: trainer for each in in_reference_order(positions) if (trainer := self._position(each))}
        people = sorted({each for trainer in trainers.values() for each in trainer.people})
        if not people or (person is not None and person not in people):
            raise ActrecError(_("No label lies on enough signal to learn from. Label a few seconds of each activity."))
        parameters: dict[str, PositionParameters] = {}
        graphs: dict[str, bytes] = {}
        for position, trainer in trainers.items():
            parameters[position], own = trainer.for_everybody() if person is None else trainer.for_person(person)
            graphs |= {f"{position}/{name}": graph for name, graph in own.items()}
            if not parameters[position].walking:
                message = _(
                    "No walking is labelled for {position}, so the model needs that sensor to be worn the same way "
                    "round every time. Label some walking to lift this."
                )
                self._progress.warn(message.format(position=position_name(position)))
        learnt = sorted({code for each in parameters.values() for code in each.still + each.moving})
        stored = Parameters(self._options.window_samples, {p: _recoded(each, learnt) for p, each in parameters.items()})
        return Model(
            recipe="standard",
            recipe_version=recipe_named("standard").version,
            activities=tuple(self._catalogue[self._options.names[code]] for code in learnt),
            positions=tuple(trainers),
            threshold=THRESHOLD,
            min_rate_hz=MIN_RATE_HZ,
            parameters=msgspec.json.decode(msgspec.json.encode(stored)),
            graphs=graphs,
            trained_on=tuple(TrainingSource(self._subjects[each].id, {}, "") for each in people),
        )


def _recoded(parameters: PositionParameters, learnt: list[int]) -> PositionParameters:
    """For a model that lists only the activities it has learnt."""
    still, moving, walking = (
        tuple(map(learnt.index, codes)) for codes in (parameters.still, parameters.moving, parameters.walking)
    )
    return replace(parameters, still=still, moving=moving, walking=walking)
