import pytest

from tests.support.app import assert_snapshot, choose, press, running, screen_text
from tests.support.pairs import ahead, body
from tests.support.studies import START, add_recording
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.signal.simulation import knocked
from tui_actrec.storage.recordings import read_corrections
from tui_actrec.workflows.clocks.editor import ClockEditor
from tui_actrec.workflows.clocks.status import subject_clocks


def add_pair(study, offset_s):
    hip, tibia = (knocked(each, START + 20) for each in body([("standing", 60)]))
    add_recording(study, "S01", "hip", hip)
    return add_recording(study, "S01", "tibia", ahead(tibia, offset_s))


def offsets(subject):
    return [(correction.offset_s, correction.method) for correction in read_corrections(subject).values()]


async def test_a_proposal_is_stored_only_when_accepted(study):
    subject = add_pair(study, 7.5)
    async with running(study, "sync", "S01") as pilot:
        assert_snapshot(pilot, "sync")
        await press(pilot, "escape", "escape")
        assert offsets(subject) == []
        await press(pilot, "enter")
        assert offsets(subject) == [(pytest.approx(7.5, abs=0.02), "knock")]
        step = pilot.app.screen.port.view.step
        await press(pilot, "comma", "escape", "enter")
        assert offsets(subject) == [(pytest.approx(7.5 + step, abs=0.02), "manual")]
        assert pilot.app.screen.visit.page == "overview"


async def test_enter_goes_back_once_the_correction_is_accepted(study):
    subject = add_pair(study, 7.5)
    async with running(study, "sync", "S01") as pilot:
        await press(pilot, "enter")
        assert "Enter Done" in screen_text(pilot)
        await press(pilot, "enter")
        assert pilot.app.screen.visit.page == "overview"
    assert offsets(subject) == [(pytest.approx(7.5, abs=0.02), "knock")]


async def test_peaks_are_picked_by_keyboard_and_acceptance_is_undone(study):
    subject = add_pair(study, 7.5)
    async with running(study, "sync", "S01") as pilot:
        await press(pilot, "u", "1", "n", "2", "enter")
        assert offsets(subject) == [(pytest.approx(7.5, abs=0.06), "manual")]
        await press(pilot, "u")
        assert offsets(subject) == [] and "Undone: accepting the correction" in screen_text(pilot)


async def test_a_clock_hours_off_is_placed_and_then_refined(study):
    subject = add_pair(study, -3 * 3600 + 2)
    async with running(study, "sync", "S01") as pilot:
        assert "never recorded at the same time" in screen_text(pilot)
        await choose(pilot, "really began")
        await press(pilot, "enter", "enter")
    assert offsets(subject) == [(pytest.approx(-3 * 3600 + 2, abs=0.02), "knock")]


async def test_the_reference_is_placed_and_takes_the_other_along(study):
    subject = add_pair(study, 4)
    async with running(study, "sync", "S01") as pilot:
        await press(pilot, "enter", "p", "up", "enter")
        await choose(pilot, "really began")
        pilot.app.screen.query_one("Input").value = "2025-03-03 10:00"
        await press(pilot, "enter", "enter")
    assert [clock.start for clock in subject_clocks(subject)] == pytest.approx([START + 3600] * 2, abs=0.02)


async def test_a_refusal_shows_its_candidates_and_one_can_be_taken(study):
    hip, tibia = body([("standing", 100)])
    add_recording(study, "S01", "hip", knocked(hip, START + 20))
    subject = add_recording(study, "S01", "tibia", knocked(knocked(tibia, START + 30), START + 70))
    async with running(study, "sync", "S01") as pilot:
        assert_snapshot(pilot, "sync_candidates")
        second = pilot.app.screen.editor.candidates[1].offset_s
        await press(pilot, "v")
        assert "peaks 1" in screen_text(pilot)
        await press(pilot, "v", "down", "enter")
        assert offsets(subject) == []
        await press(pilot, "enter")
    assert round(second) in (10, 50)
    assert offsets(subject) == [(pytest.approx(second), "manual")]


def test_two_pairs_of_peaks_give_the_drift(study):
    hip, tibia = (knocked(knocked(each, START + 20), START + 2020) for each in body([("lying", 2040)]))
    add_recording(study, "S01", "hip", hip)
    subject = add_recording(study, "S01", "tibia", ahead(tibia, 5, 1000))
    editor = ClockEditor(subject, subject_clocks(subject)[1].id, Progress())
    for index in (0, -1):
        editor.pick_reference(editor.reference_peaks[index], 0.2)
        editor.pick_own(editor.own_peaks[index], 0.2)
    assert editor.clock.correction.drift_ppm == pytest.approx(1000, abs=50)
