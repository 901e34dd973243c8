"""Simulated sensors in memory, and models trained on them."""

from functools import cache

from tests.support.studies import COURSE, START
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.recipes import RECIPES
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.signal.simulation import consecutive, simulate
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.model import LabelledSubject
from tui_actrec.values.settings import TrainingSettings

PUBLISHED = ("moveit", "periodic", "screened")
SPANS = consecutive(START, COURSE)
FIRST, LAST = int(START), int(SPANS[-1].end)


@cache
def sensor_at(position):
    return ArraySensor(position, simulate(SPANS, position))


def train(recipe, sensors, spans=SPANS, **settings):
    subjects = [LabelledSubject("S01", sensors, spans)]
    return RECIPES[recipe].trainer(subjects, Catalogue(), TrainingSettings(**settings), Progress()).personal("S01")


@cache
def model_of(recipe):
    return train(recipe, [sensor_at("hip"), sensor_at("tibia")])


def classify(model, sensors, start=FIRST, end=LAST):
    return RECIPES[model.recipe].classifier(model).classify(sensors, start, end)
