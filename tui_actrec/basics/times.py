"""Writing instants and finding days. An instant is seconds since 1970 in UTC; the server's zone never matters."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _, language, number

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def moment(instant: float, zone: tzinfo = UTC) -> datetime:
    # datetime.fromtimestamp fails before 1970 on Windows, and an unset clock says 1900.
    return (_EPOCH + timedelta(milliseconds=round(instant * 1000))).astimezone(zone)


def iso(instant: float, zone: tzinfo = UTC) -> str:
    """ISO 8601 with milliseconds and the zone's offset."""
    return moment(instant, zone).isoformat(timespec="milliseconds")


def iso_face(face: float) -> str:
    """ISO 8601 without an offset, for a time read off a logger's clock."""
    return moment(face).replace(tzinfo=None).isoformat(timespec="milliseconds")


def face_seconds(naive: datetime) -> float:
    """What a clock shows, counted as seconds since 1970 as if the clock ran on UTC."""
    return (naive.replace(tzinfo=UTC) - _EPOCH).total_seconds()


def offset_at(instant: float, zone: tzinfo) -> int:
    return int((moment(instant, zone).utcoffset() or timedelta()).total_seconds())


def offset_at_face(face: float, zone: tzinfo) -> int:
    """The offset of a clock that was set to local time; in a repeated hour, that of its first pass."""
    return int((moment(face).replace(tzinfo=zone).utcoffset() or timedelta()).total_seconds())


def offset_text(offset_s: int | None) -> str:
    """Such as '+02:00'; empty for a clock whose offset is not known."""
    if offset_s is None:
        return ""
    hours, minutes = divmod(abs(offset_s) // 60, 60)
    return f"{'-' if offset_s < 0 else '+'}{hours:02}:{minutes:02}"


def day_bounds(day: date, zone: tzinfo) -> tuple[int, int]:
    """Local midnight to local midnight: 23, 24 or 25 hours."""
    start, end = (int(datetime.combine(each, time(), zone).timestamp()) for each in (day, day + timedelta(days=1)))
    return start, end


def days_between(start: float, end: float, zone: tzinfo) -> Iterator[date]:
    """The local days that [start, end) touches."""
    day = moment(start, zone).date()
    while day_bounds(day, zone)[0] < end:
        yield day
        day += timedelta(days=1)


def date_text(day: date) -> str:
    """For people to read, as their language writes it. Not for files."""
    return f"{day.day:02}.{day.month:02}.{day.year:04}" if language() == "de" else day.isoformat()


def period_text(first: date, last: date) -> str:
    return date_text(first) if first == last else f"{date_text(first)} – {date_text(last)}"


def shown(instant: float, zone: tzinfo) -> str:
    """Local date and time to the second, for screens and messages."""
    local = moment(instant, zone)
    return f"{date_text(local.date())} {local.time().isoformat('seconds')}"


def duration(seconds: float) -> str:
    """A length of time in its two largest units, such as '3 h 05 min'."""
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    if hours >= 48:
        return _("{days} d {hours} h").format(days=hours // 24, hours=hours % 24)
    if hours:
        return f"{hours} h {minutes:02} min"
    if minutes:
        return f"{minutes} min {rest:02} s"
    return f"{number(seconds, 1 if seconds < 10 and seconds % 1 else 0)} s"


def parse_date(text: str) -> date:
    """2025-10-26, 26.10.2025 or 26.10.25. Slashes are refused, since they leave day and month in doubt."""
    with suppress(ValueError):
        if found := re.fullmatch(r"(\d{4})-(\d\d?)-(\d\d?)", text.strip()):
            return date(*map(int, found.groups()))
        if found := re.fullmatch(r"(\d\d?)\. ?(\d\d?)\. ?(\d{4}|\d\d)", text.strip()):
            return date(int(found[3]) + (2000 if len(found[3]) == 2 else 0), int(found[2]), int(found[1]))
    raise ActrecError(_("'{text}' is not a date. Write it as 2025-10-26 or 26.10.2025.").format(text=text))
