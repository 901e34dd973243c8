"""Time from a key to the end of its frame, through a pseudo-terminal: key_to_frame.py STUDY SUBJECT.

It also gives the CPU time for each key, which holds on a busy machine. It needs Linux.
"""

import os
import select
import subprocess
import sys
import tempfile
import termios
import time
from pathlib import Path

import numpy as np

APP = """
import pathlib, sys
from tui_actrec.app import ActrecApp
async def label(pilot):
    await pilot.pause()
    page = pilot.app.screen
    subject = page.study.subject(sys.argv[2])
    from tui_actrec.workflows.signals.sensors import open_sensors
    start, end = max(open_sensors(subject)[0].stretches, key=lambda stretch: stretch[1] - stretch[0])
    half = float(sys.argv[3]) / 2
    page.open_page("label", subject, ((start + end) / 2 - half, (start + end) / 2 + half))
ActrecApp(pathlib.Path(sys.argv[1])).run(auto_pilot=label)
"""
KEYS = [b"\x1b[6~", b"\x1b[C", b"+", b"\x1b[D", b"-", b"\x1b[5~"] * 20


def drain(terminal, quiet_s):
    """What arrives until the terminal is quiet, and when its last byte came."""
    received, last = b"", time.perf_counter()
    while select.select([terminal], [], [], quiet_s)[0]:
        received, last = received + os.read(terminal, 1 << 20), time.perf_counter()
    return received, last


def cpu_at_rest(app, terminal):
    """Seconds of CPU that the app has used, once none of its threads wants more."""
    while True:
        drain(terminal, 0.03)
        tasks = list(Path(f"/proc/{app.pid}/task").iterdir())
        if all((task / "stat").read_text().rpartition(")")[2].split()[0] == "S" for task in tasks):
            return sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) / 1e9


def measure(study, subject, seconds, size):
    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, size[::-1])
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, "-c", APP, study, subject, str(seconds)]
        app = subprocess.Popen(
            command, stdin=theirs, stdout=theirs, stderr=theirs, env=os.environ | {"ACTREC_HOME": home}
        )
        try:
            while b"overall" not in drain(ours, 0.5)[0]:
                if app.poll() is not None:
                    sys.exit("The app ended early.")
            waits, costs = [], []
            for key in KEYS:
                before = cpu_at_rest(app, ours)
                sent = time.perf_counter()
                os.write(ours, key)
                if select.select([ours], [], [], 1)[0]:
                    waits.append(drain(ours, 0.06)[1] - sent)
                    costs.append(cpu_at_rest(app, ours) - before)
            drain(ours, 0.3)
            return *(np.percentile(each, (50, 95)) * 1000 for each in (waits, costs)), len(drain(ours, 2)[0])
        finally:
            app.kill()
            app.wait()


if __name__ == "__main__":
    os.environ["LC_ALL"] = "C.UTF-8"
    for size in ((80, 24), (200, 50)):
        for name, seconds in (("minute", 60), ("course", 900), ("hour", 3600), ("week", 7 * 86400)):
            wall, cpu, idle = measure(*sys.argv[1:3], seconds, size)
            figures = "median {:.0f} ms, 95 % {:.0f} ms; CPU {:.0f} and {:.0f} ms".format(*wall, *cpu)
            print(f"{size} {name}: {figures}; idle {idle} bytes", flush=True)
