"""The one table of daily figures: what each is called, how it is defined and rounded, and its mean over days."""

import statistics
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from operator import attrgetter

from tui_actrec.basics.i18n import N_, _, number
from tui_actrec.reports.days import Day
from tui_actrec.values.activities import NO_DATA, NOT_WORN, UNCLASSIFIABLE, Activity
from tui_actrec.values.wear import ComplianceDay

NOTHING = "–"


@dataclass(frozen=True)
class Outcome:
    column: str
    label: str  # untranslated, like the definition; both may name the {which}
    unit: str  # of the column
    meaning: str
    measure: Callable[[Day], float | None]
    stored_decimals: int = 4
    decimals: int = 0  # as people read it
    in_hours: Callable[[Day], float] | None = None  # for minutes that people read as hours: a day's, rounded
    which: str = ""  # the activity or the band

    @property
    def name(self) -> str:
        return _(self.label).format(which=self.which)

    @property
    def definition(self) -> str:
        return _(self.meaning).format(which=self.which)

    @property
    def shown_unit(self) -> str:
        return "h" if self.in_hours else "%" if self.unit == "0/1" else self.unit

    @property
    def title(self) -> str:
        return f"{self.name} ({self.shown_unit})" if self.unit else self.name

    @property
    def day_title(self) -> str:
        """Above single days, of which no share is taken."""
        return self.name if self.unit == "0/1" else self.title

    def cell(self, day: Day) -> float | None:
        """As in the days table. Means are taken of these, so that anybody can repeat them from that table."""
        return rounded(self.measure(day), self.stored_decimals)

    def mean(self, days: Iterable[Day]) -> float | None:
        """In the column's unit, over the days that count and have this figure."""
        cells = [cell for day in days if day.counts and (cell := self.cell(day)) is not None]
        return statistics.fmean(cells) if cells else None

    def scaled(self, value: float) -> float:
        """From the column's unit to the shown one."""
        return value / 60 if self.in_hours else value * 100 if self.unit == "0/1" else value

    def text(self, value: float | None) -> str:
        """Of a value in the column's unit, such as a mean."""
        return NOTHING if value is None else number(self.scaled(value), self.decimals)

    def mean_text(self, days: Iterable[Day]) -> str:
        """The mean of a single day reads as that day does."""
        having = [day for day in days if day.counts and self.cell(day) is not None]
        return self.shown(having[0]) if len(having) == 1 and self.in_hours else self.text(self.mean(having))

    def shown(self, day: Day) -> str:
        cell = self.cell(day)
        if cell is not None and self.unit == "0/1":
            return _("yes") if cell else _("no")
        return number(self.in_hours(day), self.decimals) if self.in_hours and cell is not None else self.text(cell)


@dataclass(frozen=True)
class SubjectMeans:
    """One subject's days: all, or those of a phase."""

    subject: str
    group: str
    phase: str | None
    days: Sequence[Day]

    @property
    def valid_days(self) -> int:
        return sum(day.counts for day in self.days)

    def mean(self, outcome: Outcome) -> float | None:
        return outcome.mean(self.days)


def rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals) if decimals else round(value)


def _minutes(seconds: Callable[[Day], float | None]) -> Callable[[Day], float | None]:
    return lambda day: None if (found := seconds(day)) is None else found / 60


def _hours(seconds: Callable[[Day], float | None]) -> Callable[[Day], float]:
    return lambda day: (seconds(day) or 0) / 3600


def _orthosis(figure: Callable[[ComplianceDay], float | None]) -> Callable[[Day], float | None]:
    return lambda day: None if day.orthosis is None else figure(day.orthosis)


def _orthosis_hours(seconds: Callable[[ComplianceDay], float]) -> Callable[[Day], float]:
    return lambda day: day.orthosis.shown_hours(seconds(day.orthosis)) if day.orthosis else 0


_prescribed_s, _in_bed_s = _orthosis(attrgetter("prescribed_s")), attrgetter("in_bed_s")

