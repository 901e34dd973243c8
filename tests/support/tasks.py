"""Tasks for worker processes. Each new worker imports this file, so it imports little."""

import os
import signal


def die(_progress):
    os.kill(os.getpid(), signal.SIGKILL)


def give(value, _progress):
    return value
