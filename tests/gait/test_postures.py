from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.gait.leg import START, joined, simulate_leg
from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.gait.postures import POSTURES, walking_seconds
from tui_actrec.engine.recipes.posture import Classifier, Trainer
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.signal.simulation import consecutive, simulate
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.model import LabelledSubject
from tui_actrec.values.recording import Recording
from tui_actrec.values.settings import TrainingSettings
from tui_actrec.values.timeline import Timeline

DAY = [("standing", 20), ("walking", 30), ("sitting", 20), ("lying", 20), ("on_side", 20), ("standing", 20)]
EXPECTED = ["standing", "walking", "sitting", "lying", "lying", "standing"]
MIDDLES = [10, 35, 60, 80, 100, 120]


def trained(sensors, spans=()):
    subject = LabelledSubject("S01", sensors, spans)
    return Trainer([subject], Catalogue(), TrainingSettings(), Progress()).personal("S01")


def activities(sensors, seconds, model=None):
    model = model or trained(sensors)
    found = Classifier(model).classify(sensors, START, START + max(seconds) + 1).combined
    worn = np.ones(len(found.best), bool)
    timeline = Timeline.decide(found, POSTURES, model.threshold, worn, worn)
    return [timeline.names[code] for code in timeline.codes[seconds]]


def held(thigh, tibia):
    """After standing and walking, each segment is held at (degrees forward, degrees sideways)."""
    sensors, spans = [], consecutive(START, [("standing", 15), ("walking", 20), ("standing", 25)])
    for seed, (position, angles) in enumerate((("thigh", thigh), ("tibia", tibia))):
        recording = simulate(spans, position)
        forward, sideways = np.radians(angles)
        recording.accel[-400:] = (
            np.cos(sideways) * np.cos(forward),
            np.cos(sideways) * np.sin(forward),
            np.sin(sideways),
        )
        turned = Rotation.random(random_state=seed).apply(recording.accel).astype(np.float32)
        sensors.append(ArraySensor(position, Recording(recording.times, turned)))
    return activities(sensors, [52])[0]


VERTICAL, HORIZONTAL, SIDEWAYS = (0, 0), (90, 0), (0, 90)


@pytest.mark.parametrize(
    "thigh, tibia, expected",
    [
        (HORIZONTAL, HORIZONTAL, "lying"),
        (HORIZONTAL, VERTICAL, "sitting"),
        (HORIZONTAL, SIDEWAYS, "lying"),
        (VERTICAL, HORIZONTAL, "unclassifiable"),
        (VERTICAL, VERTICAL, "standing"),
        (VERTICAL, SIDEWAYS, "lying"),
        (SIDEWAYS, HORIZONTAL, "lying"),
        (SIDEWAYS, VERTICAL, "lying"),
        (SIDEWAYS, SIDEWAYS, "lying"),
    ],
)
def test_each_cell_of_the_table(thigh, tibia, expected):
    assert held(thigh, tibia) == expected


@pytest.mark.parametrize(
    "thigh, expected",
    [((40, 0), "standing"), ((50, 0), "sitting"), ((0, -40), "standing"), ((0, -50), "lying"), ((90, 35), "sitting")],
)
def test_the_limit_is_45_degrees(thigh, expected):
    assert held(thigh, VERTICAL) == expected


@pytest.mark.parametrize("seed", range(3))
def test_no_labels_are_needed_however_the_sensors_sit(seed):
    assert activities(simulate_leg(DAY, seed=seed).pair, MIDDLES) == EXPECTED


@pytest.mark.parametrize("pause", [0, 300, 86_400])
def test_sensors_that_are_put_on_anew_are_learnt_anew(pause):
    later = 130 + pause
    leg = joined(simulate_leg(DAY, seed=1), simulate_leg(DAY, seed=2, start=START + later))
    found = activities(leg.pair, [*MIDDLES[:5], *(later + second for second in MIDDLES[1:])])
    # Without a break in the data, the longest rest has to stand for the change.
    assert found[:2] + found[5:] == EXPECTED[:2] + EXPECTED[1:]
    assert not pause or found[:5] == EXPECTED[:5]


