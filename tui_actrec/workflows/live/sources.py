"""Ports and replays. Each hands its packets, in study time, to a listener until it ends or is told to stop."""

import math
import threading
import time
from datetime import timedelta, timezone, tzinfo
from pathlib import Path
from typing import Protocol

from tui_actrec.basics.errors import Cancelled
from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.storage.live.lines import LineDecoder
from tui_actrec.storage.live.links import cannot_open, link_to
from tui_actrec.storage.live.packets import Packet, extent
from tui_actrec.storage.live.zephyr import ZephyrDecoder
from tui_actrec.storage.readers import read_file
from tui_actrec.values.files import MAX_STEP_S, FileFacts, ReadOptions
from tui_actrec.values.live import LiveRequest
from tui_actrec.values.recording import Recording
from tui_actrec.workflows.live.clock import SessionClock
from tui_actrec.workflows.signals.file_cache import with_held_values
from tui_actrec.workflows.signals.notes import describe_note, is_warning

GREETING_S, RETRY_S, SILENCE_S = 2.0, 0.5, 8.0
_CAPTURE_HEAD_BYTES, _CAPTURE_CHUNK_BYTES = 1 << 14, 256
_SLICE_S = 0.2


class Listener(Protocol):
    def raw(self, chunk: bytes) -> None: ...

    def packet(self, packet: Packet) -> None: ...

    def note(self, kind: str, text: str = "") -> None: ...

    def warn(self, text: str) -> None: ...


class Source:
    def __init__(self, name: str, zone: tzinfo | None, speed: float = 1.0) -> None:
        self.name, self.zone, self.speed = name, zone, speed
        self.stopping = threading.Event()
        self.connected = True
        self.damaged = 0
        self._clock = SessionClock(zone)
        self._played = -math.inf
        self._due = 0.0

    def run(self, listener: Listener) -> None:
        raise NotImplementedError

    def close(self) -> None:
        """Files are closed as they are read."""

    def _hand_on(self, listener: Listener, packet: Packet, kind: str, now: float | None) -> None:
        jumps = self._clock.jumps
        listener.packet(self._clock.placed(packet, kind, now))
        if self._clock.jumps != jumps:
            listener.note("clock")

    def _play(self, listener: Listener, packet: Packet, kind: str) -> None:
        """Wait until the packet is due. Gaps are cut short."""
        end = extent(packet)[1]
        passed = min(max(end - self._played, 0), MAX_STEP_S)
        self._played = end if abs(end - self._played) > SILENCE_S else max(end, self._played)
        now = time.monotonic()
        self._due = max(self._due, now - 1) + passed / self.speed if self.speed else now
        if self.stopping.wait(min(max(self._due - now, 0), 3600)):
            raise Cancelled
        self._hand_on(listener, packet, kind, None)


class PortSource(Source):
    """Until the protocol is known, both decoders listen."""

    def __init__(self, port: str, request: LiveRequest, zone: tzinfo | None) -> None:
        super().__init__(port, zone)
        self._zephyr = ZephyrDecoder() if request.protocol != "lines" else None
        self._lines = LineDecoder(request.options) if request.protocol != "zephyr" else None
        self._understood = False
        self._link = link_to(port, request.baud)
        try:
            self._link.open()
        except OSError as error:
            raise cannot_open(port, error) from None
        # Counting from one reading of the clock keeps a later adjustment of it out of the recording.
        self._epoch = time.time() - time.monotonic()

    def close(self) -> None:
        self._link.close()

    def run(self, listener: Listener) -> None:
        while not self.stopping.is_set():
            is_over = self._listen(listener)
            self._decode(listener, None)
            if is_over:
                break
            self._reconnect(listener)

    def _listen(self, listener: Listener) -> bool:
        """Until the link breaks; true if it is over for good."""
        began = heard = time.monotonic()
        greeted = -math.inf
        while not self.stopping.is_set():
            now = time.monotonic()
            try:
                if self._zephyr and now - greeted >= GREETING_S:
                    greeted = now
                    self._link.write(self._zephyr.greeting())
                chunk = self._link.read()
            except EOFError:
                return True
            except OSError:
                return False
            if chunk:
                heard = now
                listener.raw(chunk)
                self._decode(listener, chunk)
            elif self._link.reopens and not self._lines and now - heard > SILENCE_S:
                return False  # Bluetooth out of range often leaves the port open and silent
            if not self._understood and now - began > SILENCE_S:
                listener.warn(_("Nothing readable has arrived. Check the sensor, the port and the baud rate."))
        return True

    def _reconnect(self, listener: Listener) -> None:
        self.connected = False
        listener.note("disconnected")
        while not self.connected:
            self._link.close()
            if self.stopping.wait(RETRY_S):
                return
            try:
                self._link.open()
            except OSError:
                continue
            self.connected = True
        listener.note("reconnected")

    def _decode(self, listener: Listener, chunk: bytes | None) -> None:
        packets: list[Packet] = []
        kind = "count"
        if zephyr := self._zephyr:
            packets = zephyr.flush() if chunk is None else zephyr.feed(chunk)
            self._lines = None if packets else self._lines
            self.damaged = zephyr.damaged
            for stream in zephyr.refused:
                listener.warn(_("The device refuses to send the stream '{name}'.").format(name=stream))
        if lines := self._lines:
            packets = lines.flush() if chunk is None else lines.feed(chunk)
            self._zephyr = None if packets else self._zephyr
            self.damaged, kind = lines.damaged, lines.clock
            if lines.unit not in ("", "g"):
                listener.warn(_("Going by gravity, the unit is {unit}. If not, use --unit.").format(unit=lines.unit))
        for packet in packets:
            self._understood = True
            self._hand_on(listener, packet, kind, self._epoch + time.monotonic())


