"""Course templates as text: one station a line, as activity, start, length and optionally movement."""

import csv
import math
import re
from collections.abc import Sequence
from pathlib import Path

from tui_actrec.errors import ActrecError
from tui_actrec.i18n import _
from tui_actrec.storage.atomic import write_bytes
from tui_actrec.storage.encoding import decode_text
from tui_actrec.text import from_spreadsheet_text, spreadsheet_text
from tui_actrec.values.template import Station

LONGEST_S, MOST_STATIONS = 4 * 3600, 200
_MOST_BYTES = 200_000


def read_template(path: Path) -> tuple[Station, ...]:
    if path.stat().st_size > _MOST_BYTES:
        raise ActrecError(_("{path} is too large to be a template.").format(path=path))
    numbered = enumerate(decode_text(path.read_bytes()).splitlines(), 1)
    lines = [(number, line) for number, line in numbered if line.strip(" \t,;") and not re.match("#|sep=", line)]
    stations: list[Station] = []
    for number, line in lines:
        separator = next((each for each in "\t;" if each in lines[0][1]), ",")
        try:
            name, *cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            if number == lines[0][0] and len(cells) > 1 and not re.search(r"\d", "".join(cells)):
                # A column of ends must not be taken for lengths.
                if not re.match("length|duration|länge|laenge|dauer", cells[1].strip(), re.IGNORECASE):
                    raise ValueError
                continue
            start, length, *movement = map(_number, cells[: 3 if "".join(cells[2:3]).strip() else 2])
            if not name.strip() or length <= 0 or (stations and start < stations[-1].end_s - 0.01):
                raise ValueError
        except (ValueError, csv.Error):
            message = _(
                "{path}, line {number}: write activity, start and length in seconds, such as 'walking,30,90'. "
                "A station cannot start before the one above has ended."
            )
            raise ActrecError(message.format(path=path, number=number)) from None
        stations.append(Station(from_spreadsheet_text(name.strip()), start, length, *movement))
    _check_size(path, stations)
    return tuple(stations)


def _number(cell: str) -> float:
    """Also with a decimal comma, or as minutes:seconds."""
    parts = [float(part) for part in cell.replace(",", ".").split(":")]
    if not all(0 <= part < math.inf for part in parts):
        raise ValueError(cell)
    return float(sum(part * 60**place for place, part in enumerate(reversed(parts))))


def _check_size(path: Path, stations: Sequence[Station]) -> None:
    if not 0 < len(stations) <= MOST_STATIONS or stations[-1].end_s - stations[0].start_s > LONGEST_S:
        raise ActrecError(_("{path}: a template needs 1 to 200 stations within 4 hours.").format(path=path))


def write_template(path: Path, stations: Sequence[Station]) -> None:
    _check_size(path, stations)
    lines = ["activity,start_s,length_s,movement_g"]
    for station in stations:
        name = spreadsheet_text(station.activity).replace('"', '""')
        movement = "" if station.movement_g is None else station.movement_g
        lines.append(f'"{name}",{station.start_s},{station.length_s},{movement}')
    write_bytes(path, ("\n".join(lines) + "\n").encode())
