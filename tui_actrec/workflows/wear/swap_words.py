"""Swaps as people read them."""

from collections.abc import Iterable, Sequence
from datetime import tzinfo

from tui_actrec.basics.i18n import N_, _
from tui_actrec.basics.times import duration, shown
from tui_actrec.values.positions import position_name
from tui_actrec.values.swaps import Swap

_STATES = {"suspected": N_("suspected"), "confirmed": N_("confirmed"), "rejected": N_("rejected"), "void": N_("void")}
_SENTENCES = {
    "suspected": N_("The sensors at {one} and {other} seem swapped from {start} until {end}."),
    "confirmed": N_(
        "The sensors at {one} and {other} were swapped from {start} until {end}. Each is read where it really was."
    ),
    "rejected": N_("A swap of the sensors at {one} and {other} from {start} until {end} was rejected."),
    "void": N_(
        "What was decided about the sensors at {one} and {other} from {start} until {end} no longer applies, as their "
        "recordings have been filed differently."
    ),
}
_WORTH_NAMING_S = 60


def headings() -> tuple[str, ...]:
    return _("From"), _("Until"), _("Sensors"), _("State")


def cells(swap: Swap, zone: tzinfo) -> tuple[str, ...]:
    sensors = ", ".join(map(position_name, swap.positions))
    return _minute(swap.start, zone), _minute(swap.end, zone), sensors, _(_STATES[swap.state])


def sentence(swap: Swap, zone: tzinfo) -> str:
    one, other = map(position_name, swap.positions)
    start, end = _minute(swap.start, zone), _minute(swap.end, zone)
    return _(_SENTENCES[swap.state]).format(one=one, other=other, start=start, end=end)


def warnings(swaps: Iterable[Swap], zone: tzinfo) -> list[str]:
    """About those that wait for a decision, with the advice once."""
    found = [sentence(swap, zone) for swap in swaps if swap.state == "suspected"]
    advice = _(
        'Those days are not valid until you confirm or reject this: "Swapped sensors" (o in the overview), '
        "or actrec swaps."
    )
    return [*found[:-1], *(f"{last} {advice}" for last in found[-1:])]


def explanation(swap: Swap, swaps: Sequence[Swap], zone: tzinfo) -> list[str]:
    """`swaps` are all of the subject's."""
    lines = [sentence(swap, zone)]
    if (suspicion := swap.suspicion) is None:
        return lines
    message = _("In {time} of walking or sitting, each moved or lay as the other should have. Against it: {against}.")
    lines.append(message.format(time=duration(suspicion.for_s), against=duration(suspicion.against_s)))
    for (first, last), message in (
        (suspicion.start_within, _("It began between {first} and {last}.")),
        (suspicion.end_within, _("It ended between {first} and {last}.")),
    ):
        if last - first > _WORTH_NAMING_S:
            lines.append(message.format(first=_minute(first, zone), last=_minute(last, zone)))
    middle = (swap.start + swap.end) / 2
    confirmed = (each for each in swaps if each.state == "confirmed" and each.positions == swap.positions)
    if any(each.start < middle < each.end for each in confirmed):
        lines.append(_("This contradicts a confirmed swap. If that was wrong, take it back."))
    return lines


def _minute(instant: float, zone: tzinfo) -> str:
    return shown(instant, zone)[:16]
