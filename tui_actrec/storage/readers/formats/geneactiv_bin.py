"""GENEActiv .bin files: text, in pages of 300 samples written as hexadecimal digits."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from tui_actrec.basics.i18n import _
from tui_actrec.basics.time_parsing import parse_stamp
from tui_actrec.storage.readers import limits
from tui_actrec.storage.readers.source import Findings, Source
from tui_actrec.storage.readers.text.preamble import Preamble
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.recording import Recording

_PAGE_START = b"Recorded Data"
_PAGE = re.compile(
    rb"Page Time:([ -~]{10,40})\n(?:[^\n]{0,80}\n){0,8}?Measurement Frequency: ?(\d{1,4}(?:[.,]\d{1,9})?)[ Hz]*\n"
)
_SAMPLES, _SAMPLE_DIGITS = 300, 12
_PAGES_A_PIECE = 100


@dataclass(frozen=True)
class _Page:
    start: float
    rate_hz: float
    samples: bytes  # six bytes each: x, y and z in 12 bits, then light and button


def recognises(source: Source) -> bool:
    return source.lines[0].strip() == "Device Identity"


def describe_device(header: Preamble, findings: Findings) -> None:
    findings.device = "GENEActiv"
    findings.serial = header.text("Device Unique Serial Code")
    findings.nominal_hz = header.number("Measurement Frequency")
    findings.utc_offset_s = header.utc_offset_s("Time Zone")


def read(source: Source, options: ReadOptions, findings: Findings) -> Iterator[Recording]:
    header = Preamble(source.lines)
    describe_device(header, findings)
    gains, offsets = ([header.number(f"{axis} {kind}") for axis in "xyz"] for kind in ("gain", "offset"))
    if not all(gains) or None in offsets:
        raise source.refusal(_("The header of the file is damaged. Copy it again from its source."))
    findings.range_g = 7.7  # 8 g before calibration
    gain, offset = np.array(gains, np.float32), np.array(offsets, np.float32)
    times, samples = [], []
    for page, following in pairwise(chain(_pages(source, findings), [None])):
        if page is None:
            break
        step = 1 / page.rate_hz
        if following and 0.9 < (following.start - page.start) / _SAMPLES / step < 1.1:
            step = (following.start - page.start) / _SAMPLES
        times.append(page.start + np.arange(len(page.samples) // 6) * step)
        samples.append(page.samples)
        if len(times) == _PAGES_A_PIECE or following is None:
            parts = np.frombuffer(b"".join(samples), ">u2").reshape(-1, 3).astype(np.uint16)
            high, middle, low = parts.T
            axes = np.stack([high & 0xFFF0, high << 12 | middle >> 8 << 4, middle << 8 | low >> 12 << 4], axis=1)
            counts = (axes.view(np.int16) >> 4).astype(np.float32)
            yield Recording(np.concatenate(times), (counts * 100 - offset) / gain)
            times, samples = [], []


def _pages(source: Source, findings: Findings) -> Iterator[_Page]:
    rest, is_header = b"", True
    for block in source.blocks(findings):
        *whole, rest = (rest + block).split(_PAGE_START)
        rest = rest[: limits.HEADER_BYTES]
        for text in whole:
            page = None if is_header else _page(text, is_last=False)
            if page:
                yield page
            # A page whose first line is damaged hangs on the one before.
            findings.count("bad_blocks", (not page and not is_header) + max(text.count(b"Page Time") - 1, 0))
            is_header = False
    page = None if is_header else _page(rest, is_last=True)
    if not page or len(page.samples) < _SAMPLES * 6:
        findings.note("cut_block")
    if page:
        yield page


def _page(text: bytes, is_last: bool) -> _Page | None:
    found = _PAGE.search(text, 0, 1000)
    if not found:
        return None
    digits = text[found.end() :].split(b"\n", 1)[0].strip()
    if is_last:
        digits = digits[: len(digits) // _SAMPLE_DIGITS * _SAMPLE_DIGITS]
    start, rate_hz = parse_stamp(found[1].decode(), "ymd")[0], float(found[2].replace(b",", b"."))
    try:
        samples = bytes.fromhex(digits.decode())
    except ValueError:
        return None
    is_whole = len(samples) == _SAMPLES * 6 or (is_last and 0 < len(samples) < _SAMPLES * 6 and len(samples) % 6 == 0)
    return _Page(start, rate_hz, samples) if is_whole and rate_hz >= 1 and not math.isnan(start) else None
