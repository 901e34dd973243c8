"""A running session. Whatever arrives is written first, and only then shown and classified."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from tui_actrec.basics.errors import ActrecError, Cancelled
from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.live.follower import Judge
from tui_actrec.storage.live.journal import GrowingFile
from tui_actrec.storage.live.packets import Ecg, Packet, extent
from tui_actrec.storage.live.sessions import SessionNote
from tui_actrec.storage.study import Subject
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.live import VITAL_SIGNS, Event, Limits, LiveResult, Vitals, standing_marks
from tui_actrec.values.positions import stand_in
from tui_actrec.values.recording import Recording
from tui_actrec.workflows.jobs.failures import sentence_for
from tui_actrec.workflows.live.answers import Answers
from tui_actrec.workflows.live.recorder import Recorder
from tui_actrec.workflows.live.recovery import SessionOutcome, finish_session
from tui_actrec.workflows.live.sources import PortSource, Source
from tui_actrec.workflows.live.words import describe_event

SHOWN_S = 120
STALE_S = 3.0  # an older value is shown as missing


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
        self.outcome: SessionOutcome | None = None
        self.progress = Progress()
        self._recorder = Recorder(plan.source.zone, plan.out, self.warn)
        read_as = stand_in(plan.position, plan.judge.model.positions) if plan.judge else None
        self._answers = Answers(plan.judge, read_as or plan.position, self._deliver, self.warn)
        self.stamps = self._recorder.stamps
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

    @property
    def folder(self) -> Path | None:
        return self._recorder.folder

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
        self._recorder.write(chunk)

    def packet(self, packet: Packet) -> None:
        with self._lock:
            if (end := extent(packet)[1]) > self._newest:
                self._newest, self._arrived = end, time.monotonic()
            self._recorder.write(packet)
            if isinstance(packet, Recording):
                self.samples += len(packet)
                self._signal = Recording.joined([self._signal, packet]).between(end - SHOWN_S, math.inf)
            elif isinstance(packet, Ecg):
                self._ecg.append(packet)
            elif isinstance(packet, Vitals):
                self._vitals.append(packet)
                self._check_alarms(packet)
            else:
                self.lost_packets += packet.packets
                self._log(Event(packet.time, "lost", f"{packet.packets} {packet.stream}"))
        if isinstance(packet, Recording):
            self._answers.add(packet)

    def note(self, kind: str, text: str = "") -> None:
        if (now := self.now()) is not None:
            self._log(Event(now, kind, text))

    def warn(self, text: str) -> None:
        with suppress(OSError):  # the terminal may be gone
            self.progress.warn(text)

    def _record(self) -> None:
        replayed = not isinstance(self.source, PortSource)
        note = SessionNote(self.plan.position, self.source.name, replayed)
        with closing(self.source), self._recorder.opened(self.plan.parent, note):
            if not replayed:
                self._answers.work_in_background()
            try:
                self.source.run(self)
            finally:
                with self._lock:
                    self._is_open = False
                self.stop()
                self._answers.finish()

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

    def _log(self, event: Event) -> None:
        with self._lock:
            self._recorder.write(event)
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

    def _deliver(self, result: LiveResult) -> None:
        with self._lock:
            self._results.append(result)
            fitting = (each for each in reversed(self._vitals) if -STALE_S < each.time - result.start < 1)
            vitals = next(fitting, None)
        self._on_result(result, vitals)
