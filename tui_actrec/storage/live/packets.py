"""What a decoder hands on, whatever the protocol."""

from dataclasses import dataclass, replace
from typing import Protocol, TypeAlias

from tui_actrec.values.arrays import Floats, Times
from tui_actrec.values.live import Vitals
from tui_actrec.values.recording import Recording


@dataclass(frozen=True, eq=False)
class Ecg:
    times: Times
    millivolts: Floats


@dataclass(frozen=True)
class Loss:
    """Packets of one stream that never arrived, noticed at `time`."""

    time: float
    stream: str
    packets: int


Packet: TypeAlias = Recording | Ecg | Vitals | Loss


class Decoder(Protocol):
    """Gives packets at the times of the sender's clock, the same however the bytes are split."""

    @property
    def damaged(self) -> int:
        """How often something unreadable was passed over."""

    def feed(self, chunk: bytes) -> list[Packet]: ...

    def flush(self) -> list[Packet]:
        """The stream has ended or broken off: give what is whole, and forget the rest."""


def extent(packet: Packet) -> tuple[float, float]:
    if isinstance(packet, Recording | Ecg):
        return float(packet.times[0]), float(packet.times[-1])
    return packet.time, packet.time


def shifted(packet: Packet, seconds: float) -> Packet:
    if isinstance(packet, Recording | Ecg):
        return replace(packet, times=packet.times + seconds)
    return replace(packet, time=packet.time + seconds)
