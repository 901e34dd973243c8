"""The frames of the Zephyr BioHarness: STX, id, length, payload, CRC-8 and an end byte."""

import re
from dataclasses import dataclass

STX, ETX, ACK, NAK = 0x02, 0x03, 0x06, 0x15
GENERAL, ECG, LIFE_SIGN, ACCELERATION, SUMMARY = 0x20, 0x22, 0x23, 0x25, 0x2B
SWITCHES = {0x14: GENERAL, 0x16: ECG, 0x1E: ACCELERATION}
MAX_PAYLOAD = 128
# The CRC covers neither id nor length, so these two have to vouch for each other.
PAYLOAD_BYTES = {GENERAL: 53, ECG: 88, ACCELERATION: 84, SUMMARY: 71}
_DATA_HEADER = re.compile(b"|".join(re.escape(bytes([STX, *header])) for header in PAYLOAD_BYTES.items()))


def _crc_of_byte(value: int) -> int:
    for _bit in range(8):
        value = (value >> 1) ^ 0x8C if value & 1 else value >> 1
    return value


_CRC_TABLE = bytes(map(_crc_of_byte, range(256)))


def crc8(payload: bytes) -> int:
    crc = 0
    for byte in payload:
        crc = _CRC_TABLE[crc ^ byte]
    return crc


@dataclass(frozen=True)
class Frame:
    id: int
    payload: bytes = b""
    end: int = ETX

    def __bytes__(self) -> bytes:
        return bytes([STX, self.id, len(self.payload), *self.payload, crc8(self.payload), self.end])


class FrameFinder:
    """After a bad frame the search goes on at its second byte, so that no good frame behind it is swallowed."""

    def __init__(self) -> None:
        self.damaged = 0  # runs of bytes that belong to no frame
        self._rest = b""
        self._in_noise = True  # joining a stream in the middle of a frame is no damage

    def feed(self, chunk: bytes, final: bool = False) -> list[Frame]:
        stream, at, frames = self._rest + chunk, 0, []
        while at < len(stream):
            if stream[at] == STX:
                length = stream[at + 2] if at + 2 < len(stream) else None
                fits = length is None or (length <= MAX_PAYLOAD and PAYLOAD_BYTES.get(stream[at + 1], length) == length)
                end = at + (length or 0) + 5
                if fits and end > len(stream) and not final:
                    break
                self._in_noise |= fits and end > len(stream)  # cut off by the end of the stream
                if fits and end <= len(stream) and (frame := _checked(stream[at:end])):
                    frames.append(frame)
                    at, self._in_noise = end, False
                    continue
            self.damaged += not self._in_noise
            self._in_noise = True
            following = stream.find(STX, at + 1)
            at = following if following >= 0 else len(stream)
        self._rest = stream[at:]
        return frames


def _checked(whole: bytes) -> Frame | None:
    frame = Frame(whole[1], whole[3:-2], whole[-1])
    if frame.end not in (ETX, ACK, NAK) or crc8(frame.payload) != whole[-2]:
        return None
    # Noise passes an 8-bit check now and then. It must not take the start of a data frame with it.
    return None if frame.id not in PAYLOAD_BYTES and _DATA_HEADER.search(whole, 1) else frame
