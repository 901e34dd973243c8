"""What a phyphox export has beside its acceleration: meta/time.csv."""

import re
from collections.abc import Sequence
from pathlib import Path

from tui_actrec.basics.times import iso
from tui_actrec.storage.files.encoding import decode_text

_START = re.compile(r'^"?START"?([,;\t])[^;\t\n]+?\1(\d+(?:[.,]\d+)?(?:E\d+)?)(?:\1|$)', re.MULTILINE)


def is_time_file(parts: Sequence[str]) -> bool:
    return tuple(parts[-2:]) == ("meta", "time.csv")


def recorded_start(time_file: Path) -> str | None:
    """None if the experiment was paused, since its own time then skips the pauses."""
    with time_file.open("rb") as file:
        starts = _START.findall(decode_text(file.read(65_536)))
    instants = [float(text.replace(",", ".")) for _separator, text in starts]
    return iso(instants[0]) if len(instants) == 1 and 1e9 < instants[0] < 7e9 else None
