"""Wear detection on the public recordings, for the tests and the benchmark."""

import csv

import numpy as np

from tests.gait.public import load
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.wear.rules import find_episodes
from tui_actrec.values.recording import Recording
from tui_actrec.values.settings import WearSettings


def sensors_of(person):
    return [
        ArraySensor(folder.name, Recording.joined(sorted(map(load, folder.iterdir()), key=lambda run: run.times[0])))
        for folder in sorted(person.iterdir())
    ]


def flagged(sensors):
    return [(episode.start, episode.end) for episode in find_episodes(sensors, WearSettings())]


def lying_flat(data):
    """(subject, start, end) of the stretches in which Lendt's loggers lay flat outside the sessions."""
    with (data / "lendt/nonwear_inferred.csv").open() as file:
        return [
            (row["subject"], *np.array([row["start"], row["end"]], "datetime64[s]").astype(float).tolist())
            for row in csv.DictReader(file)
        ]
