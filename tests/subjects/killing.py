"""Kill a command at points spread over its changes to files: python -m tests.subjects.killing POINTS STUDY COMMAND...

Each try is left as STUDY-0, STUDY-1 and so on. STUDY-whole is the undisturbed one.
"""

import shutil
import signal
import sys

from tests.support import interrupt

CHANGES = {"rename", "replace", "unlink", "mkdir", "rmdir", "write", "fsync", "flock", "close"}


def main(points, study, *command):
    def on_copy(name):
        return [*command, "--study", str(shutil.copytree(study, f"{study}-{name}"))]

    interrupt.FAULTS["kill"] = CHANGES if "withdraw" not in command else CHANGES | interrupt.TOUCH_FILES
    assert interrupt.cli.run(on_copy("whole")) == 0
    _status, calls = interrupt.run(on_copy("counted"), "kill", None)
    for point in range(int(points)):
        arguments, at = on_copy(point), 1 + point * (calls - 1) // (int(points) - 1)
        assert interrupt.in_child(lambda: interrupt.run(arguments, "kill", at)[0]) == -signal.SIGKILL  # noqa: B023


if __name__ == "__main__":
    main(*sys.argv[1:])
