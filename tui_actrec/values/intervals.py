"""Sets of time, as sorted half-open intervals."""

import math
from collections.abc import Iterable
from typing import TypeAlias

Interval: TypeAlias = tuple[float, float]


def merged(intervals: Iterable[Interval], bridge: float = 0.0) -> tuple[Interval, ...]:
    """Sorted and without overlaps; gaps of up to `bridge` seconds are closed."""
    result: list[Interval] = []
    for start, end in sorted(intervals):
        if result and start <= result[-1][1] + bridge:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        else:
            result.append((start, end))
    return tuple(result)


def clipped(intervals: Iterable[Interval], start: float, end: float) -> tuple[Interval, ...]:
    return tuple((max(first, start), min(last, end)) for first, last in intervals if last > start and first < end)


def without(intervals: Iterable[Interval], holes: Iterable[Interval]) -> tuple[Interval, ...]:
    remaining, result, index = merged(holes), [], 0
    for start, end in merged(intervals):
        while index < len(remaining) and remaining[index][0] < end:
            hole_start, hole_end = remaining[index]
            if hole_start > start:
                result.append((start, hole_start))
            start = max(start, hole_end)
            if hole_end > end:
                break
            index += 1
        if start < end:
            result.append((start, end))
    return tuple(result)


def shared(first: Iterable[Interval], second: Iterable[Interval]) -> tuple[Interval, ...]:
    whole = merged(first)
    return without(whole, without(whole, second))


def total(intervals: Iterable[Interval]) -> float:
    return sum(end - start for start, end in intervals)


def blocks(intervals: Iterable[Interval], size: int) -> list[tuple[int, int]]:
    """Whole-second pieces that cover the intervals and never cross a multiple of `size`.

    A piece reaches from the first to the last data in its block, and empty blocks are left out, so long gaps
    cost nothing.
    """
    found: dict[int, tuple[int, int]] = {}
    for first, last in merged(intervals):
        start, end = math.floor(first), math.ceil(last)
        for block in range(start // size, -(-end // size)):
            piece = max(start, block * size), min(end, (block + 1) * size)
            found[block] = (found.get(block, piece)[0], piece[1])
    return list(found.values())


def whole_seconds(intervals: Iterable[Interval]) -> tuple[tuple[int, int], ...]:
    """The seconds whose middle lies inside, as the timeline counts them."""
    runs = ((math.ceil(start - 0.5), math.ceil(end - 0.5)) for start, end in intervals)
    return tuple((start, end) for start, end in runs if end > start)
