import tracemalloc
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.recipes.support import FIRST, LAST, PUBLISHED, SPANS, classify, model_of, sensor_at, train
from tui_actrec.basics.errors import ActrecError
from tui_actrec.engine.recipes.fusion import fused
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.storage.models import model_bytes
from tui_actrec.values.recording import Recording
from tui_actrec.values.timeline import NO_ANSWER

each_recipe = pytest.mark.parametrize("recipe", PUBLISHED)


def with_gap(position, start, end):
    recording = sensor_at(position).recording
    return ArraySensor(position, recording.take((recording.times < FIRST + start) | (recording.times >= FIRST + end)))


@each_recipe
def test_each_sensor_and_both_together_find_the_course(recipe):
    model = model_of(recipe)
    result = classify(model, [sensor_at("hip"), sensor_at("tibia")])
    names = np.array([activity.id for activity in model.activities])
    truth = np.repeat([span.activity for span in SPANS], [round(span.length) for span in SPANS])
    for prediction, least in (result.combined, 0.9), *((each, 0.7) for each in result.by_position.values()):
        assert (prediction.best != NO_ANSWER).all()
        assert np.mean(names[prediction.best] == truth) > least


@each_recipe
def test_answers_do_not_depend_on_how_time_is_cut(recipe):
    model, sensors = model_of(recipe), [with_gap("hip", 100.3, 131.7), sensor_at("tibia")]
    edges = [FIRST + offset for offset in (-9, 1, 2, 101, 119, 120, 241, 449)]
    whole = classify(model, sensors, edges[0], edges[-1]).combined
    pieces = [classify(model, sensors, start, end).combined for start, end in pairwise(edges)]
    assert np.concatenate([piece.best for piece in pieces]).tolist() == whole.best.tolist()
    assert np.concatenate([piece.certainty for piece in pieces]) == pytest.approx(whole.certainty, abs=1e-4)


@each_recipe
def test_one_sensor_carries_on_when_the_other_is_missing(recipe):
    model, hip = model_of(recipe), with_gap("hip", 200, 220)
    result = classify(model, [hip, with_gap("tibia", 100, 260)])
    assert np.flatnonzero(result.combined.best == NO_ANSWER).tolist() == list(range(200, 220))
    assert np.flatnonzero(result.by_position["tibia"].best == NO_ANSWER).tolist() == list(range(100, 260))
    assert result.combined.certainty[100:260].tolist() == classify(model, [hip]).combined.certainty[100:260].tolist()


@each_recipe
def test_a_recording_shorter_than_a_window_gets_no_answer(recipe):
    short = ArraySensor("hip", sensor_at("hip").recording.between(FIRST, FIRST + 1.2))
    assert (classify(model_of(recipe), [short]).combined.best == NO_ANSWER).all()


@each_recipe
def test_the_same_seed_gives_the_same_bytes(recipe):
    assert model_bytes(train(recipe, [sensor_at("hip"), sensor_at("tibia")])) == model_bytes(model_of(recipe))


def test_another_seed_gives_another_network():
    first, second = (train("moveit", [sensor_at("hip")], SPANS[:3], seed=seed) for seed in (0, 1))
    assert first.graphs != second.graphs


def test_movement_that_moveit_was_never_shown_has_no_certainty():
    postures = [replace(span, start=span.start + 6, end=span.end - 6) for span in (SPANS[0], SPANS[2])]
    result = classify(train("moveit", [sensor_at("hip")], postures), [sensor_at("hip")]).combined
    assert result.certainty[10:30].min() > 0.8
    assert result.certainty[50:90].max() == 0


def test_fusion():
    nothing, unsure = [np.nan] * 3, [0.5, 0.5, 0]
    first = [unsure, unsure, nothing, [1, 0, 0], unsure]
    second = [[0, 0.5, 0.5], nothing, nothing, [0, 1, 0], [0, 0, 0]]
    result = fused(np.array([first, second]))
    assert result[0, 1] > 0.95
    assert result[1].tolist() == result[4].tolist() == unsure
    assert np.isnan(result[2]).all()
    assert result[3].max() < 0.5


class EndlessSensor:
    position, rate_hz, stretches = "hip", 100.0, ((0.0, 1e10),)

    def read(self, start, end):
        assert end - start < 2400
        times = np.arange(round(start * 100), round(end * 100)) / 100
        return Recording(times, np.zeros((len(times), 3), np.float32) + np.float32([1, 0, 0]))


@each_recipe
def test_memory_does_not_grow_with_the_time_classified(recipe):
    model = model_of(recipe)
    tracemalloc.start()
    result = classify(model, [EndlessSensor()], FIRST, FIRST + 5400)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result.combined.best != NO_ANSWER).all()
    assert peak < 50e6


def changed_expert(model, **changes):
    first, *others = model.parameters["experts"]
    return {"experts": [first | changes, *others]}


@each_recipe
@pytest.mark.parametrize(
    "change",
    [
        lambda model: {"window_s": 1e12},
        lambda model: {"window_s": -2},
        lambda model: {"window_s": "long"},
        lambda model: {"experts": []},
        lambda model: {"experts": 7},
        lambda model: changed_expert(model, features=["colour"]),
        lambda model: changed_expert(model, features=[]),
        lambda model: changed_expert(model, activities=["flying", "walking"]),
        lambda model: changed_expert(model, activities=[each.id for each in model.activities] * 2),
        lambda model: changed_expert(model, kind="other"),
    ],
)
def test_absurd_parameters_are_refused(recipe, change):
    model = model_of(recipe)
    with pytest.raises(ActrecError, match="The model is damaged"):
        classify(replace(model, parameters=model.parameters | change(model)), [sensor_at("hip")], FIRST, LAST)


@pytest.mark.parametrize("graphs", [{}, {"hip/all": b"no graph", "tibia/all": b""}])
def test_missing_or_broken_graphs_are_refused(graphs):
    with pytest.raises(ActrecError, match="The model is damaged"):
        classify(replace(model_of("screened"), graphs=graphs), [sensor_at("hip")])
