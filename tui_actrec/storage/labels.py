"""A subject's labels.csv. Its times are in UTC, by the uncorrected clock of the deployment that a row names."""

import csv
import io
import itertools
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.text import from_spreadsheet_text, spreadsheet_text
from tui_actrec.basics.times import iso
from tui_actrec.storage.differences import log_labels
from tui_actrec.storage.files.atomic import write_bytes
from tui_actrec.storage.study import Subject
from tui_actrec.values.span import Span

_COLUMNS = ("start", "end", "activity", "source", "clock")


def read_stored_spans(subject: Subject) -> list[Span]:
    path = subject.folder / "labels.csv"
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        return []
    spans: list[Span] = []
    try:
        rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
        if tuple(next(rows, ())) != _COLUMNS:
            raise ValueError
        for start, end, *texts in filter(None, rows):
            activity, source, clock = map(from_spreadsheet_text, texts)
            spans.append(Span(_instant(start), _instant(end), activity, source, clock))
    except (ValueError, csv.Error):
        message = _("{path} is damaged at label {number}. Repair it, or restore it from a backup.")
        raise ActrecError(message.format(path=path, number=len(spans) + 1)) from None
    return spans


def write_stored_spans(subject: Subject, spans: Iterable[Span]) -> None:
    before, spans = read_stored_spans(subject), list(spans)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_COLUMNS)
    for span in spans:
        writer.writerow(
            [iso(span.start), iso(span.end), *map(spreadsheet_text, (span.activity, span.source, span.clock))]
        )
    write_bytes(subject.folder / "labels.csv", text.getvalue().encode())
    log_labels(subject.folder, before, spans)


def keep_earlier_labels(subject: Subject) -> Path:
    """A copy of labels.csv under the next free number."""
    paths = (subject.folder / f"labels-earlier-{number}.csv" for number in itertools.count(1))
    path = next(path for path in paths if not path.exists())
    write_bytes(path, (subject.folder / "labels.csv").read_bytes())
    return path


def _instant(text: str) -> float:
    parsed = datetime.fromisoformat(text)
    if parsed.tzinfo is None:
        raise ValueError(text)
    return parsed.timestamp()
