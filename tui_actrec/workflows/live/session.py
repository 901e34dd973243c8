"""A running session. Whatever arrives is written first, and only then shown and classified."""

import math
import queue
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from tui_actrec.engine.live.follower import WAIT_S, Follower, Judge
from tui_actrec.errors import ActrecError, Cancelled, explain
from tui_actrec.i18n import _, number
from tui_actrec.progress import Progress
from tui_actrec.storage.live import sessions
from tui_actrec.storage.live.journal import GrowingFile, Journal, Stamps, acceleration_rows
from tui_actrec.storage.live.packets import Ecg, Packet, extent
from tui_actrec.storage.study import Subject
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.live import VITAL_SIGNS, Event, Limits, LiveResult, Vitals, standing_marks
from tui_actrec.values.recording import Recording
from tui_actrec.workflows.failures import sentence_for
from tui_actrec.workflows.live.recovery import SessionOutcome, finish_session
from tui_actrec.workflows.live.sources import PortSource, Source
from tui_actrec.workflows.live.words import describe_event

SHOWN_S = 120
STALE_S = 3.0  # an older value is shown as missing
_STALL_S = 1.4
_RATE_TOLERANCE = 0.97


@dataclass(frozen=True)
class Plan:
    source: Source
    position: str
    catalogue: Catalogue
    limits: dict[str, Limits]
    judge: Judge | None = None
    subject: Subject | None = None  # whose recording it becomes
    parent: Path | None = None  # where the session's folder is made; None keeps nothing
    out: GrowingFile | None = None


@dataclass(frozen=True)
class Snapshot:
    now: float | None
    silent: bool
    signal: Recording
    ecg: tuple[Ecg, ...]
    vitals: tuple[Vitals, ...]
    results: tuple[LiveResult, ...]
    marks: tuple[Event, ...]
    history: tuple[Event, ...]


