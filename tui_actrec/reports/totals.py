"""Time, share, bouts and mean certainty per activity."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tui_actrec.basics.i18n import _, percent
from tui_actrec.basics.times import duration
from tui_actrec.values.activities import NO_DATA, NOT_WORN, STATES
from tui_actrec.values.timeline import Bout

ABSENT = (NOT_WORN, NO_DATA)


@dataclass(frozen=True)
class ActivityTotal:
    activity: str
    seconds: int
    share: float | None  # of the worn time, which not_worn and no_data are no part of
    bouts: int
    certainty: float | None

    @staticmethod
    def headings() -> tuple[str, ...]:
        return _("Time"), _("Share"), _("Bouts"), _("Certainty")

    def cells(self) -> tuple[str, ...]:
        return (
            _in_hours(self.seconds),
            "" if self.share is None else percent(self.share, 1),
            str(self.bouts),
            "" if self.certainty is None else percent(self.certainty),
        )


def activity_totals(bouts: Iterable[Bout], order: Sequence[str]) -> tuple[ActivityTotal, ...]:
    """The activities that occur, in the given order, and then the three states."""
    seconds, counts, judged = Counter[str](), Counter[str](), Counter[str]()
    certainty = defaultdict[str, float](float)
    for bout in bouts:
        length = bout.end - bout.start
        seconds[bout.activity] += length
        counts[bout.activity] += 1
        if bout.certainty is not None:
            judged[bout.activity] += length
            certainty[bout.activity] += bout.certainty * length
    worn = sum(length for name, length in seconds.items() if name not in ABSENT)
    activities = [name for name in dict.fromkeys((*order, *seconds)) if name not in STATES]
    return tuple(
        ActivityTotal(
            name,
            seconds[name],
            None if name in ABSENT else seconds[name] / worn,
            counts[name],
            certainty[name] / judged[name] if judged[name] else None,
        )
        for name in (*activities, *STATES)
        if seconds[name]
    )


def _in_hours(seconds: int) -> str:
    """Days would hide the minutes, and are hard to compare down a column."""
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else duration(seconds)