def is_capture(path: Path) -> bool:
    """Whether a file holds the bytes of a Zephyr link."""
    with path.open("rb") as file:
        return bool(ZephyrDecoder().feed(file.read(_CAPTURE_HEAD_BYTES)))


class CaptureSource(Source):
    def __init__(self, path: Path, zone: tzinfo | None, speed: float) -> None:
        super().__init__(path.name, zone, speed)
        self._path = path

    def run(self, listener: Listener) -> None:
        decoder = ZephyrDecoder()
        with self._path.open("rb") as file:
            while chunk := file.read(_CAPTURE_CHUNK_BYTES):
                listener.raw(chunk)
                for packet in decoder.feed(chunk):
                    self._play(listener, packet, "local")
                self.damaged = decoder.damaged
        for packet in decoder.flush():
            self._play(listener, packet, "local")


class RecordingSource(Source):
    """Any file that can be imported. It is read once beforehand, so a fault in it shows before anything is written."""

    def __init__(self, path: Path, options: ReadOptions, zone: tzinfo | None, speed: float, progress: Progress) -> None:
        self._path, self._options = path, options
        self._facts: FileFacts = read_file(path, options, lambda _piece: progress.check())
        for note in filter(is_warning, self._facts.notes):
            progress.warn(describe_note(note))
        offset = self._facts.utc_offset_s
        own_zone = zone if offset is None else timezone(timedelta(seconds=offset))
        super().__init__(path.name, own_zone, speed)
        self.zone = zone or own_zone

    def run(self, listener: Listener) -> None:
        held = Recording.joined([])

        def play(piece: Recording) -> None:
            nonlocal held
            piece = Recording(piece.times, piece.accel)
            if not self._facts.holds_value:
                self._play_slices(listener, piece)
            elif len(piece):
                both, held = Recording.joined([held, piece]), piece.take(slice(-1, None))
                self._play_held(listener, both, float(both.times[-1]))

        read_file(self._path, self._options, play)
        if len(held):
            self._play_held(listener, held, self._facts.stretches[-1][1] + 1e-3)

    def _play_held(self, listener: Listener, piece: Recording, end: float) -> None:
        """Where the logger was silent because nothing moved, its last value repeats."""
        start = float(piece.times[0])
        for first, last in self._facts.stretches:
            low, stop = max(first, start), min(last + 1e-3, end)
            while low < stop:
                high = min(low + 600, stop)
                self._play_slices(listener, with_held_values(piece, self._facts, low, high))
                low = high

    def _play_slices(self, listener: Listener, piece: Recording) -> None:
        while len(piece):
            until = piece.times[0] + (_SLICE_S if 0 < self.speed <= 4 else MAX_STEP_S)
            self._play(listener, piece.between(-math.inf, until), "local")
            piece = piece.between(until, math.inf)
