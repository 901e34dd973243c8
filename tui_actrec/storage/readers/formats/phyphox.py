"""The CSV export of the phone app phyphox: seconds since the experiment began, and m/s²."""

import re
from collections.abc import Iterator
from dataclasses import replace

from tui_actrec.storage.readers.formats import plain_csv
from tui_actrec.storage.readers.gravity import PER_G
from tui_actrec.storage.readers.source import Findings, Source
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.recording import Recording

_HEADER = re.compile(r'"?(Time|Zeit) \(s\)"?[,;\t]"?(?P<sensor>[A-Za-z ]{0,30})x \(m/s\^2\)', re.IGNORECASE)


def recognises(source: Source) -> bool:
    return bool(_HEADER.match(source.lines[0]))


def read(source: Source, options: ReadOptions, findings: Findings) -> Iterator[Recording]:
    header = _HEADER.match(source.lines[0])
    # The app names acceleration without gravity "linear". Only where it names no sensor must gravity decide.
    if not (header and header["sensor"]) or options.unit or options.counts_per_g:
        return plain_csv.read(source, options, findings)
    pieces = plain_csv.read(source, replace(options, counts_per_g=PER_G["m/s2"]), findings)
    del findings.notes["counts"]
    findings.note("unit", unit="m/s2")
    return pieces
