import shutil

import pytest

from tests.support.drives import course_drive
from tests.support.studies import COURSE, START
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.signal.simulation import consecutive
from tui_actrec.workflows.intake.importing import import_paths
from tui_actrec.workflows.models.training import train_subjects
from tui_actrec.workflows.signals.labels import LabelStore
from tui_actrec.workflows.study.opening import Study, create_study


@pytest.fixture(scope="session")
def trained_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trained")
    study = create_study(folder / "study", "Europe/Berlin")
    import_paths(study, [course_drive(folder / "drive", days=(0, 1, 4))])
    LabelStore(study.subject("S01")).save(consecutive(START, COURSE))
    (outcome,) = train_subjects(study, study.subjects(), Progress())
    assert not outcome.error
    return study


@pytest.fixture
def trained(trained_once, tmp_path):
    """S01, who walked the course on three days, with a model but no results."""
    return Study(shutil.copytree(trained_once.root, tmp_path / "trained"))


@pytest.fixture
def timeline(actrec, tmp_path):
    def export(study, *flags):
        actrec("export", "timeline", "--study", study.root, "--out", tmp_path / "timeline.csv", *flags)
        return (tmp_path / "timeline.csv").read_text()

    return export
