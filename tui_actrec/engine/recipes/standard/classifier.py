"""From the sensors' evidence to one answer a second."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from tui_actrec.engine.recipes.standard.evidence import Evidence, Witness
from tui_actrec.engine.recipes.standard.frames import MINUTE_S
from tui_actrec.engine.recipes.standard.parameters import parameters_of
from tui_actrec.engine.recipes.standard.smoothing import posteriors
from tui_actrec.engine.recipes.standard.survey import Memory
from tui_actrec.values.model import Model
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.timeline import NO_ANSWER, Classification, Prediction


class Classifier:
    def __init__(self, model: Model) -> None:
        parameters = parameters_of(model)
        self._witnesses = {position: Witness(model, parameters, position) for position in model.positions}
        self._memories: WeakKeyDictionary[Sensor, Memory] = WeakKeyDictionary()

    def classify(self, sensors: Sequence[Sensor], start: int, end: int) -> Classification:
        first, last = start // MINUTE_S - 1, -(-end // MINUTE_S) + 1
        evidence = {
            sensor.position: self._witnesses[sensor.position].evidence(
                sensor, first, last, self._memories.setdefault(sensor, Memory()) if end - start == 1 else Memory()
            )
            for sensor in sensors
        }
        own = {position: _decide([each], start, end) for position, each in evidence.items()}
        combined = _decide(list(evidence.values()), start, end) if len(own) > 1 else own[sensors[0].position]
        return Classification(combined, own)


def _decide(evidence: Sequence[Evidence], start: int, end: int) -> Prediction:
    likelihoods = np.prod([np.sqrt(each.probabilities + 0.01) for each in evidence], axis=0)
    smooth = posteriors(likelihoods, np.full(likelihoods.shape[1], 0.01, np.float32))
    rows = slice(start % MINUTE_S, start % MINUTE_S + end - start)
    present = np.any([each.present for each in evidence], axis=0)[MINUTE_S:][rows]
    best = np.where(present, smooth.argmax(axis=0)[rows], NO_ANSWER).astype(np.int16)
    return Prediction(start, best, smooth.max(axis=0)[rows] * present)
