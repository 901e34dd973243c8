import shutil
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from tests.support.studies import COURSE, add_subject
from tui_actrec import cli
from tui_actrec.storage.cache.result_blocks import array_names, read_array, write_arrays
from tui_actrec.storage.cache.result_index import block_path
from tui_actrec.values.activities import STEPPING
from tui_actrec.workflows.classifying.stored import open_results
from tui_actrec.workflows.signals.labels import load_labels
from tui_actrec.workflows.study.opening import Study, create_study

# The course crosses midnight into the day of 25 hours.
START = datetime.fromisoformat("2025-10-25T23:56:00+02:00").timestamp()
DOUBT = START + 300, START + 308


@pytest.fixture(scope="session")
def classified_folder(tmp_path_factory):
    study = create_study(tmp_path_factory.mktemp("classified") / "study", "Europe/Berlin")
    study.change_settings(lambda settings: replace(settings, valid_day_hours=0.06))
    add_subject(study, "S01", ("hip", "tibia"), COURSE, start=START)
    add_subject(study, "S02", ("hip",), COURSE[:2], labelled=False, start=START)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ACTREC_HOME", str(tmp_path_factory.mktemp("home")))
        for command in (["sync"], ["train", "--recipe", "moveit"], ["classify", "--jobs", "1"]):
            assert cli.run([*command, "--lang", "en", "--study", str(study.root), "--subject", "S01"]) == 0
    return study.root


@pytest.fixture
def classified(classified_folder, tmp_path):
    """S01 has results for hip and tibia; S02 has only a recording."""
    return Study(shutil.copytree(classified_folder, tmp_path / "study"))


@pytest.fixture
def relabelled(classified):
    """S01's last label has been removed since training."""
    path = classified.subject("S01").folder / "labels.csv"
    path.write_text("".join(path.read_text("utf-8").splitlines(keepends=True)[:-1]), "utf-8")
    return classified


@pytest.fixture
def scripted(classified):
    """With the labels in place of the model's answers, and one doubt, so that snapshots hold for any model."""
    subject = classified.subject("S01")
    results = open_results(subject)
    names = [activity.id for activity in results.model.activities]
    for block in results.index.blocks:
        path, seconds = block_path(subject, block), np.arange(block.start, block.end)
        arrays = {name: read_array(path, name) for name in array_names(path)}
        for name, values in arrays.items():
            for span in load_labels(subject):
                script = {"best": names.index(span.activity), "certainty": 0.95}
                script["series.steps"] = 2 * (span.activity in STEPPING)
                if (value := script.get(name, script.get(name.partition(".")[0]))) is not None:
                    values[(seconds >= span.start) & (seconds < span.end)] = value
            if name.startswith("certainty"):
                values[(seconds >= DOUBT[0]) & (seconds < DOUBT[1])] = 0.35
        write_arrays(path, arrays)
    return classified
