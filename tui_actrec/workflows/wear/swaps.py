"""A subject's swaps: those that the signals suggest, and those that have been decided."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from tui_actrec.basics.progress import Progress
from tui_actrec.engine.placement.suspicions import VERSION, find_swaps
from tui_actrec.storage.files.documents import cached, fingerprint
from tui_actrec.storage.study import Subject
from tui_actrec.values.intervals import Interval, clipped, merged
from tui_actrec.values.swaps import Pair, Suspicion, Swap
from tui_actrec.workflows.signals.coverage import decided_swaps, placed_files
from tui_actrec.workflows.signals.file_cache import CACHE_VERSION
from tui_actrec.workflows.signals.sensors import StoredSensor
from tui_actrec.workflows.wear.episodes import worn_sensors


def subject_swaps(subject: Subject, progress: Progress | None = None) -> list[Swap]:
    """In time order."""
    is_worth_reading = len(placed_files(subject)) > 1
    return swaps_of(subject, worn_sensors(subject, progress) if is_worth_reading else [], progress)


def swaps_of(subject: Subject, sensors: Sequence[StoredSensor], progress: Progress | None = None) -> list[Swap]:
    """`sensors` are the subject's worn ones. As they follow the confirmed swaps, a wrong one is suspected in turn."""
    decided = decided_swaps(subject)
    rejected = [swap for swap in decided if swap.state == "rejected"]
    trusted: dict[Pair, list[Interval]] = {}
    for swap in rejected:
        trusted.setdefault(swap.positions, []).append((swap.start, swap.end))
    signals = [(sensor.position, sensor.files, sensor.off_body) for sensor in sensors]
    inputs = fingerprint(VERSION, CACHE_VERSION, signals, rejected)
    search = partial(find_swaps, sensors, trusted, (progress or Progress()).check)
    suspicions = cached(subject.cache / "swaps.json", inputs, list[Suspicion], search) if len(sensors) > 1 else []
    suspected = (Swap(each.positions, each.start, each.end, "suspected", each) for each in suspicions)
    swaps = (*suspected, *(_within_data(swap, sensors) for swap in decided))
    return sorted(swaps, key=lambda swap: (swap.start, swap.positions))


def worn_time(swaps: Iterable[Swap], sensors: Sequence[StoredSensor], *states: str) -> tuple[Interval, ...]:
    """In which a logger of a swap in one of these states was on the body."""
    return merged(
        stretch
        for swap in swaps
        for sensor in sensors
        if swap.state in states and sensor.position in swap.positions
        for stretch in clipped(sensor.stretches, swap.start, swap.end)
    )


def _within_data(swap: Swap, sensors: Sequence[StoredSensor]) -> Swap:
    recorded = (stretch for sensor in sensors if sensor.position in swap.positions for stretch in sensor.recorded)
    if not (data := merged(clipped(recorded, swap.start, swap.end))):
        return swap
    return replace(swap, start=float(math.floor(data[0][0])), end=float(math.ceil(data[-1][1])))
