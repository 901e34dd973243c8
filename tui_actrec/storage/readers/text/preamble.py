"""Values in the lines of 'name: value' that stand before the samples."""

import re

from tui_actrec.storage.readers.text.cells import number_in

_PADDING = ' \t\0,;:"'


class Preamble:
    def __init__(self, lines: list[str]) -> None:
        self._lines = [line[:300].strip(_PADDING + "/") for line in lines[:200]]

    def text(self, name: str) -> str:
        """What follows `name`, a pattern, on the first line that starts with it."""
        pattern = re.compile(name, re.IGNORECASE)
        return next((found.string[found.end() :] for found in map(pattern.match, self._lines) if found), "").strip(
            _PADDING
        )

    def number(self, name: str) -> float | None:
        found = re.match(r"[-+]?\d{1,19}([.,]\d{1,9})?", self.text(name), re.ASCII)
        return number_in(found[0].replace(",", ".").encode()) if found else None

    def utc_offset_s(self, name: str) -> int | None:
        found = re.match(r"(?:GMT|UTC)? ?([-+]?)(\d\d?)(?::(\d\d))?(?![\d.])", self.text(name), re.ASCII)
        if not found or int(found[2]) > 14 or int(found[3] or 0) > 59:
            return None
        return int(found[1] + "1") * (int(found[2]) * 3600 + int(found[3] or 0) * 60)
