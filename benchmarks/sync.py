"""Synchronisation on public recordings: ACTREC_TEST_DATA=FOLDER python benchmarks/sync.py [--trials N] [--seed N]

shake      two loggers that were shaken together
shifted    SelfBACK's thigh against the same person's wrist, trimmed at random, with up to 2 minutes added
strangers  every thigh against every other person's wrist, moved to overlap; all should be refused
"""

import argparse
import csv
import gzip
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tui_actrec.engine.array_sensor import ArraySensor
from tui_actrec.engine.sync.estimate import estimate
from tui_actrec.values.recording import Recording
from tui_actrec.values.sync import Match

MOST_TRIMMED_S, MOST_SHIFT_S = 15, 120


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
    print("shake:", f"{found.correction.offset_s:.3f} s" if isinstance(found, Match) else found)


@dataclass
class Person:
    thigh: Recording
    wrist: Recording

    def sensor(self, position: str, shift_s: float, rng: np.random.Generator) -> ArraySensor:
        """Starting near time zero. Trimming keeps the edges of the stretches from giving the lag away."""
        whole = getattr(self, position)
        cuts = rng.uniform(0, MOST_TRIMMED_S, (len(whole.stretches()), 2)) * (1, -1) + whole.stretches()
        trimmed = Recording.joined([whole.between(start, end) for start, end in cuts if start < end])
        return ArraySensor(position, Recording(trimmed.times - self.thigh.times[0] + shift_s, trimmed.accel))


def shifted(people: list[Person], trials: int, rng: np.random.Generator) -> None:
    errors = []
    for person in people * trials:
        shift_s = rng.uniform(0, MOST_SHIFT_S)
        found = estimate(person.sensor("thigh", 0, rng), person.sensor("wrist", shift_s, rng))
        if isinstance(found, Match):
            errors.append(abs(found.correction.offset_s - shift_s))
    print(
        f"shifted: {len(people) * trials - len(errors)} of {len(people) * trials} refused; of the rest, "
        f"{sum(error > 1 for error in errors)} more than 1 s off, median {np.median(errors):.2f} s, "
        f"worst {max(errors):.2f} s"
    )


def strangers(people: list[Person], rng: np.random.Generator) -> None:
    thighs = [person.sensor("thigh", 0, rng) for person in people]
    wrists = [person.sensor("wrist", rng.uniform(0, MOST_SHIFT_S), rng) for person in people]
    results = [estimate(thigh, wrist) for i, thigh in enumerate(thighs) for j, wrist in enumerate(wrists) if i != j]
    print(f"strangers: {sum(not isinstance(result, Match) for result in results)} of {len(results)} refused")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trials", type=int, default=5, help="shifts for each person")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if "ACTREC_TEST_DATA" not in os.environ:
        parser.error("set ACTREC_TEST_DATA to the folder of public recordings")
    data, rng = Path(os.environ["ACTREC_TEST_DATA"]), np.random.default_rng(options.seed)
    shake(data)
    folders = sorted(folder for folder in (data / "selfback").iterdir() if folder.is_dir())
    people = [Person(*(load(folder / name / "run1.csv.gz") for name in ("thigh", "wrist"))) for folder in folders]
    shifted(people, options.trials, rng)
    strangers(people, rng)


if __name__ == "__main__":
    main()
