"""Compliance in words, the same on the screen and in the report."""

from collections.abc import Sequence
from datetime import tzinfo

from tui_actrec.basics.i18n import N_, _, number
from tui_actrec.basics.times import duration, shown
from tui_actrec.reports.figures import week_title
from tui_actrec.values.positions import position_name
from tui_actrec.values.settings import WearSettings
from tui_actrec.values.wear import ComplianceDay, Episode

_REASONS = {
    "still_while_walking": N_("still while walking ({witness})"),
    "laid_down": N_("laid down while upright ({witness})"),
    "lying_flat": N_("lying flat, as on a table"),
    "long_stillness": N_("long stillness"),
    "researcher": N_("entered by hand"),
}


def prescription(position: str, settings: WearSettings) -> str:
    if position != settings.orthosis_position:
        return _("nothing is prescribed for this sensor")
    text = _("{hours} h a day prescribed").format(hours=number(settings.prescribed_hours, 1))
    if settings.prescribed_from or settings.prescribed_until:
        text += f", {settings.prescribed_from or '00:00'}–{settings.prescribed_until or '24:00'}"
    elif settings.prescribed_hours == WearSettings().prescribed_hours:
        text = _("{prescription} (default setting)").format(prescription=text)
    return text


def hours_worn(day: ComplianceDay) -> str:
    """Those that count. A day that falls just short is never rounded up to what was prescribed."""
    if day.prescribed_s is None:
        return number(day.worn_s / 3600, 1)
    hours, most = day.counted_s / 3600, max(round(day.prescribed_s / 3600, 1) - 0.1, 0)
    return number(hours if day.met else min(hours, most), 1)


def week_summary(days: Sequence[ComplianceDay]) -> str:
    parts = [week_title(days[0].day)]
    parts.append(_("worn {hours} h").format(hours=number(sum(day.worn_s for day in days) / 3600, 1)))
    if judged := [day.met for day in days if day.met is not None]:
        parts.append(_("days as prescribed: {met} of {days}").format(met=sum(judged), days=len(judged)))
    return " · ".join(parts)


def episode_headings() -> tuple[str, ...]:
    return _("Not worn from"), _("Length"), _("Reason"), _("Note")


def episode_cells(episode: Episode, zone: tzinfo) -> tuple[str, ...]:
    reason = _(_REASONS[episode.reason]).format(witness=position_name(episode.witness))
    return (
        shown(episode.start, zone)[:16],
        duration(episode.end - episode.start),
        reason if episode.counts else _("overruled: worn"),
        episode.overrule.note if episode.overrule else "",
    )
