"""Small simulated studies, filled through the real import."""

import tempfile
from datetime import datetime
from pathlib import Path

import numpy as np

from tui_actrec.engine.signal.simulation import consecutive, simulate
from tui_actrec.workflows.intake.importing import import_paths
from tui_actrec.workflows.signals.labels import LabelStore

START = datetime.fromisoformat("2025-03-03T09:00:00+01:00").timestamp()
COURSE = [
    ("standing", 40), ("walking", 60), ("sitting", 40), ("stairs_up", 40), ("lying", 40), ("jogging", 30),
    ("standing", 30), ("stairs_up", 30), ("sitting", 30), ("walking", 40), ("lying", 30), ("jogging", 30),
]  # fmt: skip


def write_csv(path, recording):
    """As time,x,y,z with times in UTC, and gx,gy,gz if there is a gyroscope."""
    stamps = np.datetime_as_string(np.rint(recording.times * 1000).astype("datetime64[ms]"), timezone="UTC")
    values = recording.accel if recording.gyro is None else np.hstack([recording.accel, recording.gyro])
    row = "%s" + ",%.4f" * values.shape[1] + "\n"
    header = "time,x,y,z\n" if recording.gyro is None else "time,x,y,z,gx,gy,gz\n"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        header + "".join(row % (stamp, *cells) for stamp, cells in zip(stamps, values.tolist(), strict=True))
    )
    return path


def add_recording(study, subject, position, recording):
    with tempfile.TemporaryDirectory() as folder:
        path = write_csv(Path(folder) / "recording.csv", recording)
        outcome = import_paths(study, [path], subject=subject, position=position)
    assert not outcome.failed
    return study.subject(subject)


def add_subject(study, name="S01", positions=("hip",), bouts=COURSE, labelled=True, seed=0, start=START):
    """A subject who does the bouts, and the true spans."""
    spans = consecutive(start, bouts)
    for position in positions:
        subject = add_recording(study, name, position, simulate(spans, position, seed=seed))
    if labelled:
        LabelStore(subject).save(spans)
    return subject, spans
