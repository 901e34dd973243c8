"""A study of simulated people, taken through the real import, synchronisation, training and classification."""

from pathlib import Path

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.storage.study import Study, Subject
from tui_actrec.values.settings import Settings, WearSettings
from tui_actrec.workflows.classifying.subjects import classify_subjects
from tui_actrec.workflows.clocks.status import unsynchronised_positions
from tui_actrec.workflows.clocks.synchronisation import sync_subject
from tui_actrec.workflows.intake.importing import import_paths
from tui_actrec.workflows.models.options import how_to_get_training, training_available
from tui_actrec.workflows.models.training import train_subjects
from tui_actrec.workflows.signals.labels import LabelStore, load_labels
from tui_actrec.workflows.study.simulated_people import simulated_person, write_drives

LABELLED, TO_PRACTISE_ON = ("SIM01", "SIM02"), "SIM03"


def make_demo(folder: Path, progress: Progress, days: int = 3, hours: float = 4.0) -> Study:
    """Run again on the same folder, it does only what is missing, and leaves the user's labels alone."""
    study = _demo_study(folder, hours)
    for seed, name in enumerate((*LABELLED, TO_PRACTISE_ON), 1):
        subject = Subject(study, name)
        is_new = not (subject.folder / "clocks.json").exists()
        if is_new:
            progress.step(_("Simulating {subject}").format(subject=name), seed - 1, len(LABELLED) + 1)
            person = simulated_person(name, seed, days, hours)
            drives = write_drives(study.root / "simulated-drives" / name, person)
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
        errors += [outcome.error for outcome in train_subjects(study, untrained, progress)]
    errors += [outcome.error for outcome in classify_subjects(subjects, progress)]
    if any(errors):
        raise ActrecError("\n".join(filter(None, errors)))
