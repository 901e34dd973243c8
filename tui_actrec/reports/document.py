"""The report as one HTML file. Its texts stand here, where they are translated; its layout is in templates/."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, tzinfo
from importlib.resources import files
from itertools import groupby

from tui_actrec.basics.i18n import N_, _, language, number, percent
from tui_actrec.reports import compliance, figures, shapes
from tui_actrec.reports.days import Day
from tui_actrec.reports.figures import TextTable, date_title, week_title
from tui_actrec.reports.outcomes import Outcome
from tui_actrec.reports.totals import ActivityTotal
from tui_actrec.values.activities import STATES, Catalogue
from tui_actrec.values.arrays import Floats
from tui_actrec.values.positions import position_name
from tui_actrec.values.settings import WearSettings
from tui_actrec.values.wear import ComplianceDay, Episode

TRACE_TOP_G = 3.0
_FIGURES_PER_TABLE = 11  # as many as fit across a printed page
_EPISODES_LISTED = 30

_TEXTS = {
    "title": N_("Activity report"),
    "overview": N_("All subjects at a glance"),
    "activity": N_("Activity"),
    "shares": N_("Time per activity"),
    "shares_note": N_("Shares are of the time that a sensor was worn. Certainty is the model's mean certainty."),
    "days": N_("Day by day"),
    "days_note": N_(
        "Every ten minutes, the activities are stacked by their share. On the right is the measured time, in which "
        "any sensor was worn; ! marks a day that is not valid."
    ),
    "figures": N_("Daily figures"),
    "figures_note": N_(
        "Sedentary means sitting or lying, sleep included. ENMO and MAD are means over the time that the sensor "
        "nearest the trunk was worn. A dash stands for what could not be measured. A sedentary bout across midnight "
        "counts on both days, each with its own minutes."
    ),
    "phases": N_("Phases"),
    "phases_note": N_("Mean ± SD over valid days; in brackets, the change from the first phase."),
    "compliance": N_("Compliance"),
    "worn": N_("worn"),
    "longest_episodes": N_("These are the longest episodes. The compliance export has them all."),
    "wear_caveat": N_("Wear detection has been checked on no real night and against no diary."),
    "doubts": N_("The longest unclassifiable stretches"),
    "start": N_("Start"),
    "length": N_("Length"),
    "guess": N_("Best guess"),
    "trace": N_("Magnitude, 0 to 3 g"),
    "notes": N_("Quality notes"),
    "no_notes": N_("Nothing stood out."),
    "provenance": N_("What produced these results"),
    "scores": N_("The model's test scores"),
    "settings": N_("Study settings"),
}


@dataclass(frozen=True)
class WearChart:
    """One sensor's days."""

    position: str
    days: Sequence[ComplianceDay]
    episodes: Sequence[Episode]
    settings: WearSettings

    @property
    def title(self) -> str:
        return position_name(self.position)

    @property
    def explanation(self) -> str:
        if self.position != self.settings.orthosis_position:
            return _("On the right is how long this sensor was worn.")
        marks = _(
            "On the right is the orthosis's wear time that counts towards the prescription; ! marks a day that falls "
            "short, and ? one with too little data to tell."
        )
        return f"{compliance.prescription(self.position, self.settings)}. {marks}"

    def weeks(self) -> list[tuple[str, list["WearBar"]]]:
        weeks = (list(week) for _week, week in groupby(self.days, lambda day: week_title(day.day)))
        return [(compliance.week_summary(week), [WearBar(day) for day in week]) for week in weeks]

    def episode_table(self, zone: tzinfo) -> TextTable:
        """The longest episodes and all that were overruled, in time order."""
        longest = heapq.nlargest(_EPISODES_LISTED, self.episodes, key=lambda episode: episode.end - episode.start)
        listed = (episode for episode in self.episodes if episode.overrule or episode in longest)
        return TextTable(compliance.episode_headings(), tuple(compliance.episode_cells(each, zone) for each in listed))


@dataclass(frozen=True)
class WearBar:
    day: ComplianceDay

    @property
    def date(self) -> date:
        return self.day.day

    @property
    def note(self) -> str:
        undecided = self.day.prescribed_s is not None and self.day.met is None
        return f"{compliance.hours_worn(self.day)} h{' ?' * undecided}"

    def path(self, state: str, zone: tzinfo) -> str:
        return shapes.clock_path(self.day.spans(state), self.day.start, zone)


@dataclass(frozen=True, eq=False)
class Doubt:
    """An unclassifiable stretch, with the lowest and highest magnitude in each column of its trace."""

    start: str
    length: str
    guess: str
    low: Floats
    high: Floats


@dataclass(frozen=True)
class SubjectSection:
    """What a subject lacks is left empty, and is left out of the page."""

    subject: str
    alerts: Sequence[str] = ()  # what a reader must not miss
    catalogue: Catalogue = Catalogue()
    totals: Sequence[ActivityTotal] = ()
    days: Sequence[Day] = ()
    phases: TextTable | None = None
    wear: Sequence[WearChart] = ()
    doubts: Sequence[Doubt] = ()
    notes: Sequence[str] | None = None  # None if the recordings could not be checked
    provenance: Sequence[tuple[str, str]] = ()
    scores: TextTable | None = None

    def figure_tables(self) -> Iterator[TextTable]:
        groups = (
            figures.day_figures(self.days),
            figures.activity_figures(self.days, self.catalogue),
            figures.knee_band_figures(self.days),
        )
        for group in groups:
            for first in range(0, len(group), _FIGURES_PER_TABLE):
                yield _figure_table(self.days, group[first : first + _FIGURES_PER_TABLE])

    def fills(self) -> dict[str, shapes.Fill]:
        activities = (*self.catalogue, *STATES.values())
        return {activity.id: shapes.fill_for(activity, index) for index, activity in enumerate(activities)}


@dataclass(frozen=True)
class Report:
    study: str
    byline: str
    zone: tzinfo
    alerts: Sequence[str]
    overview: TextTable | None
    sections: Iterable[SubjectSection]  # made one at a time while the page is written
    settings: Sequence[tuple[str, str]]


def render(report: Report) -> Iterator[str]:
    """The page, piece by piece."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: (files(__package__) / "templates" / name).read_text("utf-8")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        text={key: _(text) for key, text in _TEXTS.items()},
        language=language(),
        shapes=shapes,
        trace_top_g=TRACE_TOP_G,
        total_headings=ActivityTotal.headings(),
        by_week=_by_week,
        date_title=date_title,
        day_remark=figures.day_remark,
        number=number,
        percent=percent,
    )
    return environment.get_template("report.html").generate(report=report)


def _by_week(days: Iterable[Day]) -> list[tuple[str, list[Day]]]:
    return [(title, list(week)) for title, week in groupby(days, lambda day: week_title(day.date))]


def _figure_table(days: Sequence[Day], columns: Sequence[Outcome]) -> TextTable:
    rows = (
        (date_title(day.date) + ("" if day.valid else " !"), *(figure.shown(day) for figure in columns)) for day in days
    )
    return TextTable((_("Day"), *(figure.title for figure in columns)), tuple(rows))
