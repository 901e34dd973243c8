"""Where somebody wants to go in a recording, from what they typed."""

import re
from datetime import tzinfo

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.time_parsing import parse_instant
from tui_actrec.basics.times import moment, shown
from tui_actrec.values.intervals import Interval

_DISTANCE = re.compile(r"([+-])\s*(\d{1,9}(?:[.,]\d+)?)\s*(s|m|min|h|d|t|)", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"\d{1,2}:\d\d(:\d\d([.,]\d+)?)?")
_UNITS_S = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "t": 86400}


def parse_destination(text: str, cursor: float, zone: tzinfo, extent: Interval) -> float:
    """A time of day is on the cursor's day; a distance counts from the cursor."""

    text = text.strip()
    if found := _DISTANCE.fullmatch(text):
        instant = cursor + float(found[1] + found[2].replace(",", ".")) * _UNITS_S[found[3].lower()]
    elif _TIME_OF_DAY.fullmatch(text):
        instant = parse_instant(f"{moment(cursor, zone).date()} {text.zfill(len(text) + (text[1] == ':'))}", zone)
    else:
        instant = parse_instant(text, zone)
    # The minute in which the recording starts is a natural thing to type.
    if not extent[0] - 60 < instant < extent[1] + 60:
        message = _("The recording runs from {start} to {end}. Choose a time in between.")
        raise ActrecError(message.format(start=shown(extent[0], zone), end=shown(extent[1], zone)))
    return instant
