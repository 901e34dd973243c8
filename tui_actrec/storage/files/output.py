"""Files that users ask for with --out."""

import csv
import io
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import BinaryIO

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.text import spreadsheet_text
from tui_actrec.storage.files.atomic import replacing
from tui_actrec.storage.readers import recognise
from tui_actrec.storage.study import MARKER, Study

Cell = str | int | float | bool | date | None


@contextmanager
def output_file(path: Path, sources: Iterable[Path] = (), is_model: bool = False) -> Iterator[BinaryIO]:
    """Written whole or not at all, and never over one of `sources`, a logger's file or a study's own.

    '-' is standard output.
    """
    if str(path) in ("-", "/dev/stdout"):
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if path.exists() and not path.is_file():
        with path.open("wb") as device:  # a pipe must not be replaced by a file
            yield device
        return
    target = path.resolve()
    is_source = any(target == source.resolve() for source in sources)
    if is_source or _belongs_to_a_study(target) or (target.exists() and _is_precious(target, is_model)):
        raise ActrecError(_("Writing {path} would overwrite your data. Choose another file.").format(path=path))
    with replacing(target) as file:
        yield file


def _is_precious(target: Path, is_model: bool) -> bool:
    # Plain CSV may be an earlier output. Only a model may replace a model.
    return (target.suffix == ".actrec" and not is_model) or recognise(target) not in (None, "CSV")


def _belongs_to_a_study(target: Path) -> bool:
    own = ("subjects", "cache", MARKER, "activities.json")
    return any(each.name in own and Study.exists(each.parent) for each in (target, *target.parents))


def write_table(
    path: Path,
    header: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    german_excel: bool = False,
    sources: Iterable[Path] = (),
) -> int:
    """Write CSV in UTF-8 and give the number of rows. None and NaN are empty cells; text never becomes a formula.

    German Excel wants a byte-order mark, semicolons and decimal commas.
    """

    def cell(value: Cell) -> Cell:
        if isinstance(value, str):
            return spreadsheet_text(value)
        if isinstance(value, float):
            return None if math.isnan(value) else str(value).replace(".", ",") if german_excel else value
        return int(value) if isinstance(value, bool) else value

    count = 0
    with output_file(path, sources) as file:
        text = io.TextIOWrapper(file, "utf-8-sig" if german_excel else "utf-8", newline="")
        try:
            separator, line_end = (";", "\r\n") if german_excel else (",", "\n")
            writer = csv.writer(text, delimiter=separator, lineterminator=line_end)
            writer.writerow(map(cell, header))
            for row in rows:
                writer.writerow(map(cell, row))
                count += 1
        finally:
            text.detach()
    return count
