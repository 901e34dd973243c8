"""One result for each second of a session. Whatever goes wrong with the model, the recording goes on."""

import queue
from collections.abc import Callable, Iterator
from threading import Thread

from tui_actrec.basics.i18n import _, number
from tui_actrec.engine.live.follower import WAIT_S, Follower, Judge
from tui_actrec.values.live import LiveResult
from tui_actrec.values.recording import Recording
from tui_actrec.workflows.jobs.failures import sentence_for

_STALL_S = 1.4
_RATE_TOLERANCE = 0.97


class Answers:
    def __init__(
        self, judge: Judge | None, position: str, deliver: Callable[[LiveResult], None], warn: Callable[[str], None]
    ) -> None:
        self._judge, self._deliver, self._warn = judge, deliver, warn
        self._follower = Follower(position)
        self._backlog: queue.SimpleQueue[Recording | None] = queue.SimpleQueue()
        self._thread: Thread | None = None
        self._known_until = 0.0

    def work_in_background(self) -> None:
        """For a port, which a slow model must not keep from being read."""
        self._thread = Thread(target=self._work_off, daemon=True)
        self._thread.start()

    def add(self, piece: Recording) -> None:
        self._known_until = float(piece.times[-1])
        if self._thread:
            self._backlog.put(piece)
        else:
            self._answer(self._follower.due(piece))

    def finish(self) -> None:
        if self._thread:
            self._backlog.put(None)
            self._thread.join()
        self._answer(self._follower.remaining())

    def _work_off(self) -> None:
        while True:
            try:
                piece = self._backlog.get(timeout=_STALL_S)
            except queue.Empty:
                self._answer(self._follower.remaining())
                continue
            if piece is None:
                return
            self._answer(self._follower.due(piece))

    def _answer(self, seconds: Iterator[int]) -> None:
        for second in seconds:
            self._deliver(self._judged(second))

    def _judged(self, second: int) -> LiveResult:
        buffer = self._follower.buffer
        try:
            if self._judge:
                wanted, rate = self._judge.model.min_rate_hz, buffer.rate_hz
                if rate >= wanted * _RATE_TOLERANCE:
                    return self._judge.answer(buffer, second, self._known_until)
                if len(buffer.recording) > rate * 2 * WAIT_S > 0:
                    message = _("The model needs at least {rate} samples a second, and fewer arrive.")
                    self._warn(message.format(rate=number(wanted)))
        except Exception as error:
            self._judge = None
            message = _("Classification has stopped; the recording goes on. {cause}")
            self._warn(message.format(cause=sentence_for(error)))
        return LiveResult(second, None, None, None, self._known_until)
