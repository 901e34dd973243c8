"""A week as strips on one axis of clock time: the activities, and beneath them the orthosis."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, tzinfo

from tui_actrec.basics.i18n import _
from tui_actrec.reports.days import Day
from tui_actrec.reports.figures import date_title
from tui_actrec.reports.pages import shapes
from tui_actrec.reports.pages.rendering import Chart, rendered
from tui_actrec.values.activities import NO_DATA, NOT_WORN
from tui_actrec.values.wear import WORN, ComplianceDay

_LETTER_WIDTH = 5.4  # on average, in the legend's type
_LEFT, _COLUMN = 124, 76


@dataclass(frozen=True)
class Paint:
    title: str
    fill: shapes.Fill


@dataclass(frozen=True)
class Strip:
    title: str
    remark: str
    activities: Mapping[str, str]  # a path for each paint
    wear: Mapping[str, str]  # likewise; empty without that sensor
    cells: Sequence[str]
    counts: bool


def strip_of(
    day: date,
    activities: Mapping[str, str],
    wear: ComplianceDay | None,
    zone: tzinfo,
    cells: Sequence[str],
    remark: str = "",
    counts: bool = True,
) -> Strip:
    paths = {state: shapes.clock_path(wear.spans(state), wear.start, zone) for state in (WORN, NOT_WORN) if wear}
    return Strip(date_title(day), remark, activities, paths, cells, counts)


def activity_paths(day: Day | None) -> dict[str, str]:
    return shapes.day_paths(day.in_slots(shapes.SLOTS), day.names) if day else {}


def week_chart(
    name: str,
    title: str,
    strips: Sequence[Strip],
    paints: Mapping[str, Paint],
    sensor: str,
    headings: Sequence[str] = (),
    caveats: str = "",
    prefix: str = "fill",
) -> Chart:
    """`prefix` keeps the names of its patterns apart from those of the page's other figures."""
    used = {key: paint for key, paint in paints.items() if any(key in strip.activities for strip in strips)}
    bar = shapes.BAR_HEIGHT if used else 0
    band = (shapes.WEAR_HEIGHT if used else 2 * shapes.WEAR_HEIGHT) if any(strip.wear for strip in strips) else 0
    fills = {key: f"url(#{prefix}-{index})" for index, key in enumerate(used)}
    legend = [(paint.title, fills[key]) for key, paint in used.items()]
    if band:
        legend.append((_("{sensor} worn").format(sensor=sensor), shapes.WORN_COLOUR))
        legend.append((_("{sensor} not worn").format(sensor=sensor), shapes.OFF_COLOUR))
        legend += [] if NO_DATA in used else [(_("no data"), shapes.NO_DATA_COLOUR)]
    width = _LEFT + shapes.BAR_WIDTH + _COLUMN * len(headings) + 10
    svg = rendered(
        "week.svg",
        title=title,
        strips=strips,
        shapes=shapes,
        prefix=prefix,
        patterns=[paint.fill for paint in used.values()],
        titles={key: paint.title for key, paint in used.items()},
        fills=fills,
        left=_LEFT,
        column=_COLUMN,
        bar=bar,
        band=band,
        width=width,
        headings=headings,
        legend=list(_flowed(legend, width)),
        caveats=caveats,
    )
    return Chart(name, svg)


def _flowed(entries: Sequence[tuple[str, str]], width: float) -> Iterator[tuple[int, int, str, str]]:
    """Each with its place and line."""
    x, line = 0, 0
    for title, fill in entries:
        needed = round(30 + _LETTER_WIDTH * len(title))
        if x and x + needed > width:
            x, line = 0, line + 1
        yield x, line, title, fill
        x += needed
