import shutil
from dataclasses import replace
from datetime import datetime

import pytest

from tests.support.studies import COURSE, add_subject
from tui_actrec import cli
from tui_actrec.workflows.study import Study, create_study

# The course crosses midnight into the day of 25 hours.
START = datetime.fromisoformat("2025-10-25T23:56:00+02:00").timestamp()


@pytest.fixture(scope="session")
def classified_folder(tmp_path_factory):
    study = create_study(tmp_path_factory.mktemp("classified") / "study", "Europe/Berlin")
    study.change_settings(lambda settings: replace(settings, valid_day_hours=0.06))
    add_subject(study, "S01", ("hip", "tibia"), COURSE, start=START)
    add_subject(study, "S02", ("hip",), COURSE[:2], labelled=False, start=START)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ACTREC_HOME", str(tmp_path_factory.mktemp("home")))
        for command in (["train", "--recipe", "moveit"], ["classify", "--jobs", "1"]):
            assert cli.run([*command, "--lang", "en", "--study", str(study.root), "--subject", "S01"]) == 0
    return study.root


@pytest.fixture
def classified(classified_folder, tmp_path):
    """S01 has results for hip and tibia; S02 has only a recording."""
    return Study(shutil.copytree(classified_folder, tmp_path / "study"))
