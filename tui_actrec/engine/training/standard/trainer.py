"""Models for a study's subjects, which share the work on each position."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import msgspec

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.recipes import recipe_named
from tui_actrec.engine.recipes.standard.movement import RATE_HZ
from tui_actrec.engine.recipes.standard.parameters import WINDOW_RANGE_S, Parameters, PositionParameters
from tui_actrec.engine.recipes.standard.transfers import PELVIS
from tui_actrec.engine.training.standard.examples import Examples, collect
from tui_actrec.engine.training.standard.position import Effort, Options, PositionTrainer
from tui_actrec.engine.training.standard.rehearsal import Knowledge
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.model import LabelledSubject, Model, TrainingSource
from tui_actrec.values.positions import in_reference_order, position_name
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.settings import TrainingSettings

WINDOW_S = 3.0
_USUAL_EFFORT = Effort()
_FEW_PEOPLE, _LEAST_SECONDS = 12, 30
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
        effort: Effort = _USUAL_EFFORT,
    ) -> None:
        window_s = settings.window_s or WINDOW_S
        if not WINDOW_RANGE_S[0] <= window_s <= WINDOW_RANGE_S[1]:
            message = _("The recipe standard needs a window of {low} to {high} seconds. Change the training settings.")
            raise ActrecError(message.format(low=WINDOW_RANGE_S[0], high=WINDOW_RANGE_S[1]))
        labelled = {span.activity for subject in subjects for span in subject.spans}
        self._starter = starter if starter and starter.recipe_version == recipe_named("standard").version else None
        if self._starter and (window_s != WINDOW_S or settings.hidden_units):
            self._starter = None
            progress.warn(
                _("With a window or a number of hidden units of your own, a model cannot build on the starter.")
            )
        wanted = labelled | {activity.id for activity in (self._starter.activities if self._starter else ())}
        listed = [activity.id for activity in catalogue if activity.id in wanted]
        effort = replace(effort, hidden_units=settings.hidden_units or effort.hidden_units)
        self._options = Options(
            [*listed, *sorted(labelled - {*listed})], round(window_s * RATE_HZ), effort, settings.seed
        )
        self._subjects, self._catalogue, self._progress = subjects, catalogue, progress
        self._positions: dict[str, PositionTrainer | None] = {}
        self._from_starter: set[str] = set()

    def personal(self, subject: str) -> Model:
        person = [each.id for each in self._subjects].index(subject)
        return self._model((sensor.position for sensor in self._subjects[person].sensors), person)

    def cohort(self) -> Model:
        return self._model((sensor.position for subject in self._subjects for sensor in subject.sensors), None)

    def _position(self, position: str) -> PositionTrainer | None:
        """None if nobody has labels there."""
        if position not in self._positions:
            options = self._options
            most = max(options.effort.seconds // max(len(self._subjects), _FEW_PEOPLE), _LEAST_SECONDS)
            pieces: list[tuple[Sensor, Examples]] = []
            for person, subject in enumerate(self._subjects):
                self._progress.check()
                for sensor in (each for each in subject.sensors if each.position == position):
                    pieces += collect(person, sensor, subject.spans, options.names, options.window_samples, most)
            self._positions[position] = self._trained(position, pieces) if pieces else None
        return self._positions[position]

    def _trained(self, position: str, pieces: Sequence[tuple[Sensor, Examples]]) -> PositionTrainer:
        site = "back" if position in PELVIS else position
        if self._starter and site in self._starter.positions:
            base = Knowledge.of(self._starter, site, self._options.names)
            # What the starter knows holds only in the body's axes, and those come from walking.
            if (
                base.is_of_use
                and (trainer := PositionTrainer(pieces, self._options, base, self._progress)).sees_walking
            ):
                self._from_starter.add(position)
                return trainer
        return PositionTrainer(pieces, self._options, None, self._progress)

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
            from_starter=bool(self._from_starter & set(trainers)),
            trained_on=tuple(TrainingSource(self._subjects[each].id, {}, "") for each in people),
        )


def _recoded(parameters: PositionParameters, learnt: list[int]) -> PositionParameters:
    """For a model that lists only the activities it has learnt."""
    still, moving, walking, stairs = (
        tuple(map(learnt.index, codes))
        for codes in (parameters.still, parameters.moving, parameters.walking, parameters.stairs)
    )
    return replace(parameters, still=still, moving=moving, walking=walking, stairs=stairs)
