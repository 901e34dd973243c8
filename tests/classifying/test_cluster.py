import json
import shutil
import socket
import subprocess
import sys
import time

import pytest

from tests.support.drives import course_drive
from tui_actrec.basics.progress import Progress
from tui_actrec.workflows.classifying.subjects import classify_subjects
from tui_actrec.workflows.intake.importing import import_paths
from tui_actrec.workflows.jobs import cluster
from tui_actrec.workflows.study.opening import Study

pytest.importorskip("distributed")
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(tmp_path):
    """A real scheduler's address, and its two workers."""

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--scheduler-file", tmp_path / "scheduler.json", *LOOPBACK]
        processes.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))

    processes = []
    try:
        start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path)
        for _ in range(1200):
            try:
                address = json.loads((tmp_path / "scheduler.json").read_text())["address"]
                break
            except (OSError, ValueError):
                time.sleep(0.1)
        yield address, processes[1:]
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
    stored_at_the_kill = []

    def kill_in_mid_run(text, share):
        if text.startswith("Classifying") and share and not stored_at_the_kill:
            workers[0].kill()
            stored_at_the_kill.append(len(list(trained.root.glob("cache/*/results/*.npz"))))

    with cluster.connected(address) as runner:
        runner.client.wait_for_workers(2, timeout=120)
        outcomes = classify_subjects(trained, trained.subjects(), Progress(kill_in_mid_run), runner=runner)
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
