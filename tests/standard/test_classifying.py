from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np
import pytest

from tests.standard.support import (
    COURSE,
    MIDNIGHT,
    RECIPE,
    START,
    accuracy,
    classified,
    course_model,
    names,
    person,
    truth,
    turned,
)
from tui_actrec.basics.errors import ActrecError
from tui_actrec.engine.live.follower import Follower, Judge
from tui_actrec.engine.recipes.standard.decision import transitions_between
from tui_actrec.engine.recipes.standard.smoothing import MARGIN_S, posteriors
from tui_actrec.engine.recipes.standard.versions import VERSIONS
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.values.recording import Recording
from tui_actrec.values.timeline import NO_ANSWER

RESTS = (("standing", 30), ("sitting", 30), ("lying", 30))


@dataclass(frozen=True, eq=False)
class TakenOffSensor(ArraySensor):
    """Every gap is a time off the body."""

    @property
    def off_body(self):
        return tuple((one[1], other[0]) for one, other in pairwise(self.stretches))


def worn_in_turns(*turns, kind=ArraySensor):
    """Each turn is a person and the seed of how the sensor was put on."""
    return kind("hip", Recording.joined([turned(each.sensors[0].recording, seed) for each, seed in turns]))


@pytest.mark.parametrize("rate_hz", [12.5, 20.3, 100])
def test_another_person_at_any_rate_with_the_sensor_any_way_round(rate_hz):
    other, model = person(seed=1, rate_hz=rate_hz), course_model()
    plain = classified(model, other.sensors, other.spans).combined
    moved = classified(model, [worn_in_turns((other, 3))], other.spans).combined
    assert np.mean(names(model, plain) == truth(other.spans)) > 0.93
    assert (moved.best == plain.best).all()
    assert moved.certainty == pytest.approx(plain.certainty, abs=0.01)


def test_each_wear_period_has_its_own_mounting_though_the_others_walk_is_nearer():
    first = person((("walking", 120),))
    second = person((*RESTS, ("sitting", 1200), ("walking", 20)), start=START + 240)
    sensor = worn_in_turns((first, 1), (second, 2), kind=TakenOffSensor)
    assert accuracy(course_model(), [sensor], second.spans[:3]) > 0.9


def test_a_sensor_turned_without_a_pause_is_followed():
    first, second = person(COURSE * 2), person(COURSE * 3, start=START + 560)
    assert accuracy(course_model(), [worn_in_turns((first, 1), (second, 2))], second.spans[len(COURSE) :]) > 0.93


def test_a_day_without_walking_borrows_from_the_day_before():
    evening, morning = person((("walking", 60),), start=MIDNIGHT - 7200), person(RESTS)
    assert accuracy(course_model(), [worn_in_turns((evening, 5), (morning, 5))], morning.spans) > 0.9


def test_without_any_walking_the_trained_mounting_is_assumed_with_less_certainty():
    resting = person(RESTS)
    assert accuracy(course_model(), resting.sensors, resting.spans) > 0.9
    assert classified(course_model(), resting.sensors, resting.spans).combined.certainty[[15, 45, 75]].max() <= 0.7


@pytest.mark.parametrize("flight", ["stairs_up", "stairs_down"])
def test_a_flight_of_ten_seconds_survives_smoothing(flight):
    walker = person((("walking", 55), (flight, 10), ("walking", 55)), seed=2)
    said = names(course_model(), classified(course_model(), walker.sensors, walker.spans).combined)
    assert (said[55:65] == flight).sum() >= 8 and (said == flight).sum() <= 13


def test_a_movement_that_was_never_trained_is_unclassifiable():
    runner = person((("walking", 40), ("sprinting", 40), ("walking", 40)))
    said = names(course_model(), classified(course_model(), runner.sensors, runner.spans).combined)
    assert (said[49:71] == "unclassifiable").all() and (said[:36] == "walking").all()


