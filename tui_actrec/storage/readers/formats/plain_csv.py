"""Any table with three axes and, usually, a time."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from tui_actrec.basics.i18n import _
from tui_actrec.storage.readers.gravity import PER_DPS, PER_G, first_values, scale_of
from tui_actrec.storage.readers.source import Findings, Source
from tui_actrec.storage.readers.text.columns import column_named, triples
from tui_actrec.storage.readers.text.sheet import Sheet, find_sheet
from tui_actrec.storage.readers.text.table import Layout, is_number, read_table
from tui_actrec.storage.readers.text.time_column import find_time, time_column
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.recording import Recording

_SUMMARIES = re.compile(r"event|steps?\b|step count|counts?\b|axis ?1|epoch|duration|vector magnitude", re.IGNORECASE)
_ZERO_ROWS = 10  # fewer in a row may be a real free fall


def recognises(source: Source) -> bool:
    return find_sheet(source.lines) is not None


def read(source: Source, options: ReadOptions, findings: Findings) -> Iterator[Recording]:
    sheet = sheet_of(source)
    if options.columns:
        time, axes, gyro = _chosen_columns(source, sheet, options.columns)
    else:
        axes, gyro = axes_of(source, sheet)
        time = find_time(sheet, [*axes, *gyro])
    times = time_column(source, sheet, time, options, findings)
    findings.clock_unset = times.kind.startswith(("elapsed", "clock"))
    used = [*([] if time is None else [time]), *axes, *gyro]
    findings.note("columns", names=", ".join(map(sheet.name, used)))
    findings.note("time_format", kind=times.kind)

    def is_comment(line: bytes) -> bool:
        return line.startswith((b"#", b"//")) or line.split(b",")[axes[0] : axes[0] + 1] == [
            sheet.name(axes[0]).encode()
        ]

    # Decimal commas in a file separated by commas show as surplus cells.
    width = sheet.width if sheet.delimiter == "," else None
    layout = Layout(sheet.first_line, sheet.delimiter, axes, gyro, width, is_comment)
    named = column_named(sheet.name(axes[0])).unit
    values = first_values(read_table(source, layout, times.clock(Findings()), Findings()))
    per_g = scale_of(source, values, options, named if named in PER_G else None, findings)
    per_dps = 1.0
    if gyro:
        unit = options.gyro_unit or column_named(sheet.name(gyro[0])).unit or ""
        per_dps = PER_DPS.get(unit, 1.0)
        findings.note("gyro_unit" if unit in PER_DPS else "gyro_assumed", unit=unit if unit in PER_DPS else "deg/s")
    pieces = read_table(source, layout, times.clock(findings), findings, per_g, per_dps)
    return without_zero_rows(pieces, findings, _ZERO_ROWS)


def sheet_of(source: Source) -> Sheet:
    sheet = find_sheet(source.lines)
    if sheet is None or not sheet.rows:
        raise source.no_samples()
    return sheet


def without_zero_rows(pieces: Iterable[Recording], findings: Findings, shortest: int = 1) -> Iterator[Recording]:
    """Exports fill time without data with zeros, which no sensor on earth measures for long."""
    for piece in pieces:
        x, y, z = piece.accel.T
        zero = (x == 0) & (y == 0) & (z == 0)
        if zero.any():
            edges = np.flatnonzero(np.diff(zero, prepend=False, append=False))
            lengths = edges[1::2] - edges[::2]
            zero[zero] = np.repeat(lengths >= shortest, lengths)
            findings.count("zero_rows", np.count_nonzero(zero))
            piece = piece.take(~zero)
        yield piece


def axes_of(source: Source, sheet: Sheet) -> tuple[list[int], list[int]]:
    """The columns of acceleration and, if there is one, of the gyroscope."""
    columns = sheet.columns
    sensors = triples(columns, "accel")
    if not sensors and triples(columns, "linear"):
        raise source.no_gravity()
    if not sensors and sum(bool(_SUMMARIES.search(name)) for name in sheet.names) > bool(triples(columns, "bare")):
        raise source.not_raw()
    sensors = sensors or triples(columns, "bare")
    if len(sensors) == 1:
        gyros = triples(columns, "gyro")
        return sensors[0], gyros[0] if len(gyros) == 1 and len(sheet.numbers(gyros[0][0])) else []
    if not sensors and (triples(columns, "gyro") or triples(columns, "other")):
        raise source.refusal(_("The file holds the readings of another sensor, and no acceleration."))
    numeric = [column for column in range(sheet.width) if any(map(is_number, sheet.cells(column)[:5]))]
    time = None if len(numeric) == 3 == sheet.width else find_time(sheet, [])
    axes = sensors[0] if sensors else [column for column in numeric if column != time]
    if not sheet.names and len(axes) == 3:
        return axes, []
    message = _(
        "It is not clear which columns hold the acceleration. Name time, x, y and z, as in {option}."
        " The columns are: {names}"
    )
    proposal = ",".join(str(each + 1) for each in (time, *axes[:3]) if each is not None) if len(axes) >= 3 else ""
    cause = message.format(option=f"--columns {proposal or '1,2,3,4'}", names=_listed(sheet))
    raise source.question(cause, "columns", proposal)


def _listed(sheet: Sheet) -> str:
    return ", ".join(map(sheet.name, range(min(sheet.width, 30))))


def _chosen_columns(source: Source, sheet: Sheet, chosen: tuple[str, ...]) -> tuple[int | None, list[int], list[int]]:
    known = {str(column + 1): column for column in range(sheet.width)}
    known |= {name.casefold(): column for column, name in enumerate(sheet.names) if not name.isdigit()}
    places = [known.get(name.strip().casefold(), -1) for name in chosen]
    if -1 in places or len(set(places)) != len(places) or len(places) not in (3, 4, 6, 7):
        message = _("--columns takes time, x, y and z, each once, by name or number. The columns are: {names}")
        raise source.question(message.format(names=_listed(sheet)), "columns")
    time = places.pop(0) if len(places) % 3 else None
    return time, places[:3], places[3:]
