"""The daily figures as people read them, and their comparison between phases."""

import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from tui_actrec.basics.i18n import N_, _, number
from tui_actrec.reports.day_warnings import NOTEWORTHY_UNCOUNTED_S, in_words
from tui_actrec.reports.days import Day
from tui_actrec.values.activities import UNCLASSIFIABLE, Catalogue
from tui_actrec.values.phases import Phase

NOTHING = "–"
WEEKDAYS = (N_("Mon"), N_("Tue"), N_("Wed"), N_("Thu"), N_("Fri"), N_("Sat"), N_("Sun"))


@dataclass(frozen=True)
class Figure:
    title: str
    value: Callable[[Day], float | None]
    decimals: int = 0

    def shown(self, day: Day) -> str:
        value = self.value(day)
        return NOTHING if value is None else number(value, self.decimals)


@dataclass(frozen=True)
class TextTable:
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    notes: tuple[str, ...] = ()


def date_title(day: date) -> str:
    return f"{_(WEEKDAYS[day.weekday()])} {day.isoformat()}"


def week_title(day: date) -> str:
    year, week, _weekday = day.isocalendar()
    return _("Week {week} of {year}").format(week=week, year=year)


def day_remark(day: Day) -> list[str]:
    """Whether sensors were swapped, its phase, and its length if the clocks changed."""
    length = None if day.hours == 24 else _("{hours} hours").format(hours=number(day.hours, int(day.hours % 1 > 0)))
    swapped = in_words(code for code in day.warnings if code == "swapped")
    return [remark for remark in (swapped, day.phase, length) if remark]


def minutes(seconds: float | None) -> float | None:
    return None if seconds is None else seconds / 60


def day_figures(days: Sequence[Day]) -> list[Figure]:
    """Those that at least one of the days has."""
    figures = [
        Figure(_("Measured time (h)"), lambda day: day.wear_s / 3600 if day.valid else day.wear_hours, 1),
        Figure(_("Sedentary (min)"), lambda day: minutes(day.sedentary_s)),
        Figure(_("Sedentary bouts"), lambda day: day.sedentary_bouts),
        Figure(_("In these bouts (min)"), lambda day: minutes(day.sedentary_bout_s)),
        Figure(_("Sit-to-stand"), lambda day: day.sit_to_stand),
        Figure("ENMO (mg)", lambda day: day.enmo_mg, 1),
        Figure("MAD (mg)", lambda day: day.mad_mg, 1),
        Figure(_("Steps"), lambda day: day.steps),
        Figure(_("Cadence (1/min)"), lambda day: day.cadence),
        Figure(_("Knee range (°)"), lambda day: day.knee_range),
    ]
    if any(day.uncounted_s >= NOTEWORTHY_UNCOUNTED_S for day in days) and any(day.steps is not None for day in days):
        figures.append(Figure(_("On foot, uncounted (min)"), lambda day: minutes(day.uncounted_s)))
    return _present(figures, days)


def activity_figures(days: Sequence[Day], catalogue: Catalogue) -> list[Figure]:
    names = days[0].names[: days[0].names.index(UNCLASSIFIABLE) + 1] if days else ()
    return [Figure(f"{catalogue[name].title} (min)", partial(_activity_minutes, name)) for name in names]


def knee_band_figures(days: Sequence[Day]) -> list[Figure]:
    title = _("Knee {band}° (min)")
    bands = days[0].knee_band_s if days else ()
    return _present(
        [Figure(title.format(band=band.replace("_", "–")), partial(_band_minutes, band)) for band in bands], days
    )


def _present(figures: Sequence[Figure], days: Sequence[Day]) -> list[Figure]:
    return [figure for figure in figures if any(figure.value(day) is not None for day in days)]


def _activity_minutes(activity: str, day: Day) -> float | None:
    return minutes(day.seconds(activity))


def _band_minutes(band: str, day: Day) -> float | None:
    return minutes(day.knee_band_s[band])


def compare_phases(phases: Sequence[Phase], days: Sequence[Day], catalogue: Catalogue) -> TextTable:
    """A column per phase: mean ± SD over its valid days, and the change from the first phase."""
    groups = [[day for day in days if day.valid and day.date in phase] for phase in phases]
    counts = (
        _("{valid} of {all}").format(valid=len(group), all=(phase.last - phase.first).days + 1)
        for phase, group in zip(phases, groups, strict=True)
    )
    rows = [(_("Valid days"), *counts)]
    for figure in (*day_figures(days), *activity_figures(days, catalogue), *knee_band_figures(days)):
        samples = [[value for value in map(figure.value, group) if value is not None] for group in groups]
        cells = (_spread(values, samples[0] if index else [], figure.decimals) for index, values in enumerate(samples))
        rows.append((figure.title, *cells))
    return TextTable((_("Per valid day"), *(phase.name for phase in phases)), tuple(rows))


def _spread(values: Sequence[float], baseline: Sequence[float], decimals: int) -> str:
    if not values:
        return NOTHING
    mean = statistics.fmean(values)
    if mean < 10:
        decimals = max(decimals, 1)
    text = number(mean, decimals)
    if len(values) > 1:
        text += f" ± {number(statistics.stdev(values), decimals)}"
    if baseline:
        change = round(mean - statistics.fmean(baseline), decimals)
        text += f" ({'-' if change < 0 else '+'}{number(abs(change), decimals)})"
    return text
