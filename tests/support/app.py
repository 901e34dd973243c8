"""Driving the real app through its pilot."""

import os
from contextlib import asynccontextmanager
from pathlib import Path

from tui_actrec.app import ActrecApp
from tui_actrec.screens.shell.job import JobDialog
from tui_actrec.workflows.study.opening import Study

SNAPSHOTS = Path(__file__).parent.parent / "snapshots"


@asynccontextmanager
async def running(study: Study | None, page=None, subject=None, size=(80, 24), at=None, request=None, **options):
    """The app on a study, with `page` opened for the subject of that name."""
    app = ActrecApp(study.root if study else None, **options)
    async with app.run_test(size=size) as pilot:
        await settle(pilot)
        if page:
            app.screen.open_page(page, app.screen.study.subject(subject) if subject else None, at, request)
            await settle(pilot)
        yield pilot


async def settle(pilot):
    """Wait until no background work is left."""
    quiet = 0
    for _ in range(6000):
        await pilot.pause(0.01)
        busy = isinstance(pilot.app.screen, JobDialog) or any(not worker.is_finished for worker in pilot.app.workers)
        quiet = 0 if busy else quiet + 1
        if quiet == 3:
            return
    raise AssertionError("the app did not come to rest:\n" + screen_text(pilot))


async def press(pilot, *keys):
    for key in keys:
        await pilot.press(key)
        await settle(pilot)


def screen_text(pilot):
    return "\n".join(strip.text.rstrip() for strip in pilot.app.screen._compositor.render_strips()) + "\n"


def assert_snapshot(pilot, name):
    """Compare the screen with tests/snapshots/NAME.txt. UPDATE_SNAPSHOTS=1 writes that file instead."""
    path = SNAPSHOTS / f"{name}.txt"
    if os.environ.get("UPDATE_SNAPSHOTS"):
        path.write_text(screen_text(pilot), "utf-8")
    assert screen_text(pilot) == path.read_text("utf-8")
