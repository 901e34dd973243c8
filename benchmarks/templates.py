"""Fit a template from each HAPT person's first run to their second, and count posture warnings on published labels.

ACTREC_TEST_DATA names the public recordings.
"""

import csv
import os
from collections import Counter
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

from tui_actrec.basics.progress import Progress
from tui_actrec.basics.times import face_seconds
from tui_actrec.engine.labelling.course_fit import fit_course, stations_of
from tui_actrec.engine.labelling.lean import contradicting_tilt
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.values.activities import Catalogue
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.span import Span
from tui_actrec.workflows.signals.reading import load_recording

POSTURES = ("standing", "sitting", "lying")


def warnings(runs, spans):
    """For each posture span under each name: what it is, what it is called, and whether that is flagged."""
    for run in runs:
        sensor = ArraySensor("waist", run)
        for span in spans:
            if span.activity in POSTURES and run.times[0] <= span.start < run.times[-1]:
                for name in POSTURES:
                    yield span.activity, name, contradicting_tilt(sensor, replace(span, activity=name)) is not None


def agreement(runs, spans):
    first, second = ([span for span in spans if run.times[0] <= span.start < run.times[-1]] for run in runs)
    stations = stations_of(first, [ArraySensor("waist", runs[0])])
    fit = fit_course(stations, [ArraySensor("waist", runs[1])], runs[1].times[0], Catalogue(), Progress())
    pairs = ((true, found) for true in second for found in fit.spans if true.activity == found.activity)
    return sum(max(min(a.end, b.end) - max(a.start, b.start), 0) for a, b in pairs) / sum(s.length for s in second)


if __name__ == "__main__":
    hapt, labels, shares = Path(os.environ["ACTREC_TEST_DATA"]) / "hapt", {}, []
    for row in csv.DictReader((hapt / "labels.csv").read_text().splitlines()):
        start, end = (face_seconds(datetime.fromisoformat(row[name])) for name in ("start", "end"))
        labels.setdefault(row["subject"], []).append(Span(start, end, row["activity"]))
    counts = Counter()
    for person, spans in labels.items():
        runs = [load_recording(hapt / person / "waist" / f"run{number}.csv.gz", ReadOptions())[0] for number in (1, 2)]
        shares.append(agreement(runs, sorted(spans)))
        counts.update(warnings(runs, spans))
        print(f"{person} {shares[-1]:.1%}")
    print(f"mean {np.mean(shares):.1%}, lowest {min(shares):.1%}, {len(shares)} people")
    for true in POSTURES:
        for name in POSTURES:
            flagged = counts[true, name, True]
            print(f"{true} labelled {name}: {flagged} of {flagged + counts[true, name, False]} flagged")
