import shutil
import sys

import pytest

from tests.support.studies import add_subject
from tui_actrec.workflows.study.opening import Study, create_study


@pytest.fixture(scope="session")
def _labelled_once(tmp_path_factory):
    study = create_study(tmp_path_factory.mktemp("labelled") / "study", "Europe/Berlin")
    add_subject(study, "S01")
    add_subject(study, "S02", seed=1)
    add_subject(study, "S03", seed=2, labelled=False)
    return study.root


@pytest.fixture
def labelled(_labelled_once, tmp_path):
    """S01 and S02 with labels and S03 without, each with a simulated sensor at the hip."""
    return Study(shutil.copytree(_labelled_once, tmp_path / "study"))


@pytest.fixture
def base_install(monkeypatch):
    """Call it, and the packages of [train] can no longer be found."""

    def remove():
        for name in ("sklearn", "skl2onnx", "onnx"):
            monkeypatch.setitem(sys.modules, name, None)

    return remove
