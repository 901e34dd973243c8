"""Leaving a day out of the means, and taking that back."""

from dataclasses import replace
from datetime import date

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.times import date_text, day_bounds
from tui_actrec.storage.details import change_details
from tui_actrec.storage.study import Subject
from tui_actrec.values.subjects import Exclusion, SubjectDetails
from tui_actrec.workflows.signals.coverage import placed_files
from tui_actrec.workflows.subjects.details import checked_text


def exclude_day(subject: Subject, day: date, reason: str) -> Exclusion:
    """A day that is excluded already gets the new reason."""
    exclusion = Exclusion(day, " ".join(checked_text(reason).split()))
    if not exclusion.reason:
        raise ActrecError(_("Give a reason. The report says why each day was left out."))

    def change(details: SubjectDetails) -> SubjectDetails:
        days = sorted((*_without(details, day).excluded, exclusion), key=lambda each: each.day)
        return replace(details, excluded=tuple(days))

    change_details(subject, change)
    return exclusion


def no_data_warning(subject: Subject, day: date) -> str | None:
    """A slip in the date would leave the day that was meant in the results."""
    start, end = day_bounds(day, subject.study.zone)
    if any(file.start < end and file.end > start for files in placed_files(subject).values() for file in files):
        return None
    return _("{subject} has no recording on {day}. Check the date.").format(subject=subject.id, day=date_text(day))


def include_day(subject: Subject, day: date) -> str:
    """Gives the reason for which it was excluded."""
    before, _after = change_details(subject, lambda details: _without(details, day))
    reason = before.exclusion_reason(day)
    if reason is None:
        raise ActrecError(_("{subject}: {day} is not excluded.").format(subject=subject.id, day=date_text(day)))
    return reason


def _without(details: SubjectDetails, day: date) -> SubjectDetails:
    return replace(details, excluded=tuple(each for each in details.excluded if each.day != day))
