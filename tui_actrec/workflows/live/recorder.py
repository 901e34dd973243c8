"""The files of a running session: its folder, if it keeps one, and --out."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime, tzinfo
from pathlib import Path

from tui_actrec.basics.errors import explain
from tui_actrec.storage.live import sessions
from tui_actrec.storage.live.journal import GrowingFile, Journal, Stamps, acceleration_rows
from tui_actrec.storage.live.packets import Ecg, Packet
from tui_actrec.values.live import Event, Vitals
from tui_actrec.values.recording import Recording

_SYNC_EVERY_S = 0.5


class Recorder:
    def __init__(self, zone: tzinfo | None, out: GrowingFile | None, warn: Callable[[str], None]) -> None:
        self.stamps = Stamps(zone)
        self.folder: Path | None = None
        self._zone, self._out, self._warn = zone, out, warn
        self._journal: Journal | None = None

    @contextmanager
    def opened(self, parent: Path | None, note: sessions.SessionNote) -> Iterator[None]:
        """Without a parent, no folder is made."""
        with ExitStack() as stack:
            if parent:
                self.folder = sessions.new_folder(parent, datetime.now(self._zone))
                stack.enter_context(sessions.session_lock(self.folder))
                sessions.write_note(self.folder, note)
                self._journal = Journal(self.folder, self.stamps)
            files = [*(self._journal.files if self._journal else ()), *filter(None, [self._out])]
            for file in files:
                stack.callback(file.close)
            # A slow disk must not keep a port from being read.
            closing = threading.Event()
            syncing = threading.Thread(target=_keep_syncing, args=[files, closing], daemon=True)
            syncing.start()
            stack.callback(syncing.join)
            stack.callback(closing.set)
            yield

    def write(self, item: bytes | Packet | Event) -> None:
        if isinstance(item, Recording):
            self._write_samples(item)
        elif self._journal is None:
            return
        elif isinstance(item, bytes):
            self._journal.stream.append(item)
        elif isinstance(item, Ecg):
            self._journal.add_ecg(item)
        elif isinstance(item, Vitals):
            self._journal.add_vitals(item)
        elif isinstance(item, Event):
            self._journal.add_event(item)

    def _write_samples(self, piece: Recording) -> None:
        rows = acceleration_rows(piece, self.stamps) if self._journal or self._out else b""
        if self._journal:
            self._journal.acceleration.append(rows)
        try:
            if self._out:
                self._out.append(rows)
        except OSError as error:
            if not self._journal:
                raise
            self._out = None
            self._warn(explain(error))


def _keep_syncing(files: list[GrowingFile], closing: threading.Event) -> None:
    while not closing.wait(_SYNC_EVERY_S):
        for file in files:
            file.sync()
