"""Driving the real app through its pilot."""

import asyncio
import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from pathlib import Path
from unittest.mock import patch

from textual.widgets import Input

from tests.support.waiting import patiently
from tui_actrec.app import ActrecApp
from tui_actrec.screens.shell.job import JobDialog
from tui_actrec.workflows.study.opening import Study

SNAPSHOTS = Path(__file__).parent.parent / "snapshots"


class _Threads(ThreadPoolExecutor):
    """A superseded worker counts as finished while its thread still runs, so the threads are watched too."""

    def __init__(self):
        super().__init__(max_workers=32)
        self.jobs = []

    def submit(self, *arguments, **options):
        self.jobs.append(super().submit(*arguments, **options))
        return self.jobs[-1]


@asynccontextmanager
async def running(study: Study | None, page=None, subject=None, size=(80, 24), at=None, request=None, **options):
    """The app on a study, with `page` opened for the subject of that name."""
    app, threads = ActrecApp(study.root if study else None, **options), _Threads()
    asyncio.get_running_loop().set_default_executor(threads)

    async def drawn(*_limits):
        await _come_to_rest(pilot, lambda: False)

    # After a key or a click, Textual takes a process that gets no CPU for one that has finished.
    with patch("textual.app.wait_for_idle", drawn), patch("textual.pilot.wait_for_idle", drawn):
        async with app.run_test(size=size) as pilot:
            pilot.jobs = threads.jobs
            await settle(pilot)
            if page:
                app.screen.open_page(page, app.screen.study.subject(subject) if subject else None, at, request)
                await settle(pilot)
            yield pilot


def _has_messages(node):
    """Unless it waits at its empty queue, it is starting, in a handler, or about to be in one."""
    arrival = node._message_queue.ready_event
    return node._task is not None and not node._task.done() and (arrival.is_set() or not arrival._waiters)


def _needs_drawing(screen):
    wanted = screen._layout_required, screen._scroll_required, screen._repaint_required, screen._recompose_required
    return any(wanted) or screen._dirty_widgets or screen._callbacks


async def _come_to_rest(pilot, is_working):
    """Textual has no public way to ask whether every message is handled and every change drawn."""
    app, loop = pilot.app, asyncio.get_running_loop()
    for _ in patiently(lambda: screen_text(pilot)):
        await asyncio.sleep(0)
        if app._exception:
            raise app._exception
        if app._exit:
            return
        if loop._ready:
            continue
        if app._resize_event or app._batch_count or any(map(_has_messages, (app, *app._registry))):
            await asyncio.sleep(0.002)
        elif _needs_drawing(app.screen):
            app.screen._on_timer_update()
        elif is_working():
            await asyncio.sleep(0.01)
        elif not loop._ready:  # a thread may have left a message just before it ended
            return


async def settle(pilot):
    """Wait until no background work is left, and all that it led to is on the screen."""
    app = pilot.app

    def is_working():
        unfinished = any(not worker.is_finished for worker in app.workers) or not all(job.done() for job in pilot.jobs)
        return unfinished or isinstance(app.screen, JobDialog)

    await _come_to_rest(pilot, is_working)


async def until(pilot, text):
    """For what a timer brings, such as a frame of a live session. The rest of the screen has then followed."""
    for _ in patiently(lambda: screen_text(pilot)):
        await settle(pilot)
        if text in screen_text(pilot):
            return
        await asyncio.sleep(0.05)


async def press(pilot, *keys):
    for key in keys:
        await pilot.press(key)
        await settle(pilot)


async def choose(pilot, option):
    """Open the page's options, and take the one that is found by typing this."""
    await press(pilot, "o")
    pilot.app.screen.query_one(Input).value = option
    await press(pilot, "enter")


def screen_text(pilot):
    return "\n".join(strip.text.rstrip() for strip in pilot.app.screen._compositor.render_strips()) + "\n"


def assert_snapshot(pilot, name):
    """Compare the screen with tests/snapshots/NAME.txt. UPDATE_SNAPSHOTS=1 writes that file instead."""
    path = SNAPSHOTS / f"{name}.txt"
    if os.environ.get("UPDATE_SNAPSHOTS"):
        path.write_text(screen_text(pilot), "utf-8")
    assert screen_text(pilot) == path.read_text("utf-8")
