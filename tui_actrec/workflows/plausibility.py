"""Signs that a recording is filed under the wrong position or subject."""

from contextlib import suppress
from itertools import product

from tui_actrec.engine.placement import seem_swapped
from tui_actrec.errors import ActrecError
from tui_actrec.i18n import _
from tui_actrec.storage.study import Subject
from tui_actrec.times import shown
from tui_actrec.values.positions import position_name
from tui_actrec.workflows.clock_status import Clock, subject_clocks
from tui_actrec.workflows.sensors import open_deployment

_TRUNK = ("hip", "waist", "chest", "back")
_LOWER_LEG = ("tibia", "leg", "knee", "ankle", "foot")
_AT_ONCE_S = 3600  # a shorter overlap may be two clocks that disagree


def sensor_warnings(subject: Subject) -> list[str]:
    return swap_warnings(subject) + serial_warnings(subject)


def swap_warnings(subject: Subject) -> list[str]:
    clocks, warnings = subject_clocks(subject), []
    message = _(
        "{subject}: the sensors at {upper} and {lower} seem swapped from {day} on, as the first moves more in "
        "walking. Check which logger was worn where."
    )
    for upper, lower in product(clocks, clocks):
        if upper.position in _TRUNK and lower.position in _LOWER_LEG and upper.overlap(lower):
            sensors = (open_deployment(subject, clock.id, clock.correction) for clock in (upper, lower))
            start = max(upper.start, lower.start)
            if seem_swapped(next(sensors), next(sensors), (start, upper.stretches[-1][1])):
                names = {"upper": position_name(upper.position), "lower": position_name(lower.position)}
                warnings.append(message.format(subject=subject.id, day=_day(subject, start), **names))
    return warnings


def serial_warnings(subject: Subject) -> list[str]:
    """A logger that also turns up at another position, or with another subject."""
    own = [clock for clock in subject_clocks(subject) if clock.deployment.serial]
    warnings = []
    for other in subject.study.subjects() if own else ():
        with suppress(ActrecError, OSError):  # another subject's damaged files are reported there
            for clock, twin in product(own, subject_clocks(other)):
                is_news = other.id != subject.id or twin.position > clock.position
                if is_news and twin.deployment.serial == clock.deployment.serial:
                    warnings.append(_serial_warning(subject, clock, other, twin))
    return list(dict.fromkeys(warnings))


def _serial_warning(subject: Subject, clock: Clock, other: Subject, twin: Clock) -> str:
    if clock.overlap(twin) > min(_AT_ONCE_S, clock.length / 2):
        message = _(
            "Logger {serial} is filed under {here} and, for the same time, under {there}. One of them is wrong."
        )
    else:
        message = _("Logger {serial} is filed under {here} and also under {there}. Check that it was really moved.")
    here, there = (f"{who.id}/{position_name(each.position)}" for who, each in ((subject, clock), (other, twin)))
    return message.format(serial=clock.deployment.serial, here=here, there=there)


def _day(subject: Subject, instant: float) -> str:
    return shown(instant, subject.study.zone)[:10]
