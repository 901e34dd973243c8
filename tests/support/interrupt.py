"""Cut a command off at many points, and run it again each time.

python -m tests.support.interrupt FAULT POINTS STUDY COMMAND...

Each try gets a copy of STUDY, named STUDY-0, STUDY-1 and so on. The points are spread evenly over the command's
calls that touch files. Prints the exit status of each cut-off run and of its second run, as JSON.
"""

import errno
import json
import os
import shutil
import signal
import sys

from tui_actrec import cli

TOUCH_FILES = {"open", "read", "write", "replace", "mkdir", "unlink", "rmdir", "fsync", "flush", "flock"}
FAULTS = {"kill": TOUCH_FILES, "ENOSPC": {"write", "fsync", "replace"}, "EIO": {"read"}}


def run(arguments, fault, at):
    """The exit status, and how many of the fault's calls there were."""
    calls = 0

    def watch(_frame, event, function):
        nonlocal calls
        if event == "c_call" and function.__name__ in FAULTS[fault]:
            owner = getattr(function, "__self__", None)
            if type(owner).__name__ in ("BytesIO", "StringIO") or owner in (sys.stdout, sys.stderr):
                return
            calls += 1
            if calls == at and fault == "kill":
                os.kill(os.getpid(), signal.SIGKILL)
            elif calls == at:
                raise OSError(getattr(errno, fault), fault)

    sys.setprofile(watch)
    status = cli.run(arguments)
    sys.setprofile(None)
    return status, calls


def in_child(work):
    if not (child := os.fork()):
        os._exit(work())
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def main(fault, points, study, *command):
    def on_copy(name):
        return [*command, "--study", str(shutil.copytree(study, f"{study}-{name}"))]

    report, sys.stdout = sys.stdout, sys.stderr
    cli.run(on_copy("undisturbed"))  # also imports everything, so that only the command's own calls are counted
    _status, calls = run(on_copy("counted"), fault, None)
    statuses = []
    for point in range(int(points)):
        arguments, at = on_copy(point), 1 + point * (calls - 1) // (int(points) - 1)
        first = in_child(lambda: run(arguments, fault, at)[0])  # noqa: B023
        statuses.append({"at": at, "first": first, "second": in_child(lambda: cli.run(arguments))})  # noqa: B023
    json.dump(statuses, report)


if __name__ == "__main__":
    main(*sys.argv[1:])
