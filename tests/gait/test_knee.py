import csv
from dataclasses import replace

import numpy as np
import pytest

from tests.gait.leg import ERRANDS, START, joined, simulate_leg, timeline_of
from tests.gait.public import knee_errors
from tests.support.studies import write_csv
from tui_actrec.engine.gait.flexion import WornKnee
from tui_actrec.engine.measures.knee import measure


def errors_of(leg):
    start, end = int(leg.thigh.times[0]), int(leg.thigh.times[-1]) + 1
    found = np.full((end - start, 50), np.nan)
    for first, degrees in WornKnee(leg.pair).pieces(start, end):
        found[first - start :][: len(degrees)] = degrees
    return found.ravel()[np.rint((leg.thigh.times - start) * 50).astype(int)] - leg.flexion


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


@pytest.fixture
def knee(actrec, tmp_path):
    """Run the command on a leg, and give its outcome."""

    def run(leg, standing="0:2", **options):
        thigh, tibia = write_csv(tmp_path / "thigh.csv", leg.thigh), write_csv(tmp_path / "tibia.csv", leg.tibia)
        return actrec("knee", "--thigh", thigh, "--tibia", tibia, "--standing", standing, "--out", "-", **options)

    return run


def written(outcome):
    return np.array([float(row["flexion_deg"]) for row in csv.DictReader(outcome.out.splitlines())])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("movement", ["walking", "squatting", "sitting", "heel_up"])
def test_the_hinge_and_its_direction_are_found_from_any_movement(knee, movement, seed):
    leg = simulate_leg([("standing", 4), (movement, 12), ("standing", 3)], seed=seed, bias=1.0)
    outcome = knee(leg)
    assert rms(written(outcome) - leg.flexion) < 1.5
    assert "Warning" not in outcome.err


def test_an_hour_with_gyroscope_bias_shows_no_drift():
    """The second half holds no rest from which the bias could be read."""
    errors = errors_of(simulate_leg([*ERRANDS * 30, ("walking", 1800)], bias=1.0))
    assert np.abs(errors.reshape(60, -1).mean(axis=1)).max() < 1
    assert rms(errors) < 2


def test_on_the_side_the_gyroscopes_bridge_a_short_time_and_then_nothing_is_claimed():
    leg = simulate_leg([*ERRANDS, ("on_side", 6), ("curled", 6), ("lying", 10), ("on_side", 120)], bias=1.0)
    errors = errors_of(leg)
    assert rms(errors[60 * 50 : 82 * 50]) < 3
    assert np.isnan(errors[-80 * 50 :]).all()


def test_each_day_has_its_own_zero_and_axis():
    leg = joined(*(simulate_leg(ERRANDS, seed=day, start=START + 86_400 * day) for day in range(2)))
    assert rms(errors_of(leg)) < 1.5


def test_a_short_break_does_not_need_new_standing():
    leg = joined(simulate_leg(ERRANDS), simulate_leg([("walking", 20)], start=START + 400))
    assert rms(errors_of(leg)) < 1.5


def test_the_series_give_extremes_and_shares_however_time_is_cut():
    start = START - 25
    leg = simulate_leg(ERRANDS, start=start)
    series = measure(leg.pair, timeline_of([("standing", 70)], start))
    seconds = leg.flexion.reshape(60, -1)
    assert series["knee_min"][:60] == pytest.approx(seconds.min(axis=1), abs=2.5)
    assert series["knee_max"][:60] == pytest.approx(seconds.max(axis=1), abs=2.5)
    assert series["knee_band_60_90"][45] == series["knee_band_0_15"][5] == 1
    assert sum(values[:60] for name, values in series.items() if "band" in name) == pytest.approx(1)
    parts = [measure(leg.pair, timeline_of([("standing", 35)], first)) for first in (start, start + 35)]
    for name, values in series.items():
        assert np.isnan(values[60:]).all()
        assert np.array_equal(np.concatenate([part[name] for part in parts]), values, equal_nan=True)


def test_no_series_without_both_gyroscopes_and_no_angle_without_standing():
    leg, timeline = simulate_leg([("walking", 20)]), timeline_of([("walking", 20)])
    assert measure(replace(leg, tibia=replace(leg.tibia, gyro=None)).pair, timeline) == {}
    assert np.isnan(measure(leg.pair, timeline)["knee_max"]).all()


def test_the_command_copes_with_other_rates_and_gaps(knee):
    leg = simulate_leg(ERRANDS, rate_hz=100)
    kept = abs(leg.tibia.times - START - 47) > 3
    outcome = knee(replace(leg, thigh=leg.thigh.take(slice(None, None, 4)), tibia=leg.tibia.take(kept)), "0,5:2,5")
    assert rms(written(outcome) - leg.flexion[::2][kept[::2]][:-1]) < 1.5
    assert outcome.out.splitlines()[1].startswith("2025-03-03T08:00:00.000+00:00,")


def test_the_command_says_what_is_wrong(knee):
    leg = simulate_leg(ERRANDS[:2])

    def refusal(standing="0:2", **changes):
        return knee(replace(leg, **changes), standing, fails=True).err

    assert "no gyroscope in" in (text := refusal(tibia=replace(leg.tibia, gyro=None)))
    assert "tibia.csv" in text and "thigh.csv" not in text
    assert "share no time" in refusal(tibia=replace(leg.tibia, times=leg.tibia.times + 3600))
    assert "20 Hz or more" in refusal(tibia=leg.tibia.take(slice(None, None, 5)))
    assert "moves during --standing" in refusal("20:22")
    assert "half a second or more of the 40.0 s" in refusal("100:102")
    assert all("two rising numbers" in refusal(text) for text in ("2", "2:0", "a:b", "0:inf", "0:1:2"))
    assert "hardly turns" in knee(simulate_leg([("standing", 10)]), fails=True).err


def test_clocks_that_disagree_are_suspected(knee):
    leg = simulate_leg(ERRANDS[:2])
    assert "clocks seem to disagree" in knee(replace(leg, tibia=replace(leg.tibia, times=leg.tibia.times + 0.5))).err


def test_real_landings_against_motion_capture(real_data, tmp_path):
    assert max(knee_errors(real_data, tmp_path).values()) < 2
