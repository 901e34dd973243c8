import csv
import io
import json
import shutil

import numpy as np
import pytest

from tests.support.app import choose, press, running, screen_text
from tests.support.studies import START, add_recording
from tests.wear.swaps import ROUND, ROUND_S, exchanged, later, worn
from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.signal.simulation import consecutive
from tui_actrec.storage.recordings import change_corrections, read_inventory
from tui_actrec.values.clocks import Correction
from tui_actrec.values.recording import Recording
from tui_actrec.workflows.intake.refiling import refile
from tui_actrec.workflows.models.status import training_fingerprint
from tui_actrec.workflows.results.glance import glance_at
from tui_actrec.workflows.signals.sensors import open_sensors
from tui_actrec.workflows.study.opening import Study, create_study
from tui_actrec.workflows.wear.compliance import compliance_days
from tui_actrec.workflows.wear.swap_decisions import decide
from tui_actrec.workflows.wear.swaps import subject_swaps

PAIR, SECOND_DAY = ("hip", "tibia"), START + 86_000


def three_days():
    own = worn(rounds=1)
    return {each: Recording.joined([later(own[each], day * 86_000) for day in range(3)]) for each in own}


@pytest.fixture(scope="module")
def made_once(tmp_path_factory):
    study = create_study(tmp_path_factory.mktemp("swaps") / "study", "Europe/Berlin")
    for position, recording in exchanged(three_days(), SECOND_DAY, SECOND_DAY + ROUND_S).items():
        add_recording(study, "S01", position, recording)
    return study


@pytest.fixture
def subject(made_once, tmp_path):
    """The same few minutes on three days, on the second of which the loggers are swapped."""
    return Study(shutil.copytree(made_once.root, tmp_path / "copy")).subject("S01")


@pytest.fixture
def run(actrec, subject):
    return lambda *arguments, **options: actrec(*arguments, "--study", subject.study.root, **options)


def states(subject):
    return [swap.state for swap in subject_swaps(subject)]


def days(run):
    return list(csv.DictReader(io.StringIO(run("export", "days", "--as-stored", "--out", "-").out)))


def test_the_day_is_not_valid_until_confirmed_and_is_then_like_the_others(run, subject):
    run("settings", "valid_day_hours", "0.1")
    assert "seem swapped from 2025-03-04 08:53" in run("classify", "--model", "starter").err
    found = days(run)
    assert [(day["valid"], day["warnings"].split()[:2] == ["swapped", "swap_unconfirmed"]) for day in found] == [
        ("1", False), ("0", True), ("1", False),
    ]  # fmt: skip
    assert found[1]["enmo_mg"] != found[0]["enmo_mg"]
    assert glance_at(Study(subject.study.root).subject("S01")).days == "#+#"

    run("swaps", "confirm")
    assert days(run)[1]["valid"] == "0" and "stale" in days(run)[1]["warnings"]
    assert "swapped" not in run("classify").err
    first, second, _third = days(run)
    assert second["valid"] == "1" and "swapped" in second["warnings"] and "unconfirmed" not in second["warnings"]
    assert float(first["steps"]) > 100
    for column in ("steps", "enmo_mg", "min_walking"):
        assert float(second[column]) == pytest.approx(float(first[column]), rel=0.02)
    assert "Each is read where it really was" in run("report", "--out", "-").out

    run("swaps", "undo")
    run("swaps", "reject", "2025-03-04")
    run("classify")
    assert [(day["valid"], "swap" in day["warnings"]) for day in days(run)] == [("1", False)] * 3
    assert [each["state"] for each in json.loads(run("swaps", "--json").out)] == ["rejected"]


def test_the_prescription_is_not_judged_on_a_suspected_day(run, subject):
    run("settings", "wear.prescribed_hours", "0.1")
    orthosis = [day for day in compliance_days(Study(subject.study.root).subject("S01")) if day.position == "tibia"]
    assert [day.met for day in orthosis] == [True, None, True]