def test_after_a_long_break_nothing_is_claimed_until_there_is_walking():
    leg = joined(simulate_leg(DAY, seed=1), simulate_leg([("sitting", 30)], seed=2, start=START + 7200))
    assert activities(leg.pair, [60, 7215]) == ["sitting", "unclassifiable"]


def test_sitting_corrects_a_forward_direction_that_walking_got_wrong():
    spans = consecutive(START, [("standing", 15), ("walking", 20), ("sitting", 60)])
    thigh = simulate(spans, "thigh")
    thigh.accel[300:700] = Rotation.from_euler("x", 55, degrees=True).apply(thigh.accel[300:700])
    assert activities([ArraySensor("thigh", thigh), ArraySensor("tibia", simulate(spans, "tibia"))], [60]) == [
        "sitting"
    ]


def test_one_sensor_alone_gives_no_answer():
    leg = simulate_leg(DAY)
    sensors = replace(leg, tibia=leg.tibia.between(START, START + 70)).pair
    assert activities(sensors, [60, 80]) == ["sitting", "unclassifiable"]
    assert activities(sensors[:1], [60], trained(sensors)) == ["unclassifiable"]


def test_the_answer_does_not_depend_on_how_time_is_cut():
    start = START - 8 * 3600 - 40  # across midnight UTC
    sensors = simulate_leg(DAY, start=start).pair
    classifier = Classifier(trained(sensors))
    whole = classifier.classify(sensors, start, start + 130).combined
    parts = [classifier.classify(sensors, first, first + 26).combined for first in range(start, start + 130, 26)]
    assert np.array_equal(np.concatenate([part.best for part in parts]), whole.best)
    assert np.array_equal(np.concatenate([part.certainty for part in parts]), whole.certainty)


def walking_in(*parts):
    area = np.repeat([value for value, _ in parts], [seconds for _, seconds in parts])
    return walking_seconds(np.ones(len(area), bool), area, 0.5)


def test_the_threshold_starts_at_half_a_g_and_becomes_half_the_mean():
    assert walking_in((0.45, 1), (0.55, 1)).tolist() == [False, True]
    assert walking_in((0.6, 30), (0.28, 1), (0.32, 1))[30:].tolist() == [False, True]
    assert walking_in((1.6, 30), (0.75, 2), (0.85, 1))[30:].tolist() == [False, False, True]


def test_a_run_does_not_hide_the_walk_after_it():
    assert walking_in((4.0, 60), (0.9, 60)).all()


def shuffling(seed):
    """Walking so gentle that it is not found."""
    leg = simulate_leg(DAY, seed=seed)
    for recording in (leg.thigh, leg.tibia):
        rest, walk = recording.accel[:500].mean(axis=0), slice(900, 2450)
        recording.accel[walk] = rest + 0.17 * (recording.accel[walk] - rest)
    return leg.pair


def test_marks_help_where_no_walking_is_found_but_only_their_own_person():
    with pytest.raises(ActrecError, match="S01: no walking was found"):
        trained(shuffling(0))
    model = trained(shuffling(0), consecutive(START + 5, [("standing", 15), ("walking", 28)]))
    assert activities(shuffling(0), MIDDLES, model) == EXPECTED
    assert set(activities(shuffling(1), MIDDLES, model)) == {"unclassifiable"}


def test_a_missing_sensor_and_a_damaged_model_are_named():
    sensors = simulate_leg(DAY).pair
    with pytest.raises(ActrecError, match="needs sensors on thigh and tibia, but they are at: tibia"):
        trained(sensors[1:])
    model = trained(sensors)
    for damage in ({"parameters": {"first_threshold_g": -1}}, {"activities": model.activities[:2]}):
        with pytest.raises(ActrecError, match="damaged"):
            Classifier(replace(model, **damage))