class Session:
    """`run` blocks until the source ends or `stop` is called. The rest may be called from any thread."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.source, self.limits = plan, plan.source, dict(plan.limits)
        self.samples = self.lost_packets = 0
        self.alarms: dict[str, str] = {}
        self.folder: Path | None = None
        self.outcome: SessionOutcome | None = None
        self.progress = Progress()
        self.stamps = Stamps(plan.source.zone)
        self._judge, self._out = plan.judge, plan.out
        self._journal: Journal | None = None
        self._follower = Follower(plan.position)
        self._backlog: queue.SimpleQueue[Recording | None] | None = None
        self._on_result: Callable[[LiveResult, Vitals | None], None] = lambda _result, _vitals: None
        self._lock = threading.RLock()
        self._newest, self._arrived = -math.inf, 0.0
        self._signal = Recording.joined([])
        self._ecg: deque[Ecg] = deque(maxlen=4 * SHOWN_S)
        self._vitals: deque[Vitals] = deque(maxlen=2 * SHOWN_S)
        self._results: deque[LiveResult] = deque(maxlen=SHOWN_S)
        self._history: deque[Event] = deque(maxlen=500)
        self._marks: list[Event] = []
        self._is_open = True

    def run(
        self, progress: Progress, on_result: Callable[[LiveResult, Vitals | None], None] | None = None
    ) -> SessionOutcome:
        self.progress, self._on_result = progress, on_result or self._on_result
        failure = ""
        try:
            self._record()
        except Cancelled:
            pass
        except Exception as error:
            failure = sentence_for(error)
        saved = self._saved()
        if not failure and not self.samples and not self._vitals:
            failure = _("Nothing readable has arrived. Check the sensor, the port and the baud rate.")
        self.outcome = SessionOutcome(f"{failure} {saved.message}".strip(), bool(failure) or saved.failed)
        return self.outcome

    def stop(self) -> None:
        self.source.stopping.set()

    def mark(self, kind: str, text: str = "", at: float | None = None) -> None:
        now = self.now() if at is None else at
        if now is None or not self._is_open:
            raise ActrecError(_("Marks can be set only while a signal is being received."))
        self._log(Event(now, kind, text))

    def now(self) -> float | None:
        """The present on the signal's own time axis, so that marks fit it whatever the clocks say."""
        if self._newest == -math.inf:
            return None
        since = time.monotonic() - self._arrived
        return self._newest + (since if isinstance(self.source, PortSource) else min(since * self.source.speed, 0.2))

    def snapshot(self) -> Snapshot:
        with self._lock:
            silent = time.monotonic() - self._arrived > STALE_S
            recent = tuple(self._ecg), tuple(self._vitals), tuple(self._results)
            return Snapshot(self.now(), silent, self._signal, *recent, tuple(self._marks), tuple(self._history))

    def raw(self, chunk: bytes) -> None:
        if self._journal:
            self._journal.stream.append(chunk)

    def packet(self, packet: Packet) -> None:
        with self._lock:
            if (end := extent(packet)[1]) > self._newest:
                self._newest, self._arrived = end, time.monotonic()
            if isinstance(packet, Recording):
                self._write_samples(packet)
                self._signal = Recording.joined([self._signal, packet]).between(end - SHOWN_S, math.inf)
            elif isinstance(packet, Ecg):
                if self._journal:
                    self._journal.add_ecg(packet)
                self._ecg.append(packet)
            elif isinstance(packet, Vitals):
                if self._journal:
                    self._journal.add_vitals(packet)
                self._vitals.append(packet)
                self._check_alarms(packet)
            else:
                self.lost_packets += packet.packets
                self._log(Event(packet.time, "lost", f"{packet.packets} {packet.stream}"))
        if isinstance(packet, Recording):
            if self._backlog:
                self._backlog.put(packet)
            else:
                self._answer(self._follower.due(packet))

    def note(self, kind: str, text: str = "") -> None:
        if (now := self.now()) is not None:
            self._log(Event(now, kind, text))

    def warn(self, text: str) -> None:
        with suppress(OSError):  # the terminal may be gone
            self.progress.warn(text)

    def _record(self) -> None:
        with ExitStack() as stack:
            stack.callback(self.source.close)
            if self.plan.parent:
                self.folder = sessions.new_folder(self.plan.parent, datetime.now(self.source.zone))
                stack.enter_context(sessions.session_lock(self.folder))
                replayed = not isinstance(self.source, PortSource)
                sessions.write_note(self.folder, sessions.SessionNote(self.plan.position, self.source.name, replayed))
                self._journal = Journal(self.folder, self.stamps)
            files = [*(self._journal.files if self._journal else ()), *filter(None, [self._out])]
            for file in files:
                stack.callback(file.close)
            # Neither a slow disk nor a slow model may keep a port from being read.
            helpers = [threading.Thread(target=self._keep_syncing, args=[files], daemon=True)]
            if isinstance(self.source, PortSource):
                self._backlog = queue.SimpleQueue()
                helpers.append(threading.Thread(target=self._work_off, args=[self._backlog], daemon=True))
            for helper in helpers:
                helper.start()
            try:
                self.source.run(self)
            finally:
                with self._lock:
                    self._is_open = False
                self.stop()
                if self._backlog:
                    self._backlog.put(None)
                else:
                    self._answer(self._follower.remaining())
                for helper in helpers:
                    helper.join()

    def _saved(self) -> SessionOutcome:
        self._is_open = False
        if self.folder is None:
            return SessionOutcome("")
        if self.plan.subject is None:
            message = _("The session is in {path}. To add it to a study, import its acceleration.csv.")
            if not self.samples:
                message = _("No acceleration arrived. Everything else is in {path}.")
            return SessionOutcome(message.format(path=self.folder))
        return finish_session(self.plan.subject, self.folder, self.progress)

    def _keep_syncing(self, files: list[GrowingFile]) -> None:
        while not self.source.stopping.wait(0.5):
            for file in files:
                file.sync()

    def _write_samples(self, piece: Recording) -> None:
        rows = acceleration_rows(piece, self.stamps) if self._journal or self._out else b""
        if self._journal:
            self._journal.acceleration.append(rows)
        self.samples += len(piece)
        try:
            if self._out:
                self._out.append(rows)
        except OSError as error:
            if not self._journal:
                raise
            self._out = None
            self.warn(explain(error))

    def _log(self, event: Event) -> None:
        with self._lock:
            if self._journal:
                self._journal.add_event(event)
            self._marks = standing_marks([*self._marks, event])
            self._history.append(event)
        if event.kind in ("alarm_low", "alarm_high", "disconnected", "clock"):
            self.warn(f"{self.stamps.one(event.time)[11:19]} {describe_event(event, self.plan.catalogue)}")

    def _check_alarms(self, vitals: Vitals) -> None:
        """A missing value neither raises an alarm nor ends one."""
        for name in VITAL_SIGNS:
            breach = self.limits[name].breach(vitals.value(name))
            if vitals.value(name) is not None and breach != self.alarms.get(name):
                self.alarms = {other: side for other, side in {**self.alarms, name: breach}.items() if side}
                self._log(Event(vitals.time, f"alarm_{breach or 'over'}", name))

    def _work_off(self, backlog: "queue.SimpleQueue[Recording | None]") -> None:
        while True:
            try:
                piece = backlog.get(timeout=_STALL_S)
            except queue.Empty:
                self._answer(self._follower.remaining())
                continue
            self._answer(self._follower.remaining() if piece is None else self._follower.due(piece))
            if piece is None:
                return

    def _answer(self, seconds: Iterator[int]) -> None:
        for second in seconds:
            result = self._judged(second)
            with self._lock:
                self._results.append(result)
                fitting = (each for each in reversed(self._vitals) if second - STALE_S < each.time < second + 1)
                vitals = next(fitting, None)
            self._on_result(result, vitals)

    def _judged(self, second: int) -> LiveResult:
        """Whatever goes wrong with the model, the recording goes on."""
        buffer, known_until = self._follower.buffer, self._newest
        try:
            if self._judge:
                wanted, rate = self._judge.model.min_rate_hz, buffer.rate_hz
                if rate >= wanted * _RATE_TOLERANCE:
                    return self._judge.answer(buffer, second, known_until)
                if len(buffer.recording) > rate * 2 * WAIT_S > 0:
                    message = _("The model needs at least {rate} samples a second, and fewer arrive.")
                    self.warn(message.format(rate=number(wanted)))
        except Exception as error:
            self._judge = None
            self.warn(_("Classification has stopped; the recording goes on. {cause}").format(cause=sentence_for(error)))
        return LiveResult(second, None, None, None, known_until)
