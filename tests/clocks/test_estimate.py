import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.pairs import ahead, body, daily_life
from tests.support.studies import START
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.signal.simulation import knocked
from tui_actrec.engine.sync.estimate import estimate
from tui_actrec.engine.sync.fine import drift_of
from tui_actrec.values.clocks import Correction, Event, Match, Refusal
from tui_actrec.values.recording import Recording

HOUR = 3600


def compared(hip, tibia, guess_s=0):
    return estimate(ArraySensor("hip", hip), ArraySensor("tibia", tibia), guess_s)


@pytest.fixture(scope="module")
def day():
    return body(daily_life(7 * HOUR))


@pytest.mark.parametrize("offset_s", [-400.37, 0.0, 63.21])
def test_a_knock_alone_gives_the_offset(offset_s):
    hip, tibia = (knocked(each, START + 20) for each in body([("standing", 45)]))
    found = compared(hip, ahead(tibia, offset_s))
    assert found.correction.offset_s == pytest.approx(offset_s, abs=0.02)
    assert (found.correction.method, found.correction.drift_ppm) == ("knock", 0)


def test_two_knocks_give_the_drift():
    hip, tibia = (knocked(knocked(each, START + 20), START + 3 * HOUR) for each in body([("lying", 3 * HOUR + 30)]))
    found = compared(hip, ahead(tibia, 12.5, 40))
    assert found.correction.offset_s == pytest.approx(12.5, abs=0.02)
    assert found.correction.drift_ppm == pytest.approx(40, abs=3)


def test_movement_gives_offset_and_drift_within_the_stated_uncertainty(day):
    hip, tibia = day
    correction = compared(hip, ahead(tibia, -95.4, 35)).correction
    truth = Correction(START, -95.4, 35)
    assert correction.method == "movement"
    for instant in (START, START + 7 * HOUR):
        assert abs(correction.offset_at(instant) - truth.offset_at(instant)) <= correction.uncertainty_s < 0.7


def test_a_knock_pins_the_offset_and_movement_gives_the_drift(day):
    hip, tibia = (knocked(each, START + 10) for each in day)
    correction = compared(hip, ahead(tibia, 48.2, -30)).correction
    assert correction.method == "knock+movement"
    assert correction.offset_s == pytest.approx(48.2, abs=0.02)
    assert correction.drift_ppm == pytest.approx(-30, abs=5)


def test_a_clock_that_is_hours_off_is_found_only_from_a_guess():
    hip, tibia = body(daily_life(1200))
    assert compared(hip, ahead(tibia, 5 * HOUR + 7)) == Refusal("no_shared_time")
    found = compared(hip, ahead(tibia, 5 * HOUR + 7), 5 * HOUR - 300)
    assert found.correction.offset_s == pytest.approx(5 * HOUR + 7, abs=0.5)


def test_a_clock_that_was_set_on_the_way_is_refused(day):
    hip, tibia = day
    jumped = replace(tibia, times=tibia.times + 30 * (tibia.times > START + 4 * HOUR))
    assert compared(hip, jumped) == Refusal("scattered")


@pytest.fixture(scope="module")
def days():
    """Three days with a few minutes of data in every piece, which keeps them small."""
    starts = range(0, 72 * HOUR, 3000)
    pairs = [body(daily_life(800, seed)[:16], seed, START + start) for seed, start in enumerate(starts)]
    return [Recording.joined(recordings) for recordings in zip(*pairs, strict=True)]


def test_a_sample_of_a_long_recording_gives_offset_and_drift(days):
    correction = compared(days[0], ahead(days[1], 31.7, 24)).correction
    assert (correction.offset_s, correction.drift_ppm) == (pytest.approx(31.7, abs=0.15), pytest.approx(24, abs=1))


@pytest.mark.parametrize(("hour", "jump_s"), [(67, 20), (40, HOUR)])
def test_a_clock_set_late_or_far_in_a_long_recording_is_refused(days, hour, jump_s):
    hip, tibia = days
    jumped = replace(tibia, times=tibia.times + jump_s * (tibia.times > START + hour * HOUR))
    assert compared(hip, jumped) == Refusal("scattered")


def test_two_people_are_refused_even_if_each_knocked(day):
    other = body(daily_life(7 * HOUR, seed=5), seed=5)[1]
    assert compared(day[0], other) == Refusal("no_match")
    assert compared(knocked(day[0], START + 10), knocked(other, START + 15)) == Refusal("contradicted")


def test_a_knock_that_fits_twice_is_refused():
    hip, tibia = body([("standing", 100)])
    assert compared(knocked(hip, START + 20), knocked(knocked(tibia, START + 30), START + 70)) == Refusal("ambiguous")


def test_a_knock_never_outvotes_the_movement():
    hip, tibia = body([("standing", 40), *daily_life(600), ("standing", 40)])
    found = compared(knocked(hip, START + 20), ahead(knocked(tibia, tibia.times[-1] - 20), 33.3))
    assert (found.correction.method, found.correction.offset_s) == ("movement", pytest.approx(33.3, abs=0.1))


def test_a_knock_a_step_away_from_the_movement_is_left_out():
    hip, tibia = body([("standing", 40), *daily_life(600)])
    found = compared(knocked(hip, START + 20), knocked(tibia, START + 20.8))
    assert (found.correction.method, found.correction.offset_s) == ("movement", pytest.approx(0, abs=0.1))


