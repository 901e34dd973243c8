"""Simulated people with a logger on the hip and one on an orthosis, for the demo and the benchmarks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np

from tui_actrec.engine.signal.simulation import consecutive, knocked, simulate, taken_off
from tui_actrec.storage.sources.simulated_drive import write_drive
from tui_actrec.values.recording import Recording
from tui_actrec.values.span import Span
from tui_actrec.values.template import DEFAULT_COURSE

_FIRST_MORNING = datetime.fromisoformat("2025-03-03T09:00:00+01:00").timestamp()
_UTC_OFFSET_S = 3600
_KNOCK_AT_S, _COURSE_AT_S = 12, 30
_RATES_HZ = {"hip": 20.2, "tibia": 19.7}
# The chance of each activity, and its shortest and longest bout in seconds.
_DAILY_LIFE = {
    "sitting": (0.2, 120, 900), "standing": (0.25, 20, 200), "lying": (0.04, 300, 1200), "walking": (0.28, 30, 300),
    "walking_slow": (0.08, 20, 120), "stairs_up": (0.06, 12, 45), "stairs_down": (0.06, 12, 45),
    "jogging": (0.03, 90, 420),
}  # fmt: skip


@dataclass(frozen=True)
class Person:
    name: str
    seed: int
    days: list[list[Span]]
    course: list[Span]


def simulated_person(name: str, seed: int, days: int, hours: float) -> Person:
    """The first morning starts with the training course, walked at the person's own pace."""
    rng = np.random.default_rng(seed)
    bouts: list[tuple[str, float]] = []
    stations, reached = [], -_COURSE_AT_S
    for station in DEFAULT_COURSE:
        if station.start_s > reached:
            bouts.append(("standing", round((station.start_s - reached) * rng.uniform(0.85, 1.15))))
        stations.append(len(bouts))
        bouts.append((station.activity, round(station.length_s * rng.uniform(0.85, 1.15))))
        reached = round(station.end_s)
    bouts.append(("standing", 60))
    mornings = [_FIRST_MORNING + 86_400 * day for day in range(days)]
    spans = [consecutive(start, _filled(bouts if start == mornings[0] else [], hours, rng)) for start in mornings]
    return Person(name, seed, spans, [spans[0][index] for index in stations])


def _filled(first: list[tuple[str, float]], hours: float, rng: np.random.Generator) -> list[tuple[str, float]]:
    bouts = list(first)
    while (left := hours * 3600 - sum(seconds for _activity, seconds in bouts)) > 0:
        activity = str(rng.choice(list(_DAILY_LIFE), p=[chance for chance, _least, _most in _DAILY_LIFE.values()]))
        bouts.append((activity, min(int(rng.integers(*_DAILY_LIFE[activity][1:])), max(left, 10))))
    return bouts


def write_drives(folder: Path, person: Person) -> list[Path]:
    """A drive for each position, in a folder of that name."""
    return [
        write_drive(
            folder / each, person.name, each, f"SIMULATED{person.seed}{each[0].upper()}", _recordings(person, each)
        )
        for each in _RATES_HZ
    ]


def _recordings(person: Person, position: str) -> Iterator[Recording]:
    """The orthosis comes off for a while on later days, and its logger's clock is ahead and gains."""
    ahead_s, drift = (17.3 * person.seed, 22e-6) if position == "tibia" else (0.0, 0.0)
    for day, spans in enumerate(person.days):
        recording = simulate(spans, position, _RATES_HZ[position], person.seed)
        start, length = spans[0].start, spans[-1].end - spans[0].start
        if day == 0:
            recording = knocked(recording, start + _KNOCK_AT_S)
        elif position == "tibia":
            recording = taken_off(recording, start + 0.4 * length, start + (0.4 + 0.1 * day * person.seed) * length)
        times = recording.times
        yield replace(recording, times=times + _UTC_OFFSET_S + ahead_s + (times - _FIRST_MORNING) * drift)