OUTCOMES = {each.column: each for each in (
    Outcome(
        "wear_min", N_("Measured time"), "min", N_("Time in which at least one sensor was worn."),
        _minutes(attrgetter("wear_s")), decimals=1, in_hours=attrgetter("wear_hours"),
    ),
    Outcome(
        "orthosis_worn_min", N_("Orthosis worn"), "min",
        N_("Time in which the sensor on the orthosis was worn. Empty if it has no data on that day."),
        _minutes(_orthosis(lambda wear: wear.worn_s if wear.has_data else None)),
        decimals=1, in_hours=_orthosis_hours(attrgetter("worn_s")),
    ),
    Outcome(
        "orthosis_counted_min", N_("Worn at the set times"), "min",
        N_("The part of the orthosis's wear that lies in the prescribed times of day; all of it if none are set."),
        _minutes(_orthosis(lambda wear: wear.counted_s if wear.has_data else None)),
        decimals=1, in_hours=_orthosis_hours(attrgetter("counted_s")),
    ),
    Outcome(
        "orthosis_prescribed_min", N_("Orthosis prescribed"), "min",
        N_("The subject's prescription for that day's phase, else the subject's own, else the study's."),
        _minutes(_prescribed_s), decimals=1, in_hours=_hours(_prescribed_s),
    ),
    Outcome(
        "orthosis_met", N_("Prescription met"), "0/1",
        N_("1 if the orthosis was worn as long as prescribed, else 0. Empty if nothing is prescribed, or if missing "
           "data or an unconfirmed swap leaves it open. Its mean is the share of the decided days."),
        _orthosis(attrgetter("met")), 0,
    ),
    Outcome(
        "orthosis_no_data_min", N_("Orthosis, no data"), "min",
        N_("Time without data from the sensor on the orthosis. The true wear may be longer by this much."),
        _minutes(_orthosis(attrgetter("no_data_s"))),
    ),
    Outcome(
        "in_bed_min", N_("Time in bed"), "min",
        N_("This day's part of each night's longest stretch of lying (noon to noon, 2 h or more), with breaks of up to "
           "30 min. It is not sleep. Empty without a sensor on trunk or thigh, if no such stretch was found, or if "
           "over 30 min in or next to it were not measured."),
        _minutes(_in_bed_s), decimals=1, in_hours=_hours(_in_bed_s),
    ),
    Outcome(
        "waking_sedentary_min", N_("Waking sedentary"), "min",
        N_("Sitting and lying outside the time in bed. Empty if a night was measured but not recognised, and in bed "
           "rest of over 16 h."),
        _minutes(attrgetter("waking_sedentary_s")),
    ),
    Outcome(
        "mvpa_min", N_("Moderate to vigorous"), "min",
        N_("Time not sitting or lying with ENMO per 5 s at or above the cut-point in mvpa_cut_point_mg. Without a "
           "cut-point, and while its sensor is off, time in walking (not slow), stairs, jogging, sprinting and "
           "cycling. No least length of bout applies."),
        _minutes(attrgetter("mvpa_s")),
    ),
    Outcome(
        "steps", N_("Steps"), "", N_("Steps of both legs during activities on foot."), attrgetter("steps"), 0
    ),
    Outcome(
        "cadence_per_min", N_("Cadence"), "1/min", N_("Steps per minute on foot."), attrgetter("cadence"), 1
    ),
    Outcome(
        "uncounted_stepping_min", N_("On foot, uncounted"), "min",
        N_("Time on foot without a sensor that can count steps. Unless it is 0, the steps are too few."),
        _minutes(attrgetter("uncounted_s")),
    ),
    Outcome(
        "sedentary_min", N_("Sedentary"), "min", N_("All sitting and lying, the night included."),
        _minutes(attrgetter("sedentary_s")),
    ),
    Outcome(
        "sedentary_bouts", N_("Sedentary bouts"), "",
        N_("Runs of sitting or lying that reach into this day and last at least the setting sedentary_bout_min. A run "
           "across midnight counts on both days."),
        attrgetter("sedentary_bouts"), 0,
    ),
    Outcome(
        "sedentary_bout_min", N_("In these bouts"), "min", N_("The sedentary time that lies in sedentary bouts."),
        _minutes(attrgetter("sedentary_bout_s")),
    ),
    Outcome(
        "sit_to_stand", N_("Sit-to-stand"), "",
        N_("Changes from sitting or lying to standing or an activity on foot."), attrgetter("sit_to_stand"), 0,
    ),
    Outcome(
        "enmo_mg", N_("ENMO"), "mg",
        N_("Euclidean norm minus one, the mean over the time that the sensor at intensity_position was worn."),
        attrgetter("enmo_mg"), 2, 1,
    ),
    Outcome(
        "mad_mg", N_("MAD"), "mg",
        N_("Mean amplitude deviation per 5 s, the mean over the time that the sensor at intensity_position was worn."),
        attrgetter("mad_mg"), 2, 1,
    ),
    Outcome(
        "knee_min_deg", N_("Least knee flexion"), "°", N_("It needs gyroscopes on thigh and tibia."),
        attrgetter("knee_min"), 1,
    ),
    Outcome(
        "knee_max_deg", N_("Greatest knee flexion"), "°", N_("It needs gyroscopes on thigh and tibia."),
        attrgetter("knee_max"), 1,
    ),
    Outcome(
        "knee_range_deg", N_("Knee range"), "°", N_("The greatest flexion minus the least."),
        attrgetter("knee_range"), 1,
    ),
)}  # fmt: skip


_STATES = {
    UNCLASSIFIABLE: N_("Measured time of which the model was not certain enough."),
    NOT_WORN: N_("Time with data only from sensors that were off the body."),
    NO_DATA: N_("Time without data from any sensor that the model reads."),
}


def activity_outcome(activity: Activity) -> Outcome:
    meaning = N_("Time classified as {which}. Empty if the subject's model does not know this activity.")
    meaning = _STATES.get(activity.id, meaning)
    seconds = partial(Day.seconds, activity=activity.id)
    return Outcome(f"min_{activity.id}", N_("{which}"), "min", meaning, _minutes(seconds), which=activity.title)


def knee_band_outcome(band: str) -> Outcome:
    label, meaning = N_("Knee {which}°"), N_("Time with the knee bent by {which} degrees.")
    minutes = _minutes(lambda day: day.knee_band_s.get(band))
    return Outcome(f"knee_{band}_min", label, "min", meaning, minutes, which=band.replace("_", "–"))


def present(outcomes: Iterable[Outcome], days: Sequence[Day]) -> list[Outcome]:
    """Those that at least one of the days has."""
    return [outcome for outcome in outcomes if any(outcome.measure(day) is not None for day in days)]
