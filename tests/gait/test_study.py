"""From imported files to exports, report and screens, without labels or training."""

import csv

import pytest

from tests.gait.leg import START, STRIDE_S, joined, simulate_leg
from tests.support.app import assert_snapshot, press, running, screen_text
from tests.support.studies import add_recording, add_subject
from tui_actrec.basics.progress import Progress
from tui_actrec.workflows.classifying.subjects import classify_subjects

BOUTS = [("standing", 30), ("walking", 60), ("sitting", 40), ("lying", 30), ("standing", 20)]


def add_leg(study, leg):
    add_recording(study, "S01", "thigh", leg.thigh)
    return add_recording(study, "S01", "tibia", leg.tibia)


@pytest.fixture
def subject(study):
    return add_leg(study, joined(simulate_leg(BOUTS), simulate_leg(BOUTS[:2], seed=1, start=START + 86_400)))


def test_steps_and_knee_reach_the_exports_and_the_report(actrec, study, subject, tmp_path):
    def exported(table):
        return list(csv.DictReader(actrec("export", table, "--study", study.root, "--out", "-").out.splitlines()))

    actrec("classify", "--study", study.root, "--recipe", "posture")
    bouts = [bout for bout in exported("bouts") if float(bout["duration_s"]) > 10]
    assert [bout["activity"] for bout in bouts[:5]] == [name for name, _ in BOUTS]
    assert float(bouts[1]["cadence_per_min"]) == pytest.approx(120 / STRIDE_S, abs=3)
    assert float(bouts[2]["steps"]) == 0
    assert float(bouts[2]["knee_max_deg"]) == pytest.approx(80, abs=2)
    first, second = exported("days")
    assert [float(day["steps"]) for day in (first, second)] == pytest.approx([120 / STRIDE_S] * 2, abs=4)
    assert [float(day["knee_range_deg"]) for day in (first, second)] == pytest.approx([80, 61], abs=3)
    assert float(first["knee_60_90_min"]) == pytest.approx(0.7, abs=0.1)
    actrec("report", "--study", study.root, "--out", tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text("utf-8")
    assert all(title in report for title in ("Steps", "Knee range", "Knee 60–90°"))


async def test_the_screen_goes_from_training_to_a_close_up(actrec, study, subject):
    actrec("train", "--study", study.root, "--recipe", "posture")
    async with running(study, "knee", "S01") as pilot:
        assert "Press c to classify" in screen_text(pilot)
        await press(pilot, "c")
        assert "not synchronised" in screen_text(pilot)
        await press(pilot, "enter")
        assert_snapshot(pilot, "knee")
        await press(pilot, "down", "enter", "plus", "plus")
        assert "> 09:00:30 4 walking" in " ".join(screen_text(pilot).split())
        assert "█" in screen_text(pilot) and "no data" not in screen_text(pilot)
        await press(pilot, "v", "down")
        assert "> Tue 2025-03-04" in screen_text(pilot)


async def test_the_screen_without_standing(study):
    subject = add_leg(study, simulate_leg([("walking", 30)]))
    classify_subjects([subject], Progress(), recipe="posture")
    async with running(study, "knee", "S01") as pilot:
        await press(pilot, "down", "enter", "v", "right", "plus", "z")
        assert "needs a few seconds of standing" in " ".join(screen_text(pilot).split())


async def test_the_screen_says_what_is_missing(study):
    add_subject(study, positions=("hip", "tibia"), bouts=[("walking", 20)], labelled=False)
    async with running(study, "knee", "S01") as pilot:
        assert_snapshot(pilot, "knee_missing")
