"""Whether a model still fits the labels it was trained on. This reads no signal and imports no numeric library."""

from collections.abc import Sequence

from tui_actrec.errors import ActrecError
from tui_actrec.storage.documents import fingerprint
from tui_actrec.storage.models import read_model
from tui_actrec.storage.study import Study, Subject
from tui_actrec.values.model import Model
from tui_actrec.values.span import Span
from tui_actrec.workflows.coverage import placed_files
from tui_actrec.workflows.labels import load_labels


def training_fingerprint(subject: Subject, spans: Sequence[Span]) -> str:
    """Of the labels and the files under them. Importing further days leaves it as it is."""
    files = [
        (position, file.original.sha256, file.original.options, round(file.to_study(file.original.facts.start), 3))
        for position, placed in placed_files(subject).items()
        for file in placed
        if any(file.start < span.end and file.end > span.start for span in spans)
    ]
    return fingerprint([(round(span.start, 3), round(span.end, 3), span.activity) for span in spans], files)


def stored_model(subject: Subject) -> Model | None:
    """The subject's own model, without its graphs."""
    try:
        return read_model(subject.model_path, with_graphs=False)
    except FileNotFoundError:
        return None


def stored_cohort_model(study: Study) -> Model | None:
    try:
        return read_model(study.cohort_model_path, with_graphs=False)
    except FileNotFoundError:
        return None


def model_is_outdated(subject: Subject) -> bool:
    """The labels, or the recordings under them, have changed since training. A damaged model needs training too."""
    try:
        model = stored_model(subject)
    except ActrecError:
        return True
    sources = [source for source in model.trained_on if source.subject == subject.id] if model else []
    return any(source.fingerprint != training_fingerprint(subject, load_labels(subject)) for source in sources)