def test_each_position_gets_every_sample_of_its_own_once(subject):
    decide(subject, PAIR, SECOND_DAY, SECOND_DAY + ROUND_S, "confirmed")
    for sensor in open_sensors(subject):
        read, true = sensor.read(START - 1, START + 3 * 86_400), three_days()[sensor.position]
        assert np.allclose(read.times, true.times, atol=1e-3, rtol=0) and np.allclose(read.accel, true.accel, atol=1e-3)


def test_a_decision_stays_on_its_signal_when_the_clocks_change(subject):
    decide(subject, PAIR, SECOND_DAY, SECOND_DAY + ROUND_S, "confirmed")
    hip, tibia = (each.id for each in read_inventory(subject).deployments)
    change_corrections(subject, lambda _stored: {hip: Correction(offset_s=7200), tibia: Correction(offset_s=7260)})
    assert states(subject) == ["confirmed"]
    read = open_sensors(subject)[0].read(SECOND_DAY - 9000, SECOND_DAY)
    assert np.allclose(read.accel, worn(rounds=1)["hip"].accel, atol=1e-3)


def test_a_wrong_confirmation_is_suspected_in_turn_and_cannot_be_doubled(subject):
    decide(subject, PAIR, START, START + ROUND_S, "confirmed")
    assert states(subject) == ["suspected", "confirmed"]
    with pytest.raises(ActrecError, match="already"):
        decide(subject, PAIR, START, START + ROUND_S, "confirmed")


def test_refiling_voids_a_decision(subject):
    decide(subject, PAIR, SECOND_DAY, SECOND_DAY + ROUND_S, "confirmed")
    for deployment, position in zip(read_inventory(subject).deployments, PAIR[::-1], strict=True):
        refile(subject, deployment.id, "S01", position, Progress())
    assert states(subject) == ["suspected", "void", "suspected"]


def test_only_a_swap_under_the_labels_outdates_a_model(subject):
    first_day, second_day = (consecutive(start, ROUND) for start in (START, SECOND_DAY))
    before = [training_fingerprint(subject, spans) for spans in (first_day, second_day)]
    decide(subject, PAIR, SECOND_DAY, SECOND_DAY + ROUND_S, "confirmed")
    assert training_fingerprint(subject, first_day) == before[0]
    assert training_fingerprint(subject, second_day) != before[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["confirm", "2025-03-03"], "no such suspected swap"),
        (["confirm", "--from", "2025-03-05 10:00"], "end must lie after"),
        (["add", "2024-01-01", "2024-01-02"], "Neither sensor has data"),
        (["add", "2025-03-03", "2025-03-04", "--position", "hip", "--position", "wrist"], "out of: hip, tibia"),
        (["undo"], "nothing to undo"),
    ],
)
def test_a_mistaken_command_says_why_and_stores_nothing(run, subject, arguments, cause):
    assert cause in run("swaps", *arguments, fails=True).err
    assert not (subject.folder / "swaps.json").exists()


def test_damaged_decisions_are_named_and_kept(run, subject):
    (subject.folder / "swaps.json").write_text("[{")
    assert "swaps.json is damaged" in run("swaps", "confirm", fails=True).err
    assert (subject.folder / "swaps.json").read_text() == "[{"


async def test_a_swap_is_decided_in_the_app_with_undo(subject):
    async with running(subject.study) as pilot:
        await choose(pilot, "Swapped")
        assert "seem swapped from 2025-03-04 08:53" in screen_text(pilot)
        await press(pilot, "x")
        assert states(subject) == ["rejected"]
        await choose(pilot, "Take back")
        await choose(pilot, "other times")
        await press(pilot, "enter", "enter")
        assert states(subject) == ["confirmed"] and "renew the results" in screen_text(pilot)
        await press(pilot, "u", "u")
        assert "Undone: taking back a decision" in screen_text(pilot)
        assert states(subject) == ["rejected"]
