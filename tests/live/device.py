"""A simulated BioHarness."""

import os
import select
import struct

from tests.support.waiting import patiently
from tui_actrec.storage.live.frames import ACCELERATION, ACK, ECG, GENERAL, SWITCHES, Frame, FrameFinder


def header(sequence, seconds):
    return struct.pack("<BHBBI", sequence % 256, 2025, 3, 3, round((9 * 3600 + seconds) * 1000))


def packed(counts, size):
    return sum(count << 10 * index for index, count in enumerate(counts)).to_bytes(size, "little")


def acceleration(index):
    counts = [count for sample in range(20) for count in (533, 510 + sample % 5, 509 + index % 7)]
    return bytes(Frame(ACCELERATION, header(index, index * 0.4) + packed(counts, 75)))


def ecg(index):
    return bytes(Frame(ECG, header(index, index * 0.252) + packed(range(500, 563), 79)))


def general(index, heart=70, breaths=155, skin=334, posture=-12):
    values = struct.pack("<HHhh4xH", heart, breaths, skin, posture, 4100)
    return bytes(Frame(GENERAL, (header(index, index * 1.008) + values).ljust(53, b"\0")))


def capture(seconds, **vitals):
    streams = ((acceleration, 0.4), (ecg, 0.252), (lambda index: general(index, **vitals), 1.008))
    timed = [(index * period, make(index)) for make, period in streams for index in range(round(seconds / period))]
    return [frame for _time, frame in sorted(timed)]


class PseudoTerminalDevice:
    """Appears at `path` when it is plugged in, and sends nothing until its streams are switched on."""

    def __init__(self, path):
        self.path = path

    def plug_in(self):
        import tty

        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        self.path.symlink_to(os.ttyname(self._slave))
        finder, self.heard = FrameFinder(), []
        for _ in patiently():
            if set(SWITCHES) <= {frame.id for frame in self.heard}:
                break
            if select.select([self._master], [], [], 0.1)[0]:
                self.heard += finder.feed(os.read(self._master, 1000))
        self.send(b"".join(bytes(Frame(switch, end=ACK)) for switch in SWITCHES))

    def send(self, content):
        os.write(self._master, content)

    def unplug(self):
        self.path.unlink()
        os.close(self._master)
        os.close(self._slave)
