"""What a decoder hands on, whatever the protocol: at the times of the sender's clock, however the bytes are split."""

from dataclasses import dataclass, replace
from typing import TypeAlias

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


def extent(packet: Packet) -> tuple[float, float]:
    if isinstance(packet, Recording | Ecg):
        return float(packet.times[0]), float(packet.times[-1])
    return packet.time, packet.time


def shifted(packet: Packet, seconds: float) -> Packet:
    if isinstance(packet, Recording | Ecg):
        return replace(packet, times=packet.times + seconds)
    return replace(packet, time=packet.time + seconds)
