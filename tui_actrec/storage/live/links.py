"""Where bytes come from: a serial port, a pyserial URL, or a pipe."""

import os
import queue
import stat
import threading
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _

POLL_S = 0.05
_CHUNK_BYTES = 1 << 16


class Link(Protocol):
    """`read` waits about POLL_S at most. A broken link raises OSError, and one that is over for good EOFError."""

    reopens: bool

    def open(self) -> None: ...

    def read(self) -> bytes: ...

    def write(self, content: bytes) -> None: ...

    def close(self) -> None: ...


def link_to(port: str, baud: int) -> Link:
    if port in ("-", "/dev/stdin"):
        return PipeLink(None)
    with suppress(OSError, ValueError):
        mode = Path(port).stat().st_mode
        if stat.S_ISFIFO(mode):
            return PipeLink(Path(port))
        if stat.S_ISREG(mode) or stat.S_ISDIR(mode):
            raise ActrecError(_("{path} is not a port. To play a file, use --replay.").format(path=port))
    return SerialLink(port, baud)


def serial_ports() -> list[tuple[str, str]]:
    """Device and description of each port that the system knows; none without pyserial."""
    try:
        from serial.tools.list_ports import comports
    except ImportError:
        return []
    return sorted((port.device, "" if port.description == "n/a" else port.description) for port in comports())


class SerialLink:
    reopens = True

    def __init__(self, port: str, baud: int) -> None:
        try:
            import serial
        except ImportError:
            message = _(
                'Serial ports need an extra package. In the folder of actrec, run: pip install ".[live]". Replays and'
                " pipes work without it."
            )
            raise ActrecError(message) from None
        # pyserial refuses a time limit on writing to an RFC 2217 port, whose socket has one of its own.
        write_timeout = None if port.lower().startswith("rfc2217://") else 0.5
        try:
            # Two readers of one port would each get half of the bytes.
            self._serial = serial.serial_for_url(
                port, baud, timeout=POLL_S, write_timeout=write_timeout, exclusive=True, do_not_open=True
            )
        except (ValueError, OSError) as error:
            raise cannot_open(port, error) from None

    def open(self) -> None:
        try:
            self._serial.open()
        except Exception as error:
            # Besides its own, pyserial lets ValueError and termios.error through.
            raise error if isinstance(error, OSError) else OSError(str(error)) from None

    def read(self) -> bytes:
        # A longer read that meets a disconnect would throw away what it had gathered.
        chunk = bytearray(self._serial.read(1))
        with suppress(OSError):
            while chunk and len(chunk) < _CHUNK_BYTES and (waiting := self._serial.in_waiting):
                chunk += self._serial.read(waiting)
        return bytes(chunk)

    def write(self, content: bytes) -> None:
        # A sensor that never reads is still worth listening to, and a broken link shows in `read`.
        with suppress(OSError):
            self._serial.write(content)

    def close(self) -> None:
        with suppress(OSError):
            self._serial.close()


class PipeLink:
    """Standard input or a named pipe. A thread reads it, since Windows cannot poll a pipe."""

    reopens = False

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._chunks: queue.Queue[bytes | OSError] = queue.Queue(4)

    def open(self) -> None:
        threading.Thread(target=self._pump, daemon=True).start()

    def _pump(self) -> None:
        try:
            descriptor = os.open(self._path, os.O_RDONLY) if self._path else os.dup(0)
            with os.fdopen(descriptor, "rb", buffering=0) as pipe:
                while chunk := pipe.read(_CHUNK_BYTES):
                    self._chunks.put(chunk)
            self._chunks.put(b"")
        except OSError as error:
            self._chunks.put(error)

    def read(self) -> bytes:
        try:
            chunk = self._chunks.get(timeout=POLL_S)
        except queue.Empty:
            return b""
        if isinstance(chunk, OSError):
            raise cannot_open(str(self._path or "-"), chunk)
        if not chunk:
            raise EOFError
        return chunk

    def write(self, content: bytes) -> None:
        """A pipe goes one way."""

    def close(self) -> None:
        """The thread closes the pipe when its writer does."""


def cannot_open(port: str, error: Exception) -> ActrecError:
    code = getattr(error, "errno", None)
    message = _(
        "The port {port} cannot be opened ({cause}). Check that the sensor is on and paired, that no other program"
        " uses the port, and that you may use it (on Linux: the group dialout)."
    )
    return ActrecError(message.format(port=port, cause=os.strerror(code) if isinstance(code, int) else error))
