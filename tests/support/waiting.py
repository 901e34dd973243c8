"""Waiting for a state. The time limit only ends a test that hangs, so no busy machine may reach it."""

import time

PATIENCE_S = 180


def patiently(describe=lambda: ""):
    """The rounds of a loop that looks for a state, and is left when that has come."""
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        yield
    raise AssertionError(f"waited in vain\n{describe()}")


def wait_for(condition):
    for _ in patiently():
        if condition():
            return
        time.sleep(0.02)
