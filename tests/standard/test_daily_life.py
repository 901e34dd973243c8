"""What a course does not show: short walks, nights, sensors without a walk, and what the starter adds."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.standard.support import RECIPE, START, accuracy, classified, course_model, names, person, trainer, truth
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.recipes.onnx_runner import Graph
from tui_actrec.engine.recipes.standard.rolling import lying_odds
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.training.standard.networks import Network
from tui_actrec.storage.starter import STARTER_PATH, load_starter
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.recording import Recording

FEW = (("standing", 20), ("walking", 30), ("sitting", 20))


def said(model, other):
    return names(model, classified(model, other.sensors, other.spans).combined)


def test_walks_of_three_seconds_are_kept():
    kitchen = person((("walking", 30), *(("standing", 8), ("walking", 3)) * 6, ("standing", 8)), seed=1)
    found, wanted = said(course_model(), kitchen)[30:], truth(kitchen.spans)[30:]
    assert (found[wanted == "walking"].reshape(6, 3) == "walking").sum(axis=1).min() >= 2
    assert np.mean(found == wanted) > 0.85


def thigh_odds(*poses):
    """For minutes at a pitch from upright and a roll: the odds of lying in the middle of each pose."""
    turns = [Rotation.from_euler("zx", [pitch, roll], degrees=True).apply([1, 0, 0]) for _minutes, pitch, roll in poses]
    seconds = [60 * minutes for minutes, *_angles in poses]
    means = np.repeat(turns, seconds, axis=0).astype(np.float32)
    sensor = ArraySensor("thigh", Recording(START + np.arange(len(means)) + 0.5, means))
    axes = np.tile(np.eye(3, dtype=np.float32), (len(means) // 60, 1, 1))
    rows, _trust, odds = lying_odds(sensor, START // 60, means.T, axes, 1)
    by_second = dict(zip(rows.tolist(), odds.tolist(), strict=True))
    return [by_second.get(end - length // 2) for end, length in zip(np.cumsum(seconds), seconds, strict=True)]


@pytest.mark.parametrize(
    ("poses", "lies"),
    [
        ([(120, 90, 0)], False),
        ([(60, 90, 0), (30, 100, 40)], False),  # crossed legs
        ([(60, 90, 0), (30, 90, 90)], True),
        ([(10, 90, 0), (5, 90, 90)], False),  # sitting on the bed before a nap
        ([(60, 90, 0), (1, 0, 0), (90, 90, 90)], False),  # the evening, and then the night
        ([(5, 135, 0)], True),
    ],
)
def test_a_level_thigh_sits_unless_it_rolls_in_a_long_rest_or_the_knee_is_raised(poses, lies):
    assert (thigh_odds(*poses)[0] > 1) == lies


def test_lying_on_the_back_between_two_rolls():
    assert thigh_odds((3, 90, 90), (5, 90, 0), (3, 90, -90))[1] > 1


def test_the_starter_is_small_and_of_todays_recipe():
    assert STARTER_PATH.stat().st_size < 2e6 and load_starter().recipe_version == RECIPE.version


def test_the_starter_names_no_posture_without_a_walk_to_show_which_way_is_up():
    resting = person((("standing", 30), ("lying", 30)), positions=("back",))
    assert set(said(load_starter(), resting)[[10, 50]]) == {"unclassifiable"}


def test_a_model_keeps_what_only_the_starter_knows_and_learns_an_activity_of_its_own():
    own = person((*FEW, ("stairs_up", 30)))
    own = replace(own, spans=[*own.spans[:3], replace(own.spans[3], activity="stepper")])
    model = trainer([own], starter=load_starter()).personal("S0")
    later = person((*FEW, ("stairs_up", 30), ("standing", 10), ("lying", 30)), seed=1)
    assert model.from_starter and not any("mixture" in name for name in model.graphs)
    assert said(model, later)[[10, 35, 60, 85, 130]].tolist() == ["standing", "walking", "sitting", "stepper", "lying"]


def test_the_starter_brings_no_activity_that_the_study_has_removed():
    catalogue = Catalogue(tuple(each for each in Catalogue() if each.id not in ("cycling", "stairs_down")))
    model = trainer([person(FEW)], starter=load_starter(), catalogue=catalogue).cohort()
    assert [each.id for each in model.activities] == ["standing", "sitting", "lying", "walking", "stairs_up", "jogging"]


def test_a_tibia_that_knows_fewer_activities_than_the_hip_keeps_its_own_answers():
    model = trainer([person(FEW, positions=("hip", "tibia"))], starter=load_starter()).personal("S0")
    other = person(FEW * 3, positions=("tibia",), seed=1)
    assert accuracy(model, other.sensors, other.spans) > 0.9


def test_a_recording_without_walking_is_learnt_from_its_labels_alone():
    own = person((("standing", 20), ("sitting", 20), ("lying", 20)))
    model = trainer([own], starter=load_starter()).personal("S0")
    assert not model.from_starter and accuracy(model, own.sensors, own.spans) > 0.9


def test_settings_that_rule_the_starter_out_are_named():
    progress = Progress()
    assert not trainer([person(FEW)], progress, load_starter(), hidden_units=8).cohort().from_starter
    assert "cannot build on the starter" in progress.warnings[0]


def test_a_resumed_network_answers_as_the_stored_one_did():
    rows = np.random.default_rng(0).normal(2, 3, (600, 5)).astype(np.float32)
    classes = np.arange(3)
    stored = Network.untrained(rows, classes, (8, 4), 0.1, 0).trained(rows, rows[:, :3].argmax(1), 0, 3, Progress())
    resumed = Network.resumed(stored.graph(), np.array([7, 2, 5]), np.array([2, 5, 7]), 0.1, 0)
    assert Graph(resumed.graph())(rows) == pytest.approx(Graph(stored.graph())(rows)[:, [1, 2, 0]], abs=1e-5)
