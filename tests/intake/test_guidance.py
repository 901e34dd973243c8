"""The app proposes names, asks for what a file leaves open, and leads to the step that is due."""

import re
from pathlib import Path

import pytest

from tests.support.app import press, running, screen_text, settle
from tests.support.drives import drive, in_files, worn
from tests.support.studies import START, add_subject, write_csv
from tui_actrec.basics import i18n
from tui_actrec.basics.progress import Progress
from tui_actrec.storage.recordings import read_inventory
from tui_actrec.values.clocks import Correction
from tui_actrec.workflows.classifying.subjects import classify_subjects
from tui_actrec.workflows.clocks.status import subject_clocks
from tui_actrec.workflows.clocks.words import meaning_of_uncertainty
from tui_actrec.workflows.intake.plan import planned
from tui_actrec.workflows.intake.proposals import with_changed, with_proposed_names
from tui_actrec.workflows.intake.refiling import refile
from tui_actrec.workflows.models.choice import STARTER_PATH
from tui_actrec.workflows.study.status import subject_status

NEVER_SET = "1970-01-01 00:00:10"


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


async def enter(pilot, text):
    pilot.app.screen.query_one("Input").value = text
    await settle(pilot)
    await press(pilot, "enter")


async def choose_source(pilot, path):
    pilot.app.screen._search(False, Path(path))
    await settle(pilot)


@pytest.mark.parametrize(
    ("folders", "chosen", "names"),
    [
        (["p003/tibia", "p003/waist"], "p003", {("p003", "tibia"), ("p003", "waist")}),
        (["all/anna/week1/thigh", "all/ben/thigh"], "all", {("anna", "thigh"), ("ben", "thigh")}),
        (["p003/tibia"], "p003/tibia", {("p003", "tibia")}),
        (["Downloads/tibia"], "Downloads/tibia", {(None, "tibia")}),
        (["p004/misc"], "p004", {(None, None)}),
    ],
)
def test_folders_propose_subject_and_position(study, folders, chosen, names):
    for folder in folders:
        write_csv(Path(folder, "data.csv"), worn(bouts=[("standing", 3)]))
    with planned(study, [Path(chosen)], False, Progress()) as plan:
        batches = [with_proposed_names(each) for each in plan.batches]
    assert {(each.subject, each.position) for each in batches} == names
    renamed = with_changed(batches, 0, batches[0].named("X", None))
    assert [each.subject for each in renamed].count("X") == (len(batches) if chosen == "p003" else 1)


async def test_the_name_just_typed_is_offered_for_the_next_sensor(study):
    for folder in "ab":
        write_csv(Path("visit", folder, "data.csv"), worn(bouts=[("standing", 3)]))
    async with running(study, "import") as pilot:
        await choose_source(pilot, "visit")
        await press(pilot, "enter")
        await enter(pilot, "P7")
        await press(pilot, "enter", "enter")
        assert pilot.app.screen.query_one("Input").value == "P7"


@pytest.mark.parametrize("files", [1, 2])
async def test_a_clock_that_was_never_set_is_asked_for_its_start_in_german(study, files):
    drive(Path("d"), in_files(worn(NEVER_SET), files))
    i18n.set_language("de")
    async with running(study, "import") as pilot:
        await choose_source(pilot, "d")
        assert "--" not in screen_text(pilot)
        await press(pilot, "enter")
        while not pilot.app.screen.query("Input"):  # several files are imported first, and told of
            assert pilot.app.screen.query(".dialog")
            await press(pilot, "enter")
        assert "wurde nie gestellt" in screen_text(pilot)
        await enter(pilot, "3.3.2025 09:00")
        await press(pilot, "enter")
        assert "03.03.2025" in screen_text(pilot) and not re.search(r"\d{4}-\d\d-\d\d", screen_text(pilot))
    assert subject_clocks(study.subject("S01"))[0].start == pytest.approx(START, abs=1)


async def test_a_refusal_during_the_import_asks_for_the_option_that_settles_it(study):
    path = write_csv(Path("p1/hip/data.csv"), worn(bouts=[("walking", 3000)]))
    again = write_csv(Path("again.csv"), worn("2025-03-03 09:40:00.013", [("sitting", 700)]))
    path.write_text(path.read_text() + again.read_text().partition("\n")[2])
    async with running(study, "import") as pilot:
        await choose_source(pilot, "p1")
        await press(pilot, "enter")
        assert "Not everything could be imported" in screen_text(pilot) and "--" not in screen_text(pilot)
        await press(pilot, "enter")
        await enter(pilot, "skip")
        await press(pilot, "enter")
    assert read_inventory(study.subject("p1")).originals[0].options.clock_jump == "skip"


def test_the_sync_is_due_after_a_position_is_corrected(study):
    subject, _spans = add_subject(study, positions=("hip", "wrist"), bouts=[("walking", 40)], labelled=False)
    classify_subjects([subject], Progress(), or_starter=True)
    subject.study.cohort_model_path.parent.mkdir(exist_ok=True)
    subject.study.cohort_model_path.write_bytes(STARTER_PATH.read_bytes())
    assert subject_status(subject).advised_step == "classify"
    refile(subject, subject_clocks(subject)[1].id, "S01", "thigh", Progress())
    assert subject_status(subject).advised_step == "sync"


def test_an_uncertainty_of_seconds_is_explained():
    assert meaning_of_uncertainty(Correction(uncertainty_s=0.2)) == ""
    assert "may still be 4 s apart" in meaning_of_uncertainty(Correction(uncertainty_s=4))
