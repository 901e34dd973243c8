"""Live results against offline ones on HAPT, and memory over eight replayed hours.

    ACTREC_TEST_DATA=FOLDER python benchmarks/live.py [--recipe NAME] [--people N] [--hours H]

Each person's model is trained on their first run. Their second is replayed, and scored after its first walk.
Unclassifiable counts as wrong.
"""

import argparse
import os
import tempfile
import time
from collections import deque
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from tui_actrec.basics.progress import Progress
from tui_actrec.engine.recipes import recipe_named
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.storage.live.journal import Stamps, acceleration_rows
from tui_actrec.storage.models import write_model
from tui_actrec.values.activities import STEPPING, Catalogue
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.live import LiveRequest
from tui_actrec.values.model import LabelledSubject
from tui_actrec.values.recording import Recording
from tui_actrec.values.settings import TrainingSettings
from tui_actrec.values.span import Span
from tui_actrec.values.timeline import Timeline
from tui_actrec.workflows.live.starting import prepare_session
from tui_actrec.workflows.signals.reading import load_recording


def spans_of(hapt, person, recording):
    rows = (line.split(",") for line in (hapt / "labels.csv").read_text().splitlines())
    spans = [
        Span(*(datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp() for text in row[1:3]), row[3])
        for row in rows
        if row[0] == person
    ]
    return [span for span in spans if span.end > recording.times[0] and span.start < recording.times[-1]]


def replay(path, model_path, on_result):
    session = prepare_session(None, LiveRequest(replay=path, speed=0, model=model_path), Progress())
    progress = Progress()
    outcome = session.run(progress, lambda result, _vitals: on_result(result))
    assert not outcome.failed and not progress.warnings, (outcome, progress.warnings)


def compare(hapt, person, recipe, model_path):
    paths = [hapt / person / "waist" / f"run{run}.csv.gz" for run in (1, 2)]
    first, second = (load_recording(path, ReadOptions())[0] for path in paths)
    subject = LabelledSubject(person, [ArraySensor("waist", first)], spans_of(hapt, person, first))
    model = recipe.trainer([subject], Catalogue(), TrainingSettings(recipe.name), Progress()).personal(person)
    write_model(model_path, model)
    spans, start = spans_of(hapt, person, second), int(second.times[0])
    offline = recipe.classifier(model).classify([ArraySensor("waist", second)], start, int(second.times[-1]) + 1)
    names, present = tuple(activity.id for activity in model.activities), np.ones(len(offline.combined.best), bool)
    timeline = Timeline.decide(offline.combined, names, model.threshold, present, present)
    results = []
    replay(paths[1], model_path, results.append)
    live = {result.start: result.activity for result in results}
    walked = next((span.end for span in spans if span.activity in STEPPING), None)
    if walked is None:
        return None, second
    truth = {
        at: span.activity
        for span in spans
        for at in range(round(span.start), round(span.end))
        if at >= walked and at in live
    }
    return (
        np.mean([live[at] == activity for at, activity in truth.items()]),
        np.mean([timeline.names[timeline.codes[at - start]] == activity for at, activity in truth.items()]),
    ), second


def resident_mb():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def long_replay(run, hours, model_path):
    path, stamps, length = model_path.with_name("long.csv"), Stamps(None), len(run) / 50
    with path.open("wb") as file:
        file.write(b"time,x,y,z\n")
        for lap in range(int(hours * 3600 / length) + 1):
            file.write(acceleration_rows(Recording(run.times + lap * length, run.accel), stamps))
    began = time.process_time()
    count, slowest, recent = 0, 0.0, deque([time.process_time()], maxlen=2)

    def watch(_result):
        nonlocal count, slowest
        count += 1
        recent.append(time.process_time())
        slowest = max(slowest, recent[1] - recent[0]) if count > 1 else 0.0
        if count % 3600 == 0:
            print(f"after {count // 3600} h: {resident_mb():.0f} MB", flush=True)

    replay(path, model_path, watch)
    mean = (time.process_time() - began) / count
    print(f"a result took {mean * 1000:.0f} ms of CPU on average, and at most {slowest * 1000:.0f} ms")


def lateness(run, model_path, seconds=30):
    """At real speed: the wall time from a second's first sample to its result."""
    path, first, late = model_path.with_name("short.csv"), run.times[0], []
    path.write_bytes(b"time,x,y,z\n" + acceleration_rows(run.between(first, first + seconds), Stamps(None)))
    session = prepare_session(None, LiveRequest(replay=path, model=model_path), Progress())
    began = time.monotonic()
    session.run(Progress(), lambda result, _vitals: late.append(time.monotonic() - began - (result.start - first)))
    print(f"from the start of a second to its result: median {np.median(late):.2f} s, at most {max(late):.2f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--recipe", default="standard")
    parser.add_argument("--people", type=int, default=20)
    parser.add_argument("--hours", type=float, default=8)
    arguments = parser.parse_args()
    hapt, scores = Path(os.environ["ACTREC_TEST_DATA"]) / "hapt", []
    with tempfile.TemporaryDirectory() as folder:
        model_path = Path(folder) / "model.actrec"
        for person in sorted(path.name for path in hapt.glob("u*"))[: arguments.people]:
            score, run = compare(hapt, person, recipe_named(arguments.recipe), model_path)
            if score is None:
                print(person, "does not walk in the second run")
                continue
            scores.append(score)
            print(person, "live {:.1%}, offline {:.1%}".format(*score), flush=True)
        print("mean: live {:.1%}, offline {:.1%}".format(*np.mean(scores, axis=0)))
        if arguments.hours:
            lateness(run, model_path)
            long_replay(run, arguments.hours, model_path)


if __name__ == "__main__":
    main()
