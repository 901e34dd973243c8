"""Where this user left off labelling."""

from dataclasses import dataclass
from pathlib import Path

from tui_actrec.storage.files.documents import fingerprint, read_cached, write_cached
from tui_actrec.storage.preferences import state_folder
from tui_actrec.storage.study import Study, Subject
from tui_actrec.values.span import Span
from tui_actrec.values.view import View


@dataclass(frozen=True)
class Place:
    view: View
    mark: float | None = None
    axes: bool = False
    draft: tuple[Span, ...] = ()
    is_open: bool = True  # False once the screen was left on purpose


def _path(subject: Subject) -> Path:
    return state_folder() / "places" / f"{fingerprint(ascii(subject.study.root.resolve()), subject.id)}.json"


def read_place(subject: Subject) -> Place | None:
    return read_cached(_path(subject), Place)


def write_place(subject: Subject, place: Place) -> None:
    write_cached(_path(subject), place)


def interrupted_labelling(study: Study) -> Subject | None:
    return next((each for each in study.subjects() if (place := read_place(each)) and place.is_open), None)
