"""Time zones as files name them: in a column's name, in a header, or after a time."""

import math
import re
from datetime import timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from tui_actrec.basics.time_parsing import parse_stamp

# CST and IST are missing because each stands for several zones.
_HOURS = {
    name: hours
    for hours, names in {
        -8: "PST",
        -7: "PDT MST",
        -6: "MDT",
        -5: "EST CDT",
        -4: "EDT",
        0: "UTC GMT WET",
        1: "CET MEZ BST WEST",
        2: "CEST MESZ EET",
        3: "EEST",
        9: "JST",
        10: "AEST",
        11: "AEDT",
    }.items()
    for name in names.split()
}
_OFFSET = re.compile(
    r"(?:^|[ (\[_=:,]|utc|gmt) ?([-+])(\d\d?)(?::?([0-5]\d))?(?::00)?(?![\d.:]| ?[a-gi-z])", re.IGNORECASE
)
_PLACE = re.compile(r"[A-Z][a-z]{2,12}(?:/[A-Z][A-Za-z_-]{1,30}){1,2}")
_NAME_AFTER_TIME = re.compile(r"(?<=[\dZM]) ?(?:\[[^\]]+\]|\([^)]+\)|(?<= )(?!AM|PM)[A-Z][A-Za-z/_-]+)\s*$")


def zone_in(text: str) -> tzinfo | None:
    """An offset such as -04:00 or UTC+1, a name such as Europe/London, or an abbreviation."""
    text = text[:200].replace("\u2212", "-")
    if (found := _OFFSET.search(text)) and int(found[2]) <= 14:
        return timezone(int(found[1] + "1") * timedelta(hours=int(found[2]), minutes=int(found[3] or 0)))
    if (found := _PLACE.search(text)) and (zone := _place(found[0])):
        return zone
    words = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", text)
    names = (word.upper() if word.lower() in ("utc", "gmt") else word for word in words)
    return next((timezone(timedelta(hours=_HOURS[name])) for name in names if name in _HOURS), None)


@lru_cache(maxsize=64)
def _place(name: str) -> tzinfo | None:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None


def parse_zoned(text: str, order: str) -> tuple[float, float, tzinfo | None]:
    """As `parse_stamp`, but a zone's name may follow. The zone is given if the time states no offset of its own."""
    face, offset = parse_stamp(text, order)
    if not math.isnan(face) or not (name := _NAME_AFTER_TIME.search(text)):
        return face, offset, None
    face, offset = parse_stamp(text[: name.start()], order)
    if not math.isnan(offset):
        return face, offset, None
    zone = zone_in(name[0])
    if isinstance(zone, timezone):
        return face, zone.utcoffset(None).total_seconds(), None
    return (face if zone else math.nan), offset, zone
