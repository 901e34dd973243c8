"""A subject's group, note, prescription and excluded days: subjects/<subject>/details.json."""

from collections.abc import Callable

from tui_actrec.storage.differences import log_details
from tui_actrec.storage.files.documents import read_document, write_document
from tui_actrec.storage.study import Subject
from tui_actrec.values.subjects import SubjectDetails

_FILE = "details.json"


def read_details(subject: Subject) -> SubjectDetails:
    return read_document(subject.folder / _FILE, SubjectDetails, SubjectDetails())


def change_details(
    subject: Subject, change: Callable[[SubjectDetails], SubjectDetails]
) -> tuple[SubjectDetails, SubjectDetails]:
    """Apply a change to the details as they are on disk now, so that it undoes nobody else's. Gives old and new."""
    with subject.lock("details"):
        before = read_details(subject)
        if (after := change(before)) != before:
            write_document(subject.folder / _FILE, after)
            log_details(subject.folder, before, after)
        return before, after
