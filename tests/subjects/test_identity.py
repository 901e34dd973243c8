"""Renaming, withdrawing, erasing, and mending a mistyped ID by refiling."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.subjects.states import belongings, people_in, state_of, traces_of
from tests.support.drives import read_rows
from tests.support.pairs import body
from tests.support.studies import COURSE, START, add_recording, write_csv
from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.progress import Progress
from tui_actrec.storage.log import read_log
from tui_actrec.storage.models import read_model
from tui_actrec.storage.recordings import change_corrections, read_corrections, read_inventory
from tui_actrec.storage.wear import read_decisions
from tui_actrec.values.clocks import Correction
from tui_actrec.values.model import ERASED
from tui_actrec.workflows.classifying.stored import open_results
from tui_actrec.workflows.intake import refiling
from tui_actrec.workflows.models.training_data import labelled_subjects
from tui_actrec.workflows.subjects.details import Edit, add_and_edit, edit_details, read_details
from tui_actrec.workflows.subjects.erasure import erase
from tui_actrec.workflows.wear.swap_decisions import decide

ROOT = Path(__file__).parents[2]


def timeline(actrec, cohort):
    actrec("export", "timeline", "--out", cohort.root.parent / "out.csv")
    return read_rows(cohort.root.parent / "out.csv")


@pytest.mark.parametrize("new", ["Pat/7 ü", "s01"])
def test_renaming_carries_everything_along(cohort, actrec, new):
    before, own = timeline(actrec, cohort), belongings(cohort.subject("S01"))
    actrec("subjects", "rename", "S01", new)
    assert cohort.subject_ids() == ["Bea", "Cem", new] and belongings(cohort.subject(new)) == own
    assert [open_results(each).stale for each in cohort.subjects()] == [(), (), ()]
    assert timeline(actrec, cohort) == [row | {"subject": row["subject"].replace("S01", new)} for row in before]
    assert people_in(read_model(cohort.cohort_model_path)) == (None, [new, "Bea"])
    assert people_in(read_model(cohort.subject(new).model_path)) == (new, [new])
    assert {path.parent for path in traces_of("S01", cohort.root)} == {cohort.subject(new).folder / "change-log"}
    assert actrec("classify").out.count("up to date") == 3


def test_a_name_that_is_taken_or_a_subject_in_use_changes_nothing(cohort, actrec):
    actrec("subjects", "withdraw", "Cem")
    before = state_of(cohort.root)
    for new, cause in [("bea", "'Bea' is taken"), ("Cem", "'Cem' is taken"), (" ", "empty"), ("S01", "already")]:
        assert cause in actrec("subjects", "rename", "S01", new, fails=True).err
    assert "no subject 'S1'" in actrec("subjects", "rename", "S1", "Bea", fails=True).err
    with cohort.subject("S01").lock("recordings"):
        assert "in use" in actrec("subjects", "rename", "S01", "S02", fails=True).err
    assert state_of(cohort.root) == before


def test_a_page_left_open_cannot_bring_the_old_name_back(cohort, actrec):
    old = cohort.subject("Cem")
    actrec("subjects", "withdraw", "Cem")
    actrec("subjects", "rename", "Cem", "Dan")
    with pytest.raises(ActrecError, match="renamed or erased"):
        edit_details(old, Edit("late"))
    assert (cohort.subject_ids(), cohort.withdrawn_ids()) == (["Bea", "S01"], ["Dan"])


def test_withdrawing_hides_a_subject_until_they_are_restored(cohort, actrec, tmp_path):
    before = timeline(actrec, cohort)
    actrec("labels", "export", "--out", tmp_path / "labels.csv")
    assert "cohort.actrec; the personal models of Bea" in actrec("subjects", "withdraw", "S01").out
    assert {row["subject"] for row in timeline(actrec, cohort)} == {"Bea", "Cem"}
    assert labelled_subjects(cohort) == [] and "Originals verified: 4" in actrec("check", "--quick").out
    assert "withdrawn subjects: S01" in actrec("labels", "import", tmp_path / "labels.csv", fails=True).err
    actrec("report", "--out", tmp_path / "report.html")
    assert "S01" not in (tmp_path / "report.html").read_text("utf-8")
    assert "withdrawn" in actrec("classify", "--subject", "S01", fails=True).err
    assert [row["withdrawn"] for row in json.loads(actrec("subjects", "--json").out)] == [False, False, True]
    actrec("subjects", "restore", "S01")
    assert timeline(actrec, cohort) == before
    actrec("subjects", "withdraw", "Cem")
    more = write_csv(tmp_path / "more.csv", body(COURSE[:1], start=START + 9000)[0])
    assert "Cem is withdrawn" in actrec("import", more, "--subject", "Cem", "--position", "hip").err
    assert cohort.withdrawn_ids() == ["Cem"]


def test_erasing_asks_first_leaves_no_trace_and_says_what_it_cannot_reach(cohort, actrec):
    subject, others = cohort.subject("S01"), [row for row in timeline(actrec, cohort) if row["subject"] != "S01"]
    refiling.set_aside(subject, read_inventory(subject).originals[:1])
    assert "--yes" in actrec("subjects", "erase", "S01", fails=True).err and cohort.has_subject("S01")
    (cohort.root / "report.html").write_text("S01")
    actrec("subjects", "rename", "S01", "Pat-77")
    (cohort.subject("Bea").folder / ".model.actrec.0123456789ab.partial").write_text("Pat-77")
    errors = Path(os.environ["ACTREC_HOME"]) / "actrec.log"
    errors.write_text("".join(f"\n2025-03-03 09:00:00 UTC, actrec 1\nKeyError: {name}\n" for name in ("Pat-77", "Bea")))
    said = []
    erase(cohort, "Pat-77", said.append)
    assert "Bea" in errors.read_text() and "Pat-77" not in errors.read_text()
    errors.unlink()
    for words in ("cohort.actrec", "personal models of Bea", "results of Bea, Cem", "report.html", "backups"):
        assert words in said[0]
    assert traces_of("Pat-77", cohort.root) == traces_of("S01", cohort.root) == []
    assert people_in(read_model(cohort.cohort_model_path)) == (None, [ERASED, "Bea"])
    assert timeline(actrec, cohort) == others and not any(open_results(each).stale for each in cohort.subjects())
    assert "no subject" in actrec("subjects", "erase", "Pat-77", "--yes", fails=True).err


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("command", [("rename", "S01", "Pat-77"), ("withdraw", "S01"), ("erase", "S01", "--yes")])
def test_killed_at_20_points_the_study_is_old_or_new_and_a_second_run_finishes(cohort, actrec, command):
    old, root = state_of(cohort.root), cohort.root
    killing = [sys.executable, "-m", "tests.subjects.killing", "20", root, "subjects", *command]
    subprocess.run(killing, cwd=ROOT, check=True, capture_output=True)
    new, seen = state_of(Path(f"{root}-whole")), []
    for copy in (Path(f"{root}-{point}") for point in range(20)):
        seen.append([old, new].index(state_of(copy)))
        said = actrec("subjects", *command, "--study", copy).out
        assert state_of(copy) == new and not (copy / ".unfinished").exists()
        logged = [entry.what for owner in (copy, *copy.glob("subjects/*")) for entry in read_log(owner)]
        assert logged.count(f"subjects.{command[0]}") == 1
        if command[0] == "erase":
            assert "cohort.actrec" in said and traces_of("S01", copy) == []
    assert set(seen) == {0, 1}


def refile_all(subject, name, order=1):
    for deployment, _files in refiling.deployments_of(subject)[::order]:
        target = refiling.refile(subject, deployment.id, name, deployment.position, Progress())
    return target


@pytest.mark.parametrize("order", [1, -1])
def test_refiling_each_sensor_mends_a_mistyped_id(cohort, order):
    subject = cohort.subject("S01")
    leader, follower = (each.id for each, _files in refiling.deployments_of(subject))
    clocks = {leader: Correction(START, 2.0), follower: Correction(START, 7.5, follows=leader)}
    change_corrections(subject, lambda _stored: clocks)
    swaps = decide(subject, ("thigh", "tibia"), START + 20, START + 60, "rejected").after
    own = belongings(subject)
    target = refile_all(subject, "S10", order)
    assert cohort.subject_ids() == ["Bea", "Cem", "S10"]
    assert (read_corrections(target), read_decisions(target)) == (clocks, swaps)
    assert belongings(target).keys() == own.keys() and read_details(target).group == "control"
    assert people_in(read_model(target.model_path)) == ("S10", ["S10"])
    assert people_in(read_model(cohort.cohort_model_path)) == (None, ["S10", "Bea"])


def test_refiling_to_somebody_else_leaves_each_their_own_group(cohort):
    add_and_edit(cohort, "S02", Edit("orthosis"))
    refile_all(cohort.subject("S01"), "S02")
    assert [read_details(cohort.subject(name)).group for name in ("S01", "S02")] == ["control", "orthosis"]


def test_a_sensor_refiled_alone_leaves_behind_its_match_with_another_persons_sensor(study):
    for position, recording in zip(("hip", "tibia"), body(COURSE[:1]), strict=True):
        subject = add_recording(study, "S01", position, recording)
    hip, tibia = (each.id for each, _files in refiling.deployments_of(subject))
    change_corrections(subject, lambda _stored: {tibia: Correction(START, 3.0, follows=hip)})
    assert read_corrections(refiling.refile(subject, tibia, "S02", "tibia", Progress())) == {}
