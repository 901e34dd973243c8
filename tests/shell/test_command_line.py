import subprocess
import sys

import pytest

from tui_actrec.basics.progress import Progress
from tui_actrec.cli.root import COMMANDS
from tui_actrec.workflows.signals.labels import load_labels
from tui_actrec.workflows.study import demo
from tui_actrec.workflows.study.opening import change_preferences

NUMERIC = ("numpy", "scipy", "onnxruntime", "sklearn", "onnx", "skl2onnx")


def imported_by(code):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    return set(
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    )


def test_help_imports_no_numeric_library():
    calls = "\n".join(f"run(['{name}', '--help'])" for name in COMMANDS)
    assert not imported_by(f"from tui_actrec.cli import run\nrun(['--help'])\n{calls}") & {*NUMERIC, "textual"}


def test_the_first_screen_imports_no_numeric_library():
    code = "import tui_actrec.app, tui_actrec.screens.study.overview, tui_actrec.screens.study.actions"
    code += ", tui_actrec.workflows.study.status"
    assert not imported_by(code) & {*NUMERIC, "plotext"}


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_german_help(actrec, name):
    english, german = (actrec(name, "--help", "--lang", language).out for language in ("en", "de"))
    assert german.startswith("Aufruf: actrec")
    sentences = [line.strip() for line in english.splitlines() if len(line.split()) > 7 and "Usage" not in line]
    assert not [line for line in sentences if line in german]


def test_the_language_is_the_one_asked_for_else_the_remembered_one_else_the_systems(actrec, monkeypatch):
    assert "Missing option" in actrec("init", "x", fails=True).err
    monkeypatch.setenv("LC_ALL", "de_AT.UTF-8")
    assert "Es fehlt die Option" in actrec("init", "x", fails=True).err
    change_preferences(language="en")
    assert "Missing option" in actrec("init", "x", fails=True).err
    assert "Es fehlt die Option" in actrec("--lang=de", "init", "x", fails=True).err


def test_without_a_terminal_the_app_says_so(actrec):
    assert "needs a terminal" in actrec(fails=True).err


def test_the_demo_goes_through_the_whole_job_and_can_be_run_again(tmp_path, actrec):
    study = demo.make_demo(tmp_path / "demo", Progress(), days=2, hours=0.3)
    assert study.settings.simulated
    assert [bool(load_labels(subject)) for subject in study.subjects()] == [True, True, False, False, False]
    assert study.withdrawn_ids() == ["SIM06"]
    days = actrec("export", "days", "--study", study.root, "--out", "-").out
    assert all(f",{word}," in days for word in ("intensive", "control", "baseline", "therapy", "fever"))
    shown = actrec("demo", study.root, "--no-tui", "--lang", "de").out
    assert "SIMULIERTE DATEN" in shown and shown.count("therapy") == 4 and "?" not in shown


def test_the_demo_leaves_other_folders_alone(study, actrec):
    assert "is not empty" in actrec("demo", study.root, "--no-tui", fails=True).err
    assert study.subject_ids() == []
