"""From the sender's clock to study time."""

import math
from datetime import UTC, tzinfo

from tui_actrec.basics.times import offset_at_face
from tui_actrec.storage.live.packets import Packet, extent, shifted
from tui_actrec.values.recording import Recording

_BACKWARDS_S = 3.0  # the streams of one device arrive this far out of order
_LEAP_S = 600.0


class SessionClock:
    """One offset for all streams. It changes only where the sender's clock jumps, so time keeps rising."""

    def __init__(self, zone: tzinfo | None) -> None:
        self.jumps = 0
        self._zone = zone or UTC
        self._offset: float | None = None
        self._newest = self._newest_sample = -math.inf

    def placed(self, packet: Packet, kind: str, now: float | None) -> Packet:
        """`kind` is 'utc', 'local', or 'count' for a clock that only tells how much time has passed.

        `now` is the computer's time, and None in a replay.
        """
        first, last = extent(packet)
        if self._offset is None:
            if kind == "count" and now is not None:
                self._offset = round(now - last, 3)
            else:
                self._offset = 0 if kind == "utc" else -offset_at_face(first, self._zone)
        start = first + self._offset
        went_back = start < self._newest - _BACKWARDS_S or (
            isinstance(packet, Recording) and start <= self._newest_sample
        )
        leapt = kind == "count" and now is not None and start > max(now, self._newest) + _LEAP_S
        if went_back or leapt:
            self.jumps += 1
            arrival = now - (last - first) if now is not None else -math.inf
            self._offset = round(max(arrival, self._newest + 0.02) - first, 3)
        self._newest = max(self._newest, last + self._offset)
        if isinstance(packet, Recording):
            self._newest_sample = last + self._offset
        return shifted(packet, self._offset)