def test_hours_on_a_table_leave_no_room_for_a_knock_right_beside_the_movement():
    hip, tibia = body([("standing", 40), *daily_life(600)])
    table = Recording(START + 2 * 24 * HOUR + np.arange(1200) / 20, np.full((1200, 3), 0.577, np.float32))
    knocks = knocked(hip, START + 20), knocked(tibia, START + 24)
    correction = compared(*(Recording.joined([each, table]) for each in knocks)).correction
    assert (correction.method, correction.offset_s) == ("movement", pytest.approx(0, abs=0.1))
    assert correction.uncertainty_s > 4  # the drift is unknown


def test_a_bump_in_each_of_two_short_recordings_of_strangers_is_refused_with_candidates():
    hip, tibia = (body([("standing", 40), *daily_life(600, seed)], seed)[seed] for seed in (0, 1))
    found = compared(knocked(hip, START + 20), knocked(tibia, START + 25))
    assert found == Refusal("contradicted")
    assert [round(each.offset_s) for each in found.candidates if each.method == "knock"] == [5]


def test_a_clock_set_during_a_short_recording_is_refused_and_both_offsets_are_candidates():
    hip, tibia = body(daily_life(2400))
    found = compared(hip, replace(tibia, times=tibia.times + 30 * (tibia.times > START + 1500)))
    assert found == Refusal("scattered")
    assert [round(each.offset_s) for each in found.candidates[:2]] == [0, 30]


@pytest.mark.parametrize("mishap", ["swapped", "on a table"])
def test_a_day_in_another_place_does_not_disturb_the_clock(days, mishap):
    def with_second_day(own, other):
        cuts = START + np.array([0, 24, 48, 73]) * HOUR
        return Recording.joined([each.between(*cuts[i : i + 2]) for i, each in enumerate((own, other, own))])

    hip, tibia = days
    if mishap == "swapped":
        hip, tibia = with_second_day(hip, tibia), with_second_day(tibia, hip)
    else:
        tibia = with_second_day(tibia, replace(tibia, accel=np.full_like(tibia.accel, 0.577)))
    correction = compared(hip, ahead(tibia, 31.7, 24)).correction
    assert (correction.offset_s, correction.drift_ppm) == (pytest.approx(31.7, abs=0.15), pytest.approx(24, abs=1))


@pytest.mark.parametrize("samples", [1, 2, 30, 5000])
def test_a_flat_or_tiny_recording_is_refused(samples):
    flat = Recording(START + np.arange(samples) / 20, np.ones((samples, 3), np.float32))
    assert isinstance(compared(flat, flat), Refusal)
    assert isinstance(compared(body(daily_life(300))[0], flat), Refusal)


corrections = st.builds(Correction, st.floats(1.7e9, 1.8e9), st.floats(-1e9, 1e9), st.floats(-200, 200))


@given(corrections, corrections, corrections)
def test_a_carried_correction_stays_in_step(follower, old, new):
    instant = follower.anchor + 86400
    moved = follower.carried(old, new).to_study(follower.to_sensor(instant))
    assert moved == pytest.approx(new.to_study(old.to_sensor(instant)), abs=1e-3)


@pytest.fixture(scope="module")
def load():
    return runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "sync.py"))["load"]


def test_the_real_shake(real_data, load):
    columns = ("Accel X", "Accel Y", "Accel Z")
    faros, physilog = (
        load(real_data / "shake/faros.csv.gz", columns, 1000),
        load(real_data / "shake/physilog.csv.gz", columns),
    )
    assert compared(faros, physilog).correction.offset_s == pytest.approx(3.74, abs=0.05)


def test_real_thigh_and_wrist_match_only_within_one_person(real_data, load):
    thigh, wrist, stranger = (
        load(real_data / "selfback" / name / "run1.csv.gz") for name in ("s026/thigh", "s026/wrist", "s027/wrist")
    )
    found = compared(thigh, ahead(wrist, 77))
    assert isinstance(found, Match)
    assert found.correction.offset_s == pytest.approx(77, abs=1)
    assert isinstance(compared(thigh, ahead(stranger, thigh.times[0] - stranger.times[0])), Refusal)


def test_real_waist_and_ankle_match_within_one_person_and_not_with_another_on_the_same_course(real_data, load):
    waist, ankle, stranger = (
        load(real_data / "harlab" / name / "run1.csv.gz") for name in ("p003/waist", "p003/tibia", "p033/tibia")
    )
    assert compared(waist, ahead(ankle, -412)).correction.offset_s == pytest.approx(-412, abs=0.7)
    assert isinstance(compared(waist, ahead(stranger, waist.times[0] - stranger.times[0])), Refusal)


def test_real_steady_running_is_not_taken_for_a_clock_that_was_set(real_data, load):
    back, thigh = (load(real_data / "harth/s029" / name / "run1.csv.gz") for name in ("back", "thigh"))
    later = thigh.between(thigh.times[len(thigh) // 30], thigh.times[-1])
    assert compared(back, ahead(later, -596.7)).correction.offset_s == pytest.approx(-596.7, abs=0.2)


def test_a_delay_that_depends_on_the_activity_is_not_taken_for_drift():
    """Stairs become more common through the week, and the leg feels them later than walking."""
    times = np.linspace(0, 7 * 24 * HOUR, 60)
    stairs = np.random.default_rng(0).random(60) < np.linspace(0, 1, 60)
    events = [
        Event(time, 20e-6 * time + 0.1 * is_stairs, 0.6, (0.5 * is_stairs, 0.0))
        for time, is_stairs in zip(times, stairs, strict=True)
    ]
    assert drift_of(events) == pytest.approx(20e-6, abs=1e-9)
