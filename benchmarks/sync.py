"""Synchronisation on public recordings: ACTREC_TEST_DATA=FOLDER python benchmarks/sync.py [SET]... [--seed N]

shake      two loggers that were shaken together
whole      each person's two sensors, with up to 10 minutes added to one clock and 40 ppm of drift either way
excerpts   the same for excerpts that hold ten minutes of data
strangers  one person's sensor against another's, whole and as excerpts, moved to overlap; all should be refused
week       the people of harth and har70 one after the other, as one week: as it is, with the loggers in each other's
           place on the fourth day, and with the second on a table for the three days in the middle or at the end

An error is the larger one at either end of the recording, against the set's own alignment.
"""

import argparse
import csv
import gzip
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path

import numpy as np

from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.engine.sync.estimate import estimate
from tui_actrec.values.clocks import Match
from tui_actrec.values.recording import Recording

SETS = {
    "harlab": ("waist", "tibia"),
    "harth": ("back", "thigh"),
    "har70": ("back", "thigh"),
    "hugadb": ("thigh", "tibia"),
    "dsads": ("chest", "leg"),
    "selfback": ("thigh", "wrist"),
}
MOST_TRIMMED_S, MOST_SHIFT_S, MOST_DRIFT = 10, 600, 40e-6
DAY = 86400


def load(path: Path, columns=("x", "y", "z"), per_g: float = 1.0) -> Recording:
    with gzip.open(path, "rt") as file:
        header, *rows = csv.reader(file)
    wanted = [header.index(name) for name in columns]
    rows = [row for row in rows if row[wanted[0]]]
    times = np.array([row[0] for row in rows], "datetime64[us]").astype(float) / 1e6
    accel = np.array([[row[column] for column in wanted] for row in rows], np.float32) / per_g
    rising = times > np.maximum.accumulate(np.r_[-np.inf, times[:-1]])
    return Recording(times[rising], accel[rising])


def shake(data: Path) -> None:
    columns = ("Accel X", "Accel Y", "Accel Z")
    faros = ArraySensor("faros", load(data / "shake/faros.csv.gz", columns, 1000))
    physilog = ArraySensor("physilog", load(data / "shake/physilog.csv.gz", columns))
    found = estimate(faros, physilog)
    print("shake:", found.correction if isinstance(found, Match) else found)


@dataclass
class Person:
    """Both recordings count from the start of the first."""

    first: Recording
    second: Recording

    @classmethod
    def of(cls, first: Recording, second: Recording) -> "Person":
        return cls(*(Recording(each.times - first.times[0], each.accel) for each in (first, second)))

    def excerpt(self, length_s: float, place: float) -> "Person":
        """That much data, gaps aside, at a `place` between 0 and 1."""
        times = self.first.times
        count = min(round(length_s / np.median(np.diff(times))), len(times) - 1)
        index = int(place * (len(times) - 1 - count))
        return Person.of(*(each.between(times[index], times[index + count]) for each in (self.first, self.second)))


def people_of(data: Path, name: str) -> list[Person]:
    folders = sorted(folder for folder in (data / name).iterdir() if folder.is_dir())
    return [Person.of(*(load(min((folder / position).iterdir())) for position in SETS[name])) for folder in folders]


def sensor(whole: Recording, rng: np.random.Generator, shift_s: float = 0.0, drift: float = 0.0) -> ArraySensor:
    """Trimming keeps the edges of the stretches from giving the lag away."""
    cuts = rng.uniform(0, MOST_TRIMMED_S, (len(whole.stretches()), 2)) * (1, -1) + whole.stretches()
    trimmed = Recording.joined([whole.between(start, end) for start, end in cuts if start < end])
    return ArraySensor("sensor", Recording(trimmed.times * (1 + drift) + shift_s, trimmed.accel))


def shifted(people: Sequence[Person], rng: np.random.Generator) -> str:
    errors, stated = [], []
    for person in people:
        shift_s, drift = rng.uniform(-1, 1, 2) * (MOST_SHIFT_S, MOST_DRIFT)
        found = estimate(sensor(person.first, rng), sensor(person.second, rng, shift_s, drift))
        if isinstance(found, Match):
            ends = person.first.times[[0, -1]]
            errors.append(max(abs(found.correction.offset_at(end) - shift_s - drift * end) for end in ends))
            stated.append(found.correction.uncertainty_s)
    summary = f"{len(errors)} of {len(people)} found"
    if errors:
        summary += (
            f", error median {np.median(errors):.2f} s and worst {max(errors):.2f} s, "
            f"stated median {np.median(stated):.2f} s, which covers {np.less_equal(errors, stated).sum()}"
        )
    return summary


def strangers(people: Sequence[Person], options: argparse.Namespace, rng: np.random.Generator) -> Iterator[bool]:
    """Whether each pair was refused. Excerpts come from the same part of the course, where people are most alike."""
    for own, other in rng.permutation(list(permutations(range(len(people)), 2)))[: options.strangers]:
        pair, place = (people[own], people[other]), rng.random()
        for first, second in (pair, [person.excerpt(60 * options.minutes, place) for person in pair]):
            found = estimate(sensor(first.first, rng), sensor(second.second, rng, rng.uniform(-60, 60)))
            yield not isinstance(found, Match)


def week(people: Sequence[Person], rng: np.random.Generator) -> None:
    starts = np.linspace(0, 7 * DAY, len(people))
    trunk, leg = (
        Recording.joined([Recording(each.times + start, each.accel) for each, start in zip(side, starts, strict=True)])
        for side in ([person.first for person in people], [person.second for person in people])
    )
    table = Recording(leg.times, rng.normal((0, 0, 1), 0.004, leg.accel.shape).astype(np.float32))
    for name, person in {
        "plain": Person(trunk, leg),
        "swapped": Person(spliced(trunk, leg, 3, 4), spliced(leg, trunk, 3, 4)),
        "table in the middle": Person(trunk, spliced(leg, table, 2, 5)),
        "table at the end": Person(trunk, spliced(leg, table, 4, 8)),
    }.items():
        print(f"week, {name}: {shifted([person] * 3, rng)}", flush=True)


def spliced(own: Recording, other: Recording, first_day: int, last_day: int) -> Recording:
    start, end = first_day * DAY, last_day * DAY
    return Recording.joined([own.between(-DAY, start), other.between(start, end), own.between(end, 9 * DAY)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sets", nargs="*", default=[*SETS, "week"], metavar="SET", help=", ".join([*SETS, "week"]))
    parser.add_argument("--trials", type=int, default=4, help="excerpts for each person")
    parser.add_argument("--minutes", type=float, default=10, help="of data in an excerpt")
    parser.add_argument("--strangers", type=int, default=60, help="the most pairs of people from one set")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if "ACTREC_TEST_DATA" not in os.environ:
        parser.error("set ACTREC_TEST_DATA to the folder of public recordings")
    data = Path(os.environ["ACTREC_TEST_DATA"])
    shake(data)
    if "week" in options.sets:
        week([*people_of(data, "harth"), *people_of(data, "har70")], np.random.default_rng(options.seed))
    for name in (name for name in options.sets if name != "week"):
        people, rng = people_of(data, name), np.random.default_rng(options.seed)
        print(f"{name}, whole: {shifted(people, rng)}")
        excerpts = [person.excerpt(60 * options.minutes, rng.random()) for person in people * options.trials]
        print(f"{name}, excerpts: {shifted(excerpts, rng)}")
        refused = list(strangers(people, options, rng))
        print(f"{name}, strangers: {sum(refused)} of {len(refused)} refused", flush=True)


if __name__ == "__main__":
    main()
