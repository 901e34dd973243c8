"""The packets of the Zephyr BioHarness."""

import struct
from datetime import datetime

import numpy as np

from tui_actrec.basics.times import face_seconds
from tui_actrec.storage.live.frames import (
    ACCELERATION,
    ECG,
    GENERAL,
    LIFE_SIGN,
    NAK,
    PAYLOAD_BYTES,
    SUMMARY,
    SWITCHES,
    Frame,
    FrameFinder,
)
from tui_actrec.storage.live.packets import Ecg, Loss, Packet
from tui_actrec.values.arrays import Floats, Times
from tui_actrec.values.live import Vitals
from tui_actrec.values.recording import Recording

ZERO_COUNT, COUNTS_PER_G, MILLIVOLTS_PER_COUNT = 512, 20.75, 0.025
STREAM_NAMES = {GENERAL: "general", ECG: "ecg", ACCELERATION: "acceleration", SUMMARY: "summary"}
_PERIOD_S = {GENERAL: 1.008, ECG: 0.252, ACCELERATION: 0.4, SUMMARY: 1.0}
_HEADER = struct.Struct("<BHBBI")
_BIT_VALUES = 1 << np.arange(10)
_JITTER_S = 0.1
_INVALID = -0x8000


class ZephyrDecoder:
    def __init__(self) -> None:
        self.frames = 0
        self.refused: set[str] = set()  # streams that the device would not switch on
        self._finder = FrameFinder()
        self._previous: dict[int, tuple[int, float]] = {}  # sequence number and stamp, by id
        self._last_sample: dict[int, float] = {}
        self._heard: set[int] = set()

    @property
    def damaged(self) -> int:
        return self._finder.damaged

    def feed(self, chunk: bytes) -> list[Packet]:
        return [packet for frame in self._finder.feed(chunk) for packet in self._packets(frame)]

    def flush(self) -> list[Packet]:
        self._heard.clear()
        return [packet for frame in self._finder.feed(b"", final=True) for packet in self._packets(frame)]

    def greeting(self) -> bytes:
        """A life sign, and the switch for each stream that has been silent since the last greeting."""
        switches = [Frame(switch, b"\x01") for switch, stream in SWITCHES.items() if stream not in self._heard]
        self._heard.clear()
        return b"".join(map(bytes, [*switches, Frame(LIFE_SIGN)]))

    def _packets(self, frame: Frame) -> list[Packet]:
        self.frames += 1
        if frame.end == NAK and frame.id in SWITCHES:
            self.refused.add(STREAM_NAMES[SWITCHES[frame.id]])
        if frame.id not in PAYLOAD_BYTES:
            return []
        self._heard.add(frame.id)
        sequence, stamp = _header(frame.payload)
        previous, self._previous[frame.id] = self._previous.get(frame.id), (sequence, stamp)
        if previous == (sequence, stamp):
            return []
        missed = _missed(previous, sequence, stamp, _PERIOD_S[frame.id]) if previous else 0
        losses: list[Packet] = [Loss(stamp, STREAM_NAMES[frame.id], missed)] if missed else []
        content = self._content(frame, stamp)
        return losses if content is None else [*losses, content]

    def _content(self, frame: Frame, stamp: float) -> Packet | None:
        if frame.id == ACCELERATION:
            accel, times = _unpacked(frame.payload, 60).reshape(20, 3) / COUNTS_PER_G, self._times(frame.id, stamp, 20)
            read = ~np.isnan(accel).any(axis=1)
            return Recording(times[read], accel[read].astype(np.float32)) if read.any() else None
        if frame.id == ECG:
            millivolts, times = _unpacked(frame.payload, 63) * MILLIVOLTS_PER_COUNT, self._times(frame.id, stamp, 63)
            read = ~np.isnan(millivolts)
            return Ecg(times[read], millivolts[read]) if read.any() else None
        heart, breaths, skin, posture = struct.unpack_from("<HHhh", frame.payload, 9 if frame.id == GENERAL else 10)
        if frame.id == SUMMARY and frame.payload[9] == 3:  # it has no skin temperature, and the posture in its place
            skin, posture = _INVALID, skin
        elif frame.id == SUMMARY and frame.payload[9] > 3:  # a layout that nobody has described
            return None
        battery = struct.unpack_from("<H", frame.payload, 21)[0] if frame.id == GENERAL else 0
        # The codes for 'invalid', 0xFFFF and 0x8000, lie outside every range. No pulse found is sent as 0.
        return Vitals(
            stamp,
            _within(heart, 25, 240),
            _within(breaths / 10, 0, 70),
            _within(skin / 10, 0, 60),
            _within(posture, -180, 180),
            _within(battery / 1000, 1, 10),
        )

    def _times(self, stream: int, stamp: float, count: int) -> Times:
        step = _PERIOD_S[stream] / count
        times: Times = stamp + step * np.arange(count, dtype=np.float64)
        last = self._last_sample.get(stream)
        if last is not None and -_JITTER_S < stamp - last < step / 2:
            # Stamps jitter by more than an ECG sample: squeeze the packet, so that time keeps rising.
            times = np.linspace(last, times[-1], count + 1)[1:]
        self._last_sample[stream] = float(times[-1])
        return times


def _header(payload: bytes) -> tuple[int, float]:
    sequence, year, month, day, milliseconds = _HEADER.unpack_from(payload)
    try:
        midnight = face_seconds(datetime(year if 1900 <= year < 2200 else 0, month, day))
    except ValueError:
        midnight = 0.0  # a clock that was never set still counts the time of day
    return sequence, midnight + milliseconds / 1000


def _missed(previous: tuple[int, float], sequence: int, stamp: float, period_s: float) -> int:
    """By the sequence byte. The stamps tell how often it wrapped, and whether it merely began anew."""
    counted = (sequence - previous[0] - 1) % 256
    by_time = round((stamp - previous[1]) / period_s) - 1
    wrapped = counted + 256 * max(round((by_time - counted) / 256), 0)
    return wrapped if abs(wrapped - by_time) <= 2 else min(counted, max(by_time, 0))


def _unpacked(payload: bytes, count: int) -> Floats:
    """A count of 0 says that there is no sample, and becomes NaN."""
    bits = np.unpackbits(np.frombuffer(payload, np.uint8, offset=_HEADER.size), count=10 * count, bitorder="little")
    counts = bits.reshape(count, 10) @ _BIT_VALUES
    return np.where(counts == 0, np.nan, counts - ZERO_COUNT)


def _within(value: float, low: float, high: float) -> float | None:
    return value if low <= value <= high else None
