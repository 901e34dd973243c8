"""Simulated people, and models that several tests share."""

from functools import cache

import numpy as np
from scipy.spatial.transform import Rotation

from tui_actrec.basics.progress import Progress
from tui_actrec.engine.recipes import RECIPES
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.signal.simulation import consecutive, simulate
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.model import LabelledSubject
from tui_actrec.values.recording import Recording
from tui_actrec.values.settings import TrainingSettings
from tui_actrec.values.timeline import Timeline

RECIPE = RECIPES["standard"]
MIDNIGHT = 1_740_960_000
START = MIDNIGHT + 9 * 3600
COURSE = (
    ("standing", 30), ("walking", 50), ("sitting", 30), ("lying", 30), ("standing", 20), ("stairs_up", 30),
    ("stairs_down", 30), ("walking", 30), ("sitting", 30),
)  # fmt: skip


def person(bouts=COURSE, positions=("hip",), seed=0, start=START, rate_hz=20.0):
    spans = consecutive(start, bouts)
    sensors = [ArraySensor(position, simulate(spans, position, rate_hz, seed)) for position in positions]
    return LabelledSubject(f"S{seed}", sensors, spans)


def trainer(people, progress=None, starter=None, catalogue=None, **settings):
    return RECIPE.trainer(
        people, catalogue or Catalogue(), TrainingSettings(**settings), progress or Progress(), starter
    )


@cache
def course_model():
    return trainer([person(positions=("hip", "tibia"))]).personal("S0")


def turned(recording, seed):
    return Recording(recording.times, Rotation.random(random_state=seed).apply(recording.accel).astype(np.float32))


def classified(model, sensors, spans):
    return RECIPE.classifier(model).classify(sensors, int(spans[0].start), int(spans[-1].end))


def names(model, prediction):
    worn, activities = np.ones(len(prediction.best), bool), tuple(activity.id for activity in model.activities)
    timeline = Timeline.decide(prediction, activities, model.threshold, worn, worn)
    return np.array(timeline.names)[timeline.codes]


def truth(spans):
    return np.repeat([span.activity for span in spans], [round(span.length) for span in spans])


def accuracy(model, sensors, spans):
    return np.mean(names(model, classified(model, sensors, spans).combined) == truth(spans))
