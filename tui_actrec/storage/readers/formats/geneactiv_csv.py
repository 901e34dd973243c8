"""GENEActiv's CSV export: 100 lines of header, then time, x, y, z, light, button and temperature."""

import re
from collections.abc import Iterator

from tui_actrec.basics.time_parsing import DATE
from tui_actrec.storage.readers.formats.geneactiv_bin import describe_device
from tui_actrec.storage.readers.source import Findings, Source
from tui_actrec.storage.readers.text.preamble import Preamble
from tui_actrec.storage.readers.text.sheet import Sheet
from tui_actrec.storage.readers.text.table import Layout, read_table, split
from tui_actrec.storage.readers.text.time_column import time_column
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.recording import Recording

_TITLE = re.compile(r'\s*"?Device Type"? *([,;\t]) *"?GENEA', re.IGNORECASE)
_COLUMNS = 7


def _delimiter(source: Source) -> str | None:
    return next((found[1] for found in map(_TITLE.match, source.lines[:10]) if found), None)


def recognises(source: Source) -> bool:
    return _delimiter(source) is not None


def read(source: Source, options: ReadOptions, findings: Findings) -> Iterator[Recording]:
    delimiter = _delimiter(source) or ","
    first = next((index for index, line in enumerate(source.lines) if DATE.match(line.lstrip(' "'))), None)
    if first is None:
        raise source.no_samples()
    sheet = Sheet(delimiter, first, [], [split(line, delimiter) for line in source.lines[first : first + 200] if line])
    header = Preamble(source.lines[:first])
    # An export compressed to epochs has further columns, such as the sum of magnitudes.
    if len(sheet.rows) > 1 and len({cell[-3:] for cell in sheet.cells(0)}) == 1 and sheet.width >= 12:
        raise source.not_raw()
    clock = time_column(source, sheet, 0, options, findings).clock(findings)
    describe_device(header, findings)
    findings.range_g, findings.local_clock = 7.7, False
    return read_table(source, Layout(first, delimiter, (1, 2, 3), width=_COLUMNS), clock, findings)
