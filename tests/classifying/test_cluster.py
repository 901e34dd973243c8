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
from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.progress import Progress
from tui_actrec.workflows.classifying.subjects import classify_subjects
from tui_actrec.workflows.intake.importing import import_paths
from tui_actrec.workflows.jobs import cluster
from tui_actrec.workflows.study.opening import Study

pytest.importorskip("distributed")
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(tmp_path, monkeypatch):
    """Starts a real scheduler with workers, and gives its address and their processes, its own first."""

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--scheduler-file", tmp_path / "scheduler.json", *LOOPBACK]
        processes.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))

    def address():
        with suppress(OSError, ValueError):
            return json.loads((tmp_path / "scheduler.json").read_text())["address"]

    def started(workers, *options):
        start("scheduler", "--port", "0", *options)
        for _ in range(workers):
            start("worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path, *options)
        wait_for(address)
        return address(), processes

    monkeypatch.setattr(cluster, "_CONNECT_S", PATIENCE_S)
    processes = []
    try:
        yield started
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_result(trained, dask, tmp_path, actrec, timeline):
    address, (_scheduler, *workers) = dask(2)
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

    with cluster.connected(cluster.Cluster(address, PATIENCE_S)) as runner:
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


def test_no_workers_and_then_a_lost_scheduler_end_the_command(trained, dask, actrec, monkeypatch):
    address, (scheduler,) = dask(0)
    options = "--scheduler", address, "--wait-for-workers", "0", "--study", trained.root
    assert "has had no workers for 0 s" in actrec("classify", *options, fails=True).err

    class KillingWhileWaiting(Progress):
        def warn(self, text):
            scheduler.kill()

    monkeypatch.setattr(cluster, "_ANSWER_S", 2)
    with cluster.connected(cluster.Cluster(address, PATIENCE_S)) as runner:
        monkeypatch.setattr(cluster, "_CONNECT_S", 0.3)
        with pytest.raises(ActrecError, match="connection to the scheduler was lost"):
            classify_subjects(trained.subjects(), KillingWhileWaiting(), runner=runner)


@pytest.mark.skipif(not shutil.which("openssl"), reason="makes its certificate with openssl")
def test_a_cluster_with_tls(trained, dask, tmp_path, actrec):
    pem = tmp_path / "dask.pem"
    make = "openssl req -x509 -newkey rsa:2048 -nodes -days 30 -subj /CN=dask"
    subprocess.run([*make.split(), "-keyout", pem, "-out", pem], check=True, capture_output=True)
    address, _processes = dask(1, "--protocol", "tls", "--tls-cert", pem, "--tls-key", pem, "--tls-ca-file", pem)
    options = "--scheduler", address, "--wait-for-workers", str(PATIENCE_S), "--study", trained.root
    assert "--tls-cert" in actrec("classify", *options, fails=True).err
    assert "S01: classified 3 of 3" in actrec("classify", *options, "--tls-cert", pem).out