def test_one_sensor_carries_on_while_the_other_has_no_data():
    both, model = person(positions=("hip", "tibia"), seed=1), course_model()
    recordings = [sensor.recording for sensor in both.sensors]
    sensors = [
        ArraySensor("hip", recordings[0].between(START, START + 100)),
        ArraySensor("tibia", recordings[1].between(START + 30, START + 250)),
    ]
    found = classified(model, sensors, both.spans)
    assert np.mean((names(model, found.combined) == truth(both.spans))[:250]) > 0.93
    assert (found.by_position["hip"].best[100:] == NO_ANSWER).all()
    assert (found.by_position["hip"].best == classified(model, sensors[:1], both.spans).combined.best).all()
    assert (found.combined.best[250:] == NO_ANSWER).all() and not found.combined.certainty[250:].any()


def test_a_sensor_without_data_has_no_answer():
    empty, other = ArraySensor("tibia", Recording.joined([])), person()
    assert (classified(course_model(), [empty], other.spans).combined.best == NO_ANSWER).all()
    assert accuracy(course_model(), [*other.sensors, empty], other.spans) > 0.93


def test_the_answers_do_not_depend_on_how_time_is_cut():
    start = MIDNIGHT - 1000
    day = person((*COURSE * 3, ("lying", 3300), *COURSE), positions=("hip", "tibia"), seed=1, start=start)
    end, classifier = int(day.spans[-1].end), RECIPE.classifier(course_model())
    whole = classifier.classify(day.sensors, start, end).combined
    edges = [start, start + 61, start + 62, start + 63, start + 415, MIDNIGHT + 7, MIDNIGHT + 1500, end - 99, end]
    parts = [classifier.classify(day.sensors, *piece).combined for piece in pairwise(edges)]
    assert (np.concatenate([part.best for part in parts]) == whole.best).all()
    assert np.concatenate([part.certainty for part in parts]) == pytest.approx(whole.certainty, abs=1e-4)


def test_live_remembers_a_walk_whose_samples_are_gone():
    walk, later = person((("walking", 30),)), person((("sitting", 10),), start=START + 1000)
    follower, judge = Follower("hip"), Judge(course_model(), 0.8)
    pieces = [turned(each.sensors[0].recording, 4) for each in (walk, later)]
    said = [
        judge.answer(follower.buffer, second, second).activity for piece in pieces for second in follower.due(piece)
    ]
    assert set(said[5:25]) == {"walking"} and set(said[-5:]) == {"sitting"}


def test_smoothing_equals_the_textbook_forward_backward():
    random, transitions = (
        np.random.default_rng(0),
        transitions_between(["lying", "standing", "walking", "own"], VERSIONS[2]),
    )
    likelihoods, switches = random.uniform(0.1, 1, (4, 240)), random.uniform(0, 0.2, 240)
    found = posteriors(likelihoods, switches, transitions)
    steps = [
        ((1 - chance) * np.eye(4) + chance * transitions) * row
        for chance, row in zip(switches, likelihoods.T, strict=True)
    ]
    for minute, offset in product((60, 120), (0, 31, 59)):
        cut = minute + offset + 1
        forward = np.linalg.multi_dot([np.ones(4), *steps[minute - MARGIN_S : cut]])
        both = forward * np.linalg.multi_dot([*steps[cut : minute + 60 + MARGIN_S], np.ones(4)])
        assert found[:, minute + offset - 60] == pytest.approx(both / both.sum(), abs=1e-5)


def with_hip(model, **changes):
    positions = model.parameters["positions"]
    return replace(model, parameters=model.parameters | {"positions": positions | {"hip": positions["hip"] | changes}})


@pytest.mark.parametrize(
    "damage",
    [
        lambda model: replace(model, parameters=model.parameters | {"window_samples": 10**9}),
        lambda model: replace(model, positions=("hip", "wrist")),
        lambda model: replace(model, graphs={}),
        lambda model: replace(model, graphs=model.graphs | {"hip/moving": model.graphs["hip/still"]}),
        lambda model: with_hip(model, still=[0, 99]),
        lambda model: with_hip(model, still=[0, 1]),
        lambda model: with_hip(model, walking=[99]),
        lambda model: with_hip(model, template=[]),
    ],
)
def test_a_damaged_model_is_refused(damage):
    other = person()
    with pytest.raises(ActrecError, match="damaged"):
        classified(damage(course_model()), other.sensors, other.spans)
