import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from tests.support.studies import COURSE, add_subject
from tui_actrec.basics.progress import Progress
from tui_actrec.storage.models import read_model, write_model
from tui_actrec.workflows.classifying.subjects import classify_subjects
from tui_actrec.workflows.study.opening import Study
from tui_actrec.workflows.subjects.details import Edit, edit_details

STORED = Path(__file__).parents[1] / "data" / "study-format-1" / "study"


@pytest.fixture(scope="package")
def classified(tmp_path_factory):
    """The stored study's S01, Bea with a model that also learnt from S01, and Cem, who has only the cohort's."""
    study = Study(shutil.copytree(STORED, tmp_path_factory.mktemp("cohort") / "study"))
    model = read_model(study.subject("S01").model_path)
    for seed, name in enumerate(("Bea", "Cem")):
        add_subject(study, name, model.positions[:1], COURSE[:2], labelled=False, seed=seed)
    sources = (*model.trained_on, replace(model.trained_on[0], subject="Bea"))
    write_model(study.cohort_model_path, replace(model, subject=None, trained_on=sources))
    write_model(study.subject("Bea").model_path, replace(model, subject="Bea", trained_on=sources))
    edit_details(study.subject("S01"), Edit("control", "left knee"))
    assert not any(each.error for each in classify_subjects(study.subjects(), Progress()))
    return study.root


@pytest.fixture
def cohort(classified, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(classified, tmp_path / "cohort"))
    return Study(tmp_path / "cohort")
