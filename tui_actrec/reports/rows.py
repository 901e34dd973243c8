"""The columns and rows of the exports. They are a promise to users' scripts: add columns, never change them."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import tzinfo
from functools import lru_cache

import numpy as np

from tui_actrec.basics.times import iso, moment, offset_at
from tui_actrec.reports.days import Day
from tui_actrec.reports.figures import minutes
from tui_actrec.reports.pieces import Pieces
from tui_actrec.values.activities import UNCLASSIFIABLE
from tui_actrec.values.arrays import Floats, Ints
from tui_actrec.values.phases import Phase, phase_name
from tui_actrec.values.timeline import Bout

Row = tuple[str | int | float | bool | None, ...]

TIMELINE_COLUMNS = ("subject", "start", "end", "activity", "certainty")
EPOCH_COLUMNS = (*TIMELINE_COLUMNS, "activity_share", "enmo_mg", "mad_mg", "steps")
_MEASURE_COLUMNS = (
    "intensity_position", "enmo_mg", "mad_mg", "steps", "cadence_per_min", "knee_min_deg", "knee_max_deg",
    "knee_range_deg",
)  # fmt: skip
BOUT_COLUMNS = (*TIMELINE_COLUMNS, "duration_s", "date", "phase", "best_guess", *_MEASURE_COLUMNS)
_DAY_COLUMNS = (
    "subject", "date", "weekday", "phase", "day_hours", "wear_min", "valid", "sedentary_min", "sedentary_bouts",
    "sedentary_bout_min", "sit_to_stand", *_MEASURE_COLUMNS, "uncounted_stepping_min",
)  # fmt: skip


def day_columns(activities: Iterable[str], knee_bands: Iterable[str]) -> tuple[str, ...]:
    knee, times = (f"knee_{band}_min" for band in knee_bands), (f"min_{name}" for name in activities)
    return (*_DAY_COLUMNS, *knee, *times, "calibrated", "warnings")


def timeline_rows(subject: str, bouts: Iterable[Bout], zone: tzinfo) -> Iterator[Row]:
    written = lru_cache(maxsize=1)(lambda instant: iso(instant, zone))  # a bout starts where the last one ended
    for bout in bouts:
        yield subject, written(bout.start), written(bout.end), bout.activity, _rounded(bout.certainty, 3)


def epoch_rows(subject: str, epochs: Pieces, zone: tzinfo) -> Iterator[Row]:
    """Each epoch has the activity that fills most of it."""
    timeline, tally = epochs.timeline, epochs.seconds_per_activity()
    codes = tally.argmax(axis=1)
    edges = _written(timeline.start + np.append(epochs.firsts, len(timeline)), zone)
    return zip(
        [subject] * len(codes),
        edges[:-1],
        edges[1:],
        [timeline.names[code] for code in codes.tolist()],
        _column(epochs.certainty_of(codes), 3),
        _column(tally.max(axis=1) / epochs.lengths, 3),
        _column(epochs.milli_g("enmo"), 2),
        _column(epochs.milli_g("mad"), 2),
        _column(epochs.steps(), 0),
        strict=True,
    )


def bout_rows(
    subject: str, bouts: Sequence[Bout], pieces: Pieces | None, position: str, phases: Sequence[Phase], zone: tzinfo
) -> Iterator[Row]:
    """`pieces` has a piece per bout; it is None for time in which nothing was worn."""
    measures: Iterable[Row] = [(None, position, *[None] * (len(_MEASURE_COLUMNS) - 1))] * len(bouts)
    if pieces is not None:
        low, high = pieces.knee_extremes()
        guesses = zip(bouts, pieces.suggestions(), strict=True)
        measures = zip(
            [guess if bout.activity == UNCLASSIFIABLE else None for bout, guess in guesses],
            [position] * len(bouts),
            _column(pieces.milli_g("enmo"), 2),
            _column(pieces.milli_g("mad"), 2),
            _column(pieces.steps(), 0),
            *(_column(values, 1) for values in (pieces.cadence(), low, high, high - low)),
            strict=True,
        )
    for bout, row, measured in zip(bouts, timeline_rows(subject, bouts, zone), measures, strict=True):
        day = moment(bout.start, zone).date()
        yield *row, bout.end - bout.start, day.isoformat(), phase_name(phases, day), *measured


def day_row(subject: str, day: Day, position: str, activities: Iterable[str], knee_bands: Iterable[str]) -> Row:
    def in_minutes(seconds: float | None) -> float | None:
        return _rounded(minutes(seconds), 4)

    return (
        subject,
        day.date.isoformat(),
        day.date.isoweekday(),
        day.phase,
        int(day.hours) if day.hours.is_integer() else _rounded(day.hours, 4),
        in_minutes(day.wear_s),
        day.valid,
        in_minutes(day.sedentary_s),
        day.sedentary_bouts,
        in_minutes(day.sedentary_bout_s),
        day.sit_to_stand,
        position,
        _rounded(day.enmo_mg, 2),
        _rounded(day.mad_mg, 2),
        _rounded(day.steps, 0),
        *(_rounded(value, 1) for value in (day.cadence, day.knee_min, day.knee_max, day.knee_range)),
        in_minutes(day.uncounted_s),
        *(in_minutes(day.knee_band_s.get(band)) for band in knee_bands),
        *(in_minutes(day.seconds(name)) for name in activities),
        day.calibrated,
        " ".join(day.warnings),
    )


def _written(instants: Ints, zone: tzinfo) -> list[str]:
    """As `iso`, for the rising instants of one day. All at once, unless the clocks change on it."""
    first, last = (iso(instant, zone) for instant in instants[[0, -1]].tolist())
    offset = first[len("2025-10-26T00:00:00.000") :]
    if not last.endswith(offset):
        return [iso(instant, zone) for instant in instants.tolist()]
    faces = (instants + offset_at(int(instants[0]), zone)).astype("datetime64[s]")
    return [face + offset for face in np.datetime_as_string(faces, "ms").tolist()]


def _rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals) if decimals else round(value)


def _column(values: Floats, decimals: int) -> list[float | None]:
    missing = np.isnan(values)
    rounded = np.round(np.where(missing, 0, values), decimals)
    cells = (rounded if decimals else rounded.astype(np.int64)).astype(object)
    cells[missing] = None
    column: list[float | None] = cells.tolist()
    return column
