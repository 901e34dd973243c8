import json
import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress
from types import SimpleNamespace

import pytest

from tests.support.drives import course_drive
from tests.support.waiting import PATIENCE_S, wait_for
from tui_actrec.basics.progress import Progress
from tui_actrec.workflows.classifying.subjects import classify_subjects
from tui_actrec.workflows.intake.importing import import_paths
from tui_actrec.workflows.jobs import cluster
from tui_actrec.workflows.study.opening import Study

pytest.importorskip("distributed")
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(tmp_path, monkeypatch):
    """A real scheduler's address, and its two workers."""

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--scheduler-file", tmp_path / "scheduler.json", *LOOPBACK]
        processes.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))

    def address():
        with suppress(OSError, ValueError):
            return json.loads((tmp_path / "scheduler.json").read_text())["address"]

    monkeypatch.setattr(cluster, "_CONNECT_S", PATIENCE_S)
    processes = []
    try:
        start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path)
        wait_for(address)
        yield address(), processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_result(trained, dask, tmp_path, actrec, timeline):
    address, workers = dask
    import_paths(trained, [course_drive(tmp_path / name, name, days=range(8), seed=ord(name)) for name in "ABC"])
    shutil.copy(trained.subject("S01").model_path, trained.cohort_model_path)
    local = Study(shutil.copytree(trained.root, tmp_path / "local"))
    actrec("classify", "--jobs", "1", "--study", local.root)
    stored_at_the_kill, hold = [], tmp_path / "hold"

    def run(tasks, progress):
        """The last day waits for the kill, however long this process takes to get to it."""
        *others, last = tasks

        def held_back(progress):
            while hold.exists():
                time.sleep(0.02)
            return last(progress)

        return runner.run([*others, held_back], progress)

    def kill_in_mid_run(text, share):
        if text == "Classifying":
            hold.touch()
        elif text.startswith("Classifying") and not stored_at_the_kill:
            workers[0].kill()
            stored_at_the_kill.append(len(list(trained.root.glob("cache/*/results/*.npz"))))
            hold.unlink()

    with cluster.connected(address) as runner:
        runner.client.wait_for_workers(2, timeout=PATIENCE_S)
        progress = Progress(kill_in_mid_run)
        outcomes = classify_subjects(trained.subjects(), progress, runner=SimpleNamespace(run=run))
    assert 0 < stored_at_the_kill[0] < sum(outcome.days for outcome in outcomes)
    assert timeline(trained) == timeline(local)

    shutil.rmtree(trained.root / "cache" / "A")
    assert "A: classified 8 of 8" in actrec("classify", "--scheduler", address, "--study", trained.root).out
    assert timeline(trained) == timeline(local)


def test_a_scheduler_that_does_not_answer(trained, actrec, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_S", 0.3)
    with socket.socket() as own:  # bound by this test, but not listening
        own.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{own.getsockname()[1]}"
        said = actrec("classify", "--scheduler", address, "--study", trained.root, fails=True).err
    assert f"No Dask scheduler answers at {address}" in said
