"""A study of simulated people, taken through the real import, synchronisation, training and classification."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np

from tui_actrec.engine.simulation import consecutive, knocked, simulate, taken_off
from tui_actrec.errors import ActrecError
from tui_actrec.i18n import _
from tui_actrec.progress import Progress
from tui_actrec.storage.simulated_drive import write_drive
from tui_actrec.storage.study import Study, Subject
from tui_actrec.values.recording import Recording
from tui_actrec.values.settings import Settings, WearSettings
from tui_actrec.values.span import Span
from tui_actrec.values.template import DEFAULT_COURSE
from tui_actrec.workflows.classification import classify_subjects
from tui_actrec.workflows.clock_status import unsynchronised_positions
from tui_actrec.workflows.importing import import_paths
from tui_actrec.workflows.labels import LabelStore, load_labels
from tui_actrec.workflows.synchronisation import sync_subject
from tui_actrec.workflows.training_options import how_to_get_training, training_available

LABELLED, TO_PRACTISE_ON = ("SIM01", "SIM02"), "SIM03"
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
class _Person:
    name: str
    seed: int
    days: list[list[Span]]
    course: list[Span]


def make_demo(folder: Path, progress: Progress, days: int = 3, hours: float = 4.0) -> Study:
    """Run again on the same folder, it does only what is missing, and leaves the user's labels alone."""
    study = _demo_study(folder, hours)
    for seed, name in enumerate((*LABELLED, TO_PRACTISE_ON), 1):
        subject = Subject(study, name)
        is_new = not (subject.folder / "clocks.json").exists()
        if is_new:
            progress.step(_("Simulating {subject}").format(subject=name), seed - 1, len(LABELLED) + 1)
            person = _person(name, seed, days, hours)
            drives = [_drive(study, person, position) for position in _RATES_HZ]
            if failed := import_paths(study, drives, progress=progress, jobs=None).failed:
                raise ActrecError("\n".join(failed))
            with subject.lock("labels"):
                if name in LABELLED and not load_labels(subject):
                    LabelStore(subject).save(person.course)
        if is_new and unsynchronised_positions(subject):
            sync_subject(subject, progress)
    _train_and_classify(study, progress)
    return study


def _demo_study(folder: Path, hours: float) -> Study:
    if Study.exists(folder) and Study(folder).settings.simulated:
        return Study(folder)
    if folder.exists() and any(folder.iterdir()):
        raise ActrecError(_("{path} is not empty. Name a new folder for the demo.").format(path=folder))
    wear = WearSettings(prescribed_hours=0.75 * hours)
    return Study.create(folder, Settings("Europe/Berlin", simulated=True, valid_day_hours=0.75 * hours, wear=wear))


def _train_and_classify(study: Study, progress: Progress) -> None:
    subjects = [study.subject(name) for name in LABELLED]
    untrained = [subject for subject in subjects if not subject.model_path.exists()]
    if untrained and not training_available():
        progress.warn(how_to_get_training())
        return
    errors = []
    if untrained:
        from tui_actrec.workflows.training import train_subjects

        errors += [outcome.error for outcome in train_subjects(study, untrained, progress)]
    errors += [outcome.error for outcome in classify_subjects(study, subjects, progress)]
    if any(errors):
        raise ActrecError("\n".join(filter(None, errors)))


def _person(name: str, seed: int, days: int, hours: float) -> _Person:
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
    return _Person(name, seed, spans, [spans[0][index] for index in stations])


def _filled(first: list[tuple[str, float]], hours: float, rng: np.random.Generator) -> list[tuple[str, float]]:
    bouts = list(first)
    while (left := hours * 3600 - sum(seconds for _activity, seconds in bouts)) > 0:
        activity = str(rng.choice(list(_DAILY_LIFE), p=[chance for chance, _least, _most in _DAILY_LIFE.values()]))
        bouts.append((activity, min(int(rng.integers(*_DAILY_LIFE[activity][1:])), max(left, 10))))
    return bouts


def _drive(study: Study, person: _Person, position: str) -> Path:
    folder = study.root / "simulated-drives" / person.name / position
    serial = f"SIMULATED{person.seed}{position[0].upper()}"
    return write_drive(folder, person.name, position, serial, _recordings(person, position))


def _recordings(person: _Person, position: str) -> Iterator[Recording]:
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
