"""The recipe `posture`: rules for thigh and tibia. Its model holds no more than what the user marked."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import msgspec
import numpy as np

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.gait import postures
from tui_actrec.engine.gait.mounting import Pair, mountings
from tui_actrec.engine.gait.postures import FIRST_THRESHOLD_G, LOWEST_THRESHOLD_G, POSTURES
from tui_actrec.engine.recipes.experts import MIN_RATE_HZ, parameters_of
from tui_actrec.engine.signal.calibration import DAY_S
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.arrays import Floats
from tui_actrec.values.intervals import blocks, clipped
from tui_actrec.values.model import LabelledSubject, Model
from tui_actrec.values.positions import position_name
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.settings import TrainingSettings
from tui_actrec.values.span import Span
from tui_actrec.values.timeline import NO_ANSWER, Classification, Prediction

_THRESHOLD = 0.3  # any majority passes
_DOUBTFUL = 0.25  # the certainty where the sensors may sit otherwise than they were last seen to
_BLOCK_S = 3600
_LONGEST_MARK_S = 600
_SAME_SIGNAL_G = 0.05
_Instant = Annotated[int, msgspec.Meta(ge=-(10**11), le=10**11)]


@dataclass(frozen=True)
class _Mark:
    activity: Literal["standing", "walking"]
    start: _Instant
    end: _Instant
    # The mean acceleration at thigh and tibia. A model may be used on somebody else, to whom the mark does not apply.
    mean_g: tuple[float, float, float, float, float, float]


@dataclass(frozen=True)
class _Parameters:
    marks: tuple[_Mark, ...] = ()
    first_threshold_g: Annotated[float, msgspec.Meta(ge=LOWEST_THRESHOLD_G, le=FIRST_THRESHOLD_G)] = FIRST_THRESHOLD_G


class Classifier:
    def __init__(self, model: Model) -> None:
        self._parameters = parameters_of(model, _Parameters)
        if tuple(activity.id for activity in model.activities) != POSTURES:
            raise ActrecError(_("The model is damaged: its activities are not those of the recipe posture."))

    def classify(self, sensors: Sequence[Sensor], start: int, end: int) -> Classification:
        """There is no answer unless both sensors are worn, and so none from either alone."""
        result = Prediction.blank(start, end)
        if pair := Pair.among(sensors):
            for first, last in blocks(pair.together(start, end), DAY_S):
                day = self._day(pair, first - first % DAY_S)
                rows, own = slice(first - start, last - start), slice(first - day.start, last - day.start)
                result.best[rows], result.certainty[rows] = day.best[own], day.certainty[own]
        return Classification(result, {})

    def _day(self, pair: Pair, day: int) -> Prediction:
        """Always a whole UTC day, because the threshold for walking depends on what came before."""
        posture, certainty, area = np.full(DAY_S, postures.UNDEFINED), np.zeros(DAY_S, np.float32), np.zeros(DAY_S)
        for mounting in mountings(pair, day, list(self._own_marks(pair, day))):
            axes = postures.leg_axes(pair, mounting)
            for first, last in blocks(
                pair.together(max(mounting.start, day), min(mounting.end, day + DAY_S)), _BLOCK_S
            ):
                tilts, rows = postures.tilts(pair, axes, first, last), slice(first - day, last - day)
                seconds = np.arange(first, last)
                sure = (seconds >= mounting.sure[0]) & (seconds < mounting.sure[1])
                posture[rows], area[rows] = tilts.posture, tilts.area_g
                certainty[rows] = tilts.majority * np.where(sure, 1, _DOUBTFUL)
        upright = posture == postures.STANDING
        posture[postures.walking_seconds(upright, area, self._parameters.first_threshold_g)] = postures.WALKING
        answered = (posture != postures.UNDEFINED) & (certainty > 0)
        return Prediction(day, np.where(answered, posture, NO_ANSWER), certainty * answered)

    def _own_marks(self, pair: Pair, day: int) -> Iterator[Span]:
        for mark in self._parameters.marks:
            near = day - DAY_S <= mark.start < mark.end <= min(day + 2 * DAY_S, mark.start + _LONGEST_MARK_S)
            if near and np.abs(_mean_g(pair, mark.start, mark.end) - mark.mean_g).max() < _SAME_SIGNAL_G:
                yield Span(mark.start, mark.end, mark.activity)


class Trainer:
    def __init__(
        self, subjects: Sequence[LabelledSubject], catalogue: Catalogue, settings: TrainingSettings, progress: Progress
    ) -> None:
        self._subjects = {subject.id: subject for subject in subjects}
        self._catalogue, self._progress = catalogue, progress

    def personal(self, subject: str) -> Model:
        pair = _pair_of(self._subjects[subject])
        marks = tuple(_marks(pair, self._subjects[subject].spans))
        spans = [Span(mark.start, mark.end, mark.activity) for mark in marks]
        for first, _last in blocks(pair.together(), DAY_S):
            self._progress.check()
            if mountings(pair, first - first % DAY_S, spans):
                break
        else:
            message = _(
                "{subject}: no walking was found while both sensors were worn, so it is unknown how they sit. "
                "Label ten seconds or more of walking and of standing, and check that the clocks are synchronised."
            )
            raise ActrecError(message.format(subject=subject))
        areas = [postures.mean_area_g(pair, mark.start, mark.end) for mark in marks if mark.activity == "walking"]
        threshold = min([FIRST_THRESHOLD_G, *(round(area / 2, 2) for area in areas)])
        return self._model(_Parameters(marks, max(threshold, LOWEST_THRESHOLD_G)), pair.tibia.position)

    def cohort(self) -> Model:
        return self._model(_Parameters(), "tibia")

    def _model(self, parameters: _Parameters, lower: str) -> Model:
        activities = tuple(self._catalogue[name] for name in POSTURES)
        stored = msgspec.json.decode(msgspec.json.encode(parameters))
        return Model("posture", 1, activities, ("thigh", lower), _THRESHOLD, MIN_RATE_HZ, stored)


def _pair_of(subject: LabelledSubject) -> Pair:
    pair = Pair.among(subject.sensors)
    if pair is None:
        message = _(
            "{subject}: the recipe posture needs sensors on thigh and tibia, but they are at: {positions}. "
            "Import the missing one, or choose another recipe."
        )
        positions = ", ".join(position_name(sensor.position) for sensor in subject.sensors)
        raise ActrecError(message.format(subject=subject.id, positions=positions))
    if min(sensor.rate_hz for sensor in pair) < MIN_RATE_HZ:
        message = _("{subject}: the recipe posture needs recordings at 10 Hz or more.")
        raise ActrecError(message.format(subject=subject.id))
    return pair


def _marks(pair: Pair, spans: Sequence[Span]) -> Iterator[_Mark]:
    together = pair.together()
    for span in sorted(spans):
        if span.activity in ("standing", "walking", "walking_slow"):
            for first, last in clipped(together, span.start, span.end):
                start, end = math.ceil(first), math.floor(min(last, first + _LONGEST_MARK_S))
                if end > start and np.isfinite(mean := _mean_g(pair, start, end)).all():
                    activity: Literal["standing", "walking"] = "standing" if span.activity == "standing" else "walking"
                    yield _Mark(activity, start, end, tuple(mean.round(3).tolist()))


def _mean_g(pair: Pair, start: int, end: int) -> Floats:
    """NaN without data."""
    parts = (sensor.read(start, end).accel for sensor in pair)
    return np.concatenate([part.mean(axis=0, dtype=float) if len(part) else np.full(3, np.nan) for part in parts])
