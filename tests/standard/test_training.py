from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from tests.standard.support import COURSE, START, accuracy, classified, names, person, trainer, turned
from tui_actrec.basics.errors import ActrecError, Cancelled
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.recipes.onnx_runner import Graph
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.training.standard.networks import Network
from tui_actrec.engine.training.standard.novelty import distance_graph_for
from tui_actrec.storage.models import model_bytes
from tui_actrec.values.span import Span

SHORT = (("standing", 20), ("walking", 20), ("sitting", 20))


def clusters(count):
    random = np.random.default_rng(0)
    labels = np.arange(900) % count
    return (random.normal(size=(900, 5)) * [1, 2, 3, 4, 5] + 3 * labels[:, None]).astype(np.float32), labels


def said_about(model, other):
    return names(model, classified(model, other.sensors, other.spans).combined)


@pytest.mark.parametrize("count", [2, 3])
def test_onnx_agrees_with_scikit_learn(count):
    rows, labels = clusters(count)
    network = Network.untrained(rows, np.arange(count), (8,), 0.1, 0).trained(rows, labels, 0, 4, Progress())
    wanted = network.perceptron.predict_proba(network.scaler.transform(rows))
    assert Graph(network.graph())(rows) == pytest.approx(wanted, abs=1e-5)


def test_the_distance_graph_gives_mahalanobis_distances():
    rows, labels = clusters(3)
    centres = np.array([rows[labels == label].mean(axis=0) for label in range(3)])
    covariance = np.cov((rows - centres[labels]).T, bias=True) + np.diag(0.02 * rows.var(axis=0) + 0.04**2)
    squares = cdist(rows, centres, "mahalanobis", VI=np.linalg.inv(covariance)) ** 2
    wanted = (squares / [np.median(squares[labels == label, label]) for label in range(3)]).min(axis=1)
    found = Graph(distance_graph_for(rows, labels, np.ones(len(rows), bool), people=5))(rows) * 1.05 * 0.88
    assert found[:, 0] == pytest.approx(wanted, abs=1e-3)


def test_the_same_seed_gives_the_same_bytes_in_any_order():
    people = [person(SHORT, seed=seed) for seed in (0, 1)]
    one, other = trainer(people), trainer(people)
    first = one.personal("S0")
    assert model_bytes(other.personal("S1")) != model_bytes(first) == model_bytes(other.personal("S0"))
    assert trainer(people, seed=1).personal("S0").graphs != first.graphs


def test_a_personal_model_learns_from_others_who_may_wear_other_sensors_other_ways_round():
    own, other = person(SHORT), person(positions=("hip", "tibia"), seed=1)
    other = replace(other, sensors=[ArraySensor(s.position, turned(s.recording, 7)) for s in other.sensors])
    both, later = trainer([own, other]), person(start=START + 86_400)
    model = both.personal("S0")
    assert model.positions == ("hip",) and [source.subject for source in model.trained_on] == ["S0", "S1"]
    assert accuracy(model, later.sensors, later.spans) > 0.9
    assert both.cohort().positions == ("hip", "tibia")
    assert accuracy(both.cohort(), later.sensors, later.spans) > 0.9


def test_somebody_who_never_walked_on_the_course_is_upright_when_standing():
    own, later = person((("standing", 20), ("sitting", 20), ("lying", 20))), person(start=START + 3 * 86_400)
    own = replace(own, sensors=[ArraySensor("hip", turned(own.sensors[0].recording, 3))])
    assert accuracy(trainer([own, person(seed=1)]).personal("S0"), later.sensors, later.spans) > 0.9


def test_a_sensor_has_no_say_on_activities_that_its_position_never_saw():
    model = trainer([person(SHORT, positions=("tibia",)), person(seed=1)]).cohort()
    other = person(positions=("hip", "tibia"), seed=2)
    found = classified(model, other.sensors, other.spans)
    assert (names(model, found.combined)[115:135] == "lying").all()
    assert "lying" not in names(model, found.by_position["tibia"])


def test_own_activities_take_the_place_of_walking():
    own = person((("standing", 20), ("walking", 40), ("lying", 20), ("jogging", 20)))
    own = replace(own, spans=[replace(span, activity=f"my_{span.activity}") for span in own.spans])
    model = trainer([own], window_s=4.5, hidden_units=24).personal("S0")
    assert model.parameters["window_samples"] == 90
    assert accuracy(model, [ArraySensor("hip", turned(own.sensors[0].recording, 1))], own.spans) > 0.9


def test_a_course_of_postures_alone():
    progress = Progress()
    model = trainer([person((("standing", 20), ("sitting", 20), ("lying", 20)))], progress).personal("S0")
    said = said_about(model, person((("sitting", 20), ("walking", 30), ("standing", 20))))
    assert said[[10, 35, 60]].tolist() == ["sitting", "unclassifiable", "standing"]
    assert "same way round" in progress.warnings[0]


def test_a_course_of_movements_alone_does_not_take_rest_for_one():
    own = person((("walking", 40), ("standing", 5), ("jogging", 20)))
    own = replace(own, spans=[Span(START, START + 45, "walking"), own.spans[2]])
    said = said_about(trainer([own]).personal("S0"), person((("jogging", 20), ("standing", 30), ("walking", 20))))
    assert said[[10, 35, 60]].tolist() == ["jogging", "unclassifiable", "walking"]


def test_a_posture_far_from_those_trained_is_unclassifiable():
    said = said_about(trainer([person(SHORT)]).personal("S0"), person((*SHORT, ("lying", 20))))
    assert said[[10, 30, 50, 70]].tolist() == ["standing", "walking", "sitting", "unclassifiable"]


@pytest.mark.parametrize("count", [1, 2, 4])
def test_labels_of_two_seconds_make_a_model(count):
    own = person()
    spans = [replace(span, start=span.start + 10, end=span.start + 12) for span in own.spans[:count]]
    model = trainer([replace(own, spans=[*spans, Span(0, 60, "jogging")])]).personal("S0")
    assert {activity.id for activity in model.activities} == {name for name, _seconds in COURSE[:count]}
    assert all(said_about(model, own)[int(span.start) - START] == span.activity for span in spans)


def test_refusals_and_cancelling():
    with pytest.raises(ActrecError, match="No label lies on enough signal"):
        trainer([replace(person(SHORT), spans=[Span(0, 60, "walking")])]).cohort()
    with pytest.raises(ActrecError, match="window of 2 to 10 seconds"):
        trainer([], window_s=30)
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        trainer([person(SHORT)], progress).cohort()
