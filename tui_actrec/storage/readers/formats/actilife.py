"""The CSV files that ActiLife exports from ActiGraph loggers."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from tui_actrec.basics.i18n import _
from tui_actrec.basics.time_parsing import DATE, parse_stamp
from tui_actrec.storage.readers.formats.plain_csv import sheet_of, without_zero_rows
from tui_actrec.storage.readers.source import Findings, Source
from tui_actrec.storage.readers.text.columns import triples
from tui_actrec.storage.readers.text.preamble import Preamble
from tui_actrec.storage.readers.text.table import Layout, even_clock, read_table
from tui_actrec.storage.readers.text.time_column import date_order_for, find_time, time_column
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.recording import Recording

_TITLE = re.compile(r"Data (?:Table )?File Created By ActiGraph ?(\S*)", re.IGNORECASE)


def _title(source: Source) -> re.Match[str] | None:
    return next(filter(None, map(_TITLE.search, source.lines[:10])), None)


def recognises(source: Source) -> bool:
    return _title(source) is not None


def read(source: Source, options: ReadOptions, findings: Findings) -> Iterator[Recording]:
    title, header = _title(source), Preamble(source.lines[:30])
    assert title
    if re.search("[1-9]", header.text(r"(Epoch|Cycle) Period[^)]*\)")):
        raise source.not_raw()
    findings.device, findings.serial = f"ActiGraph {title[1]}", header.text("Serial Number")
    rate = re.search(r"\bat (\d{1,4}) ?Hz", title.string, re.IGNORECASE | re.ASCII)
    findings.nominal_hz = (float(rate[1]) if rate else None) or options.rate_hz
    if order := re.search(r"date format ([dm])", title.string, re.IGNORECASE):
        options = replace(options, date_order=options.date_order or ("dmy" if order[1] in "dD" else "mdy"))

    sheet = sheet_of(source)
    named = triples(sheet.columns, "accel") or triples(sheet.columns, "bare")
    time = find_time(sheet, named[0] if named else range(sheet.width - 3, sheet.width))
    if not named and sheet.width > 3 + (time is not None):
        time = None  # surplus cells, which reading will report
    axes = named[0] if named else [1, 2, 3] if time == 0 else [0, 1, 2]
    if time is not None and any(re.search(r":\d\d:\d\d[.,]\d", cell) for cell in sheet.cells(time)):
        clock = time_column(source, sheet, time, options, findings).clock(findings)
        findings.local_clock = False
    elif findings.nominal_hz:
        clock = even_clock(_start(source, header, options), findings.nominal_hz)
    else:
        raise source.question(
            _("The file does not state its rate. Give the samples per second with --rate."), "rate_hz"
        )
    gyro = next(iter(triples(sheet.columns, "gyro")), [])
    layout = Layout(sheet.first_line, sheet.delimiter, axes, gyro, len(sheet.names) or axes[-1] + 1)
    return without_zero_rows(read_table(source, layout, clock, findings), findings)


def _start(source: Source, header: Preamble, options: ReadOptions) -> float:
    text = f"{header.text('Start Date')} {header.text('Start Time')}"
    date = DATE.match(text)
    start = parse_stamp(text, date_order_for(source, [date], options))[0] if date else math.nan
    return source.without_start(text, options) if math.isnan(start) else start
