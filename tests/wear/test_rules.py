from dataclasses import replace

import numpy as np
import pytest

from tests.support.pairs import ahead, body, daily_life
from tests.support.studies import START
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.signal.simulation import knocked, taken_off
from tui_actrec.engine.wear.rules import find_episodes
from tui_actrec.values.recording import Recording
from tui_actrec.values.settings import WearSettings

MINUTE, HOUR = 60, 3600


def episodes(hip=None, tibia=None):
    sensors = [ArraySensor(name, each) for name, each in (("hip", hip), ("tibia", tibia)) if each is not None]
    return [(e.position, e.start - START, e.end - START, e.reason) for e in find_episodes(sensors, WearSettings())]


def found(position, start, end, reason):
    return position, pytest.approx(start, abs=2), pytest.approx(end, abs=2), reason


def off(recording, start, end):
    return taken_off(recording, START + start, START + end)


def frozen(recording, start, end):
    """Worn, but without the least movement."""
    rows, accel = slice(*np.searchsorted(recording.times, (START + start, START + end))), recording.accel.copy()
    accel[rows] = np.random.default_rng(1).normal(accel[rows][0], 0.004, accel[rows].shape)
    return replace(recording, accel=accel)


def test_one_short_walk_marks_the_whole_still_period():
    hip, tibia = body([("walking", 60), ("sitting", 600), ("walking", 20), ("sitting", 600), ("walking", 60)])
    assert episodes(hip, off(tibia, 100, 1200)) == [found("tibia", 100, 1200, "still_while_walking")]


def test_a_bump_against_the_table_does_not_end_the_episode():
    hip, tibia = body([("walking", 200), ("sitting", 600)])
    bumped = knocked(off(tibia, 50, 700), START + 400)
    assert episodes(hip, bumped) == [found("tibia", 50, 700, "still_while_walking")]


def test_the_hip_needs_more_proof_than_the_orthosis():
    hip, tibia = body(daily_life(HOUR))
    assert episodes(off(hip, 300, 600), tibia) == []
    assert episodes(off(hip, 300, 3000), tibia) == [found("hip", 300, 3000, "still_while_walking")]


def test_long_stillness_serves_one_sensor_and_both():
    hip, tibia = (off(each, 600, 600 + 2.5 * HOUR) for each in body(daily_life(3 * HOUR)))
    expected = [found(position, 600, 600 + 2.5 * HOUR, "long_stillness") for position in ("hip", "tibia")]
    assert episodes(hip, tibia) == expected
    assert episodes(hip) == expected[:1]


def test_an_orthosis_laid_down_beside_somebody_who_sits():
    hip, tibia = body([("walking", 60), ("sitting", 13 * HOUR)])
    start = 12.1 * HOUR
    assert episodes(hip, off(tibia, start, start + 45 * MINUTE)) == [
        found("tibia", start, start + 45 * MINUTE, "laid_down")
    ]


def test_sleep_is_not_non_wear():
    pair = body([("walking", 60), ("lying", 4 * HOUR)])
    for start in range(100, 3 * HOUR, 80 * MINUTE):
        pair = [frozen(each, start, start + 78 * MINUTE) for each in pair]
    assert episodes(*pair) == []


def test_desk_work_is_not_non_wear():
    hip, tibia = body([("walking", 60), ("sitting", 3 * HOUR)])
    assert episodes(hip, frozen(tibia, 70, 3 * HOUR)) == []


@pytest.mark.parametrize(
    ("hz", "degrees", "push_g"), [(0.3, 30, 0.0), (0.5, 20, 0.3), (0.8, 10, 0.25), (1.5, 10, 0.05)]
)
def test_moving_the_upper_body_while_seated_is_not_non_wear(hz, degrees, push_g):
    hip, tibia = body([("walking", 60), ("sitting", 900)])
    phase = 2 * np.pi * hz * (hip.times - START)
    lean, size = np.radians(degrees) * np.sin(phase), 1 + push_g * np.cos(phase)
    swaying = np.column_stack([size * np.cos(lean), size * np.sin(lean), 0 * lean]).astype(np.float32)
    hip = replace(hip, accel=np.where((hip.times > START + 100)[:, None], swaying, hip.accel))
    assert episodes(hip, frozen(tibia, 70, 960)) == []


@pytest.mark.parametrize("offset_s", [-90, 45, 120])
def test_clocks_that_disagree_do_not_invent_episodes(offset_s):
    hip, tibia = body(daily_life(HOUR))
    assert episodes(hip, ahead(tibia, offset_s)) == []


def test_a_pause_between_two_files_does_not_split_stillness():
    hip = off(body([("standing", 2 * HOUR)])[0], 60, 7000)
    paused = Recording.joined([hip.between(START, START + 3500), hip.between(START + 3505, START + 7200)])
    assert episodes(paused) == [found("hip", 60, 7000, "long_stillness")]


def test_more_data_leaves_earlier_episodes_alone():
    hip, tibia = body(daily_life(8 * HOUR))
    tibia = off(off(tibia, 1000, 2000), 3.5 * HOUR, 4.5 * HOUR)  # the second crosses the edge of a block
    earlier = episodes(*(each.between(START, START + 5 * HOUR) for each in (hip, tibia)))
    assert len(earlier) == 2
    assert episodes(hip, tibia) == earlier
