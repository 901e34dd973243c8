"""Whether a subject's result still matches what it was made from. This imports no numeric library."""

from pathlib import Path

from tui_actrec.basics.i18n import N_, _
from tui_actrec.storage.cache.result_index import ResultIndex, checksum_of
from tui_actrec.storage.files.documents import fingerprint
from tui_actrec.storage.study import Subject
from tui_actrec.storage.wear import decisions_path

RESULT_VERSION = 2  # raise it when readers, wear detection, measures or a classifier give other numbers
_CHANGES = {
    "recordings": N_("The recordings have changed."),
    "clocks": N_("A clock has been corrected."),
    "wear": N_("Wear settings or overruled episodes have changed."),
    "swaps": N_("A swap of sensors has been decided anew."),
    "model": N_("There is a new model."),
    "labels": N_("The labels that show how the sensors sit have changed."),
    "version": N_("Another version of actrec made them."),
}


def study_model_path(subject: Subject) -> Path | None:
    """The subject's own model, else the study's cohort model."""
    return next((path for path in (subject.model_path, subject.study.cohort_model_path) if path.is_file()), None)


def current_inputs(subject: Subject) -> dict[str, str]:
    """A result keeps 'labels' among its inputs only if it was made without a model file."""
    wear, model = subject.study.settings.wear, study_model_path(subject)
    rules = wear.orthosis_position, wear.orthosis_off_s, wear.long_stillness_min
    return {
        "recordings": checksum_of(subject.folder / "recordings.json"),
        "clocks": checksum_of(subject.folder / "clocks.json"),
        "wear": fingerprint(rules, checksum_of(subject.folder / "wear-overrules.json")),
        "swaps": checksum_of(decisions_path(subject)),
        "model": checksum_of(model) if model else "",
        "labels": checksum_of(subject.folder / "labels.csv"),
        "version": str(RESULT_VERSION),
    }


def recordings_changed(subject: Subject, index: ResultIndex) -> bool:
    return index.inputs.get("recordings") != checksum_of(subject.folder / "recordings.json")


def stale_reasons(subject: Subject, index: ResultIndex) -> tuple[str, ...]:
    now = current_inputs(subject)
    return tuple(_(sentence) for name, sentence in _CHANGES.items() if index.inputs.get(name, now[name]) != now[name])
