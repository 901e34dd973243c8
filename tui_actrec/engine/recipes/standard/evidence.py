"""What one sensor says about each second, before smoothing."""

from dataclasses import dataclass, replace

import numpy as np

from tui_actrec.engine.calibration import DAY_S
from tui_actrec.engine.onnx_runner import Graph
from tui_actrec.engine.recipes.standard.frames import MINUTE_S, frames_at
from tui_actrec.engine.recipes.standard.parameters import Parameters
from tui_actrec.engine.recipes.standard.posture import moving_features, still_features
from tui_actrec.engine.recipes.standard.survey import Memory, Surveyor
from tui_actrec.values.arrays import Floats, Mask
from tui_actrec.values.model import Model
from tui_actrec.values.sensor import Sensor


@dataclass(frozen=True, eq=False)
class Evidence:
    present: Mask
    probabilities: Floats  # (activities, n); all alike where the sensor has nothing to say
    strangeness: Floats
    still: Mask


class Witness:
    """A model's networks for one position."""

    def __init__(self, model: Model, parameters: Parameters, position: str) -> None:
        self._parameters, self._activities = parameters.positions[position], len(model.activities)
        self._graphs = {
            part: Graph(model.graphs[name])
            for part in ("still", "shape", "moving")
            if (name := f"{position}/{part}") in model.graphs
        }
        self._surveyor = Surveyor(self._parameters, parameters.window_samples, self._judge)

    def _judge(self, shapes: Floats) -> tuple[Floats, Floats]:
        return self._graphs["shape"](shapes), np.zeros(len(shapes), np.float32)

    def evidence(self, sensor: Sensor, first: int, last: int, memory: Memory) -> Evidence:
        """For the minutes in [first, last)."""
        own, start = self._parameters, first * MINUTE_S
        seen, sightings = self._surveyor.look(sensor, first, last)
        walks = self._surveyor.walks_around(sensor, first, last, sightings, memory)
        frames = frames_at(sensor, np.arange(first, last), walks, np.array(own.usual_axes, np.float32))
        probabilities = np.zeros((self._activities, len(seen.still)), np.float32)
        strangeness, present = np.zeros(len(seen.still), np.float32), seen.still.copy()
        rows = np.flatnonzero(seen.still)
        if own.still_classes and len(rows):
            features = still_features(seen.gravity.T[rows], seen.unrest.T[rows], frames.axes[rows // MINUTE_S])
            probabilities[np.ix_(own.still_classes, rows)] = self._graphs["still"](features).T
        for sighting in sightings:
            rows = sighting.seconds - start
            framed = self._graphs["moving"](moving_features(sighting.movement, frames.axes[rows // MINUTE_S]))
            probabilities[np.ix_(own.moving_classes, rows)] = framed.T
            strangeness[rows], present[rows] = sighting.strangeness, True
        return Evidence(present, probabilities, strangeness, seen.still)
