"""Try each way of installing, outside the checkout: python -m tools.check_installs [wheel] [git] [base] [standalone]

`base` and `standalone` classify with a model that this environment trains, on a public recording if
ACTREC_TEST_DATA names their folder and else on a simulated one.
"""

import csv
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MOST_BASE_MB = 380


def run(*command: object, cwd: Path, env: dict[str, str] | None = None) -> str:
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=env, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))}\n{done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def require(holds: bool, what: str) -> None:
    print(("ok     " if holds else "FAILED ") + what, flush=True)
    if not holds:
        sys.exit(1)


def installed(work: Path, name: str, requirement: str) -> Path:
    venv.create(work / name, with_pip=True)
    run(work / name / "bin/python", "-m", "pip", "install", "-c", ROOT / "constraints.txt", requirement, cwd=work)
    return work / name / "bin"


@cache
def wheel(work: Path) -> Path:
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", work, ROOT, cwd=work)
    return next(work.glob("tui_actrec-*.whl"))


@cache
def model_and_recording(work: Path) -> tuple[Path, Path]:
    actrec, study = (sys.executable, "-m", "tui_actrec"), work / "trained"
    if data := os.environ.get("ACTREC_TEST_DATA"):
        person = min(path for path in Path(data, "hapt").iterdir() if path.is_dir())
        run(*actrec, "init", study, "--timezone", "UTC", cwd=work)
        run(*actrec, "import", person / "waist/run1.csv.gz", "--subject", person.name, "--position", "waist", cwd=study)
        run(*actrec, "labels", "import", person.parent / "labels.csv", cwd=study)
        run(*actrec, "train", cwd=study)
        return study / "subjects" / person.name / "model.actrec", person / "waist/run2.csv.gz"
    run(*actrec, "demo", study, "--no-tui", cwd=work)
    return study / "cohort.actrec", study / "simulated-drives/SIM03/hip"


def check_demo(work: Path, name: str, requirement: str) -> None:
    actrec = installed(work, name, requirement) / "actrec"
    for language, words in (("en", "SIMULATED DATA"), ("de", "SIMULIERTE DATEN")):
        printed = run(actrec, "demo", f"demo-{name}", "--no-tui", "--lang", language, cwd=work)
        require(words in printed and "SIM02" in printed and "%" in printed, f"{name}: the demo runs in '{language}'")
    run(actrec, "report", "--out", work / f"{name}.html", cwd=work / f"demo-{name}")
    require("<svg" in (work / f"{name}.html").read_text("utf-8"), f"{name}: the report is written")


def check_classifies(work: Path, name: str, actrec: Path, env: dict[str, str] | None = None) -> None:
    model, recording = model_and_recording(work)
    run(actrec, "classify", recording, "--model", model, "--out", work / f"{name}.csv", cwd=work, env=env)
    with (work / f"{name}.csv").open(encoding="utf-8") as file:
        found = {row["activity"] for row in csv.DictReader(file)}
    require({"walking", "lying", "stairs_up"} <= found, f"{name}: classifies {recording.name}")
    printed = run(actrec, "classify", recording, "--model", "starter", "--out", "-", cwd=work, env=env)
    require(",walking," in printed and ",starter" in printed, f"{name}: has the starter")
    study = ("--study", work / "trained")
    run(actrec, "classify", *study, "--jobs", "2", cwd=work, env=env)
    run(actrec, "report", *study, "--lang", "de", "--out", work / f"{name}.html", cwd=work, env=env)
    require("Sicherheit" in (work / f"{name}.html").read_text("utf-8"), f"{name}: writes a German report")


def check_base(work: Path) -> None:
    tools = installed(work, "base", str(wheel(work)))
    names = {line.split("==")[0].lower() for line in run(tools / "python", "-m", "pip", "freeze", cwd=work).split()}
    require(not names & {"scikit-learn", "skl2onnx", "onnx", "pandas"}, "base: no training libraries")
    megabytes = sum(path.lstat().st_size for path in tools.parent.rglob("*")) / 1e6
    require(megabytes <= MOST_BASE_MB, f"base: {megabytes:.0f} MB, with pip")
    check_classifies(work, "base", tools / "actrec")


def check_standalone(work: Path) -> None:
    run(sys.executable, ROOT / "packaging/build_standalone.py", cwd=work)
    folder = shutil.copytree(ROOT / "dist/actrec", work / "standalone", symlinks=True)
    print(f"       standalone: {sum(path.lstat().st_size for path in folder.rglob('*')) / 1e6:.0f} MB")
    check_classifies(work, "standalone", folder / "actrec", {"PATH": "", "ACTREC_HOME": str(work), "LANG": "C.UTF-8"})


CHECKS = {
    "wheel": lambda work: check_demo(work, "wheel", f"{wheel(work)}[train]"),
    # Older versions of pip want a host, even in the address of a file.
    "git": lambda work: check_demo(work, "git", f"tui-actrec[train] @ git+file://localhost{ROOT}"),
    "base": check_base,
    "standalone": check_standalone,
}


def main(names: list[str]) -> None:
    with tempfile.TemporaryDirectory() as work:
        os.environ["ACTREC_HOME"] = work
        for name in names or CHECKS:
            CHECKS[name](Path(work))


if __name__ == "__main__":
    main(sys.argv[1:])
