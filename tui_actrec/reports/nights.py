"""Time in bed: each night's longest stretch of lying. It is not sleep."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo

from tui_actrec.engine.signal.masks import runs
from tui_actrec.reports.totals import ABSENT
from tui_actrec.values.activities import UNCLASSIFIABLE
from tui_actrec.values.arrays import Mask
from tui_actrec.values.intervals import Interval, clipped, merged, shared, total, without
from tui_actrec.values.timeline import Timeline

BREAK_S = 30 * 60  # out of bed for longer ends the night; unseen for longer leaves it unknown
SHORTEST_NIGHT_S = 2 * 3600
LONGEST_NIGHT_S = 16 * 3600  # more is bed rest, in which lying says nothing about being awake
_FLICKER_S = 60
_LEAST_LYING_S = 5 * 60  # so that stray seconds in an armchair do not chain the evening to the night
_BELOW_THIGH_OR_ARM = {"tibia", "leg", "knee", "ankle", "foot", "arm", "wrist"}


@dataclass(frozen=True)
class Night:
    """From noon to noon. The stretch in bed may reach beyond that."""

    in_bed: tuple[Interval, ...] = ()
    unknown: tuple[Interval, ...] = ()  # in which the subject may or may not have been in bed
    hides_waking: bool = False  # sitting and lying were measured, but the night's share of them cannot be told

    @property
    def is_bed_rest(self) -> bool:
        return total(without(self.in_bed, self.unknown)) > LONGEST_NIGHT_S


def night_context(morning: date, zone: tzinfo) -> tuple[int, int]:
    """What `find_night` needs to see."""
    return _instant(morning - timedelta(1), 4, zone), _instant(morning, 20, zone)


def find_night(morning: date, zone: tzinfo, around: Timeline, positions: Collection[str]) -> Night:
    """`positions` are the sensors behind the timeline."""
    window = _instant(morning - timedelta(1), 12, zone), _instant(morning, 12, zone)
    small_hours = _instant(morning, 0, zone), _instant(morning, 6, zone)
    unseen = _intervals(around, around.is_any(*ABSENT, UNCLASSIFIABLE))
    gaps = [gap for gap in merged(unseen, _FLICKER_S) if total(clipped(unseen, *gap)) > BREAK_S]
    was_off = total(clipped(unseen, *small_hours)) > total([small_hours]) / 2
    witnesses = set(positions) - _BELOW_THIGH_OR_ARM
    lying = _intervals(around, around.is_form_of("lying")) if witnesses else ()
    no_break = list(unseen)
    if witnesses == {"thigh"}:  # it is as level in a chair as in bed
        no_break += clipped(_intervals(around, around.is_form_of("sitting")), *small_hours)

    def beside(stretch: Interval) -> tuple[Interval, ...]:
        return tuple(gap for gap in gaps if clipped([gap], stretch[0] - _FLICKER_S, stretch[1] + _FLICKER_S))

    def lain_s(stretch: Interval) -> float:
        return total(clipped(clipped(lying, *stretch), *window))

    def may_be_the_night(stretch: Interval) -> bool:
        if was_off:  # then a rest on the sofa must not stand in for it
            return lain_s(stretch) > 0 and bool(clipped([stretch, *beside(stretch)], *small_hours))
        return lain_s(stretch) >= SHORTEST_NIGHT_S

    bed = max(filter(may_be_the_night, _stretches(lying, no_break)), key=lain_s, default=None)
    if bed is None and not was_off:
        return Night(unknown=(window,), hides_waking=True)
    unknown = [*(beside(bed) if bed else ()), *(gap for gap in gaps if was_off and clipped([gap], *small_hours))]
    return Night((bed,) if bed else (), merged(unknown) if witnesses else (window,))


def _stretches(lying: tuple[Interval, ...], no_break: list[Interval]) -> list[Interval]:
    stretches: list[Interval] = []
    for start, end in merged(lying, _FLICKER_S):
        if total(clipped(lying, start, end)) < _LEAST_LYING_S:
            continue
        if stretches and start - stretches[-1][1] - total(shared([(stretches[-1][1], start)], no_break)) <= BREAK_S:
            start = stretches.pop()[0]
        stretches.append((start, end))
    return stretches


def _intervals(timeline: Timeline, mask: Mask) -> tuple[Interval, ...]:
    starts, ends = runs(mask)
    return tuple(zip((starts + timeline.start).tolist(), (ends + timeline.start).tolist(), strict=True))


def _instant(day: date, hour: int, zone: tzinfo) -> int:
    return int(datetime.combine(day, time(hour), zone).timestamp())
