"""What a subject's cached result consists of, and what it was made from. This imports no numeric library."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from tui_actrec.storage.files.documents import read_cached, write_document
from tui_actrec.storage.log import record
from tui_actrec.storage.study import Subject

Runs = tuple[tuple[int, int], ...]  # half-open runs of whole seconds


@dataclass(frozen=True)
class Block:
    """The results of at most one UTC day. Its file is named after everything that went into them."""

    start: int
    end: int
    key: str


@dataclass(frozen=True)
class ResultIndex:
    inputs: dict[str, str]  # a fingerprint for each kind of input, to tell what has changed since
    model: str  # checksum of the model, a copy of which lies with the result
    recipe: str
    recorded: dict[str, Runs]  # by position, for the sensors that the model read
    off_body: dict[str, Runs]
    blocks: tuple[Block, ...]
    series: tuple[str, ...]
    calibrated: dict[str, Runs] = field(default_factory=dict)  # where a calibration was applied
    swapped: Runs = ()  # worn time in a suspected or a confirmed swap
    swap_unconfirmed: Runs = ()


def results_folder(subject: Subject) -> Path:
    return subject.cache / "results"


def block_path(subject: Subject, block: Block) -> Path:
    return results_folder(subject) / f"{_file_stem(block.key)}.npz"


def model_copy_path(subject: Subject, checksum: str) -> Path:
    return results_folder(subject) / f"{_file_stem(checksum)}.actrec"


def _file_stem(key: str) -> str:
    return "".join(filter(str.isalnum, key))[:24]


def read_index(subject: Subject) -> ResultIndex | None:
    """None also if a part of the result has been deleted."""
    index = read_cached(results_folder(subject) / "index.json", ResultIndex)
    return index if index and index.blocks and all(map(Path.is_file, _files(subject, index))) else None


def write_index(subject: Subject, index: ResultIndex) -> None:
    """Switch to a new result, and delete the old one. The caller holds the subject's 'results' lock."""
    path = results_folder(subject) / "index.json"
    before = read_cached(path, ResultIndex)
    write_document(path, index, durable=False)
    if new := {*index.blocks} - {*(before.blocks if before else ())}:
        record(subject.folder, "results.classified", name=index.recipe, count=len(new))
    for unused in set(path.parent.iterdir()) - {path, *_files(subject, index)}:
        unused.unlink(missing_ok=True)


def _files(subject: Subject, index: ResultIndex) -> list[Path]:
    return [model_copy_path(subject, index.model), *(block_path(subject, block) for block in index.blocks)]


def checksum_of(path: Path) -> str:
    """Empty if there is no such file."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except FileNotFoundError:
        return ""


def series_among(array_names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name.removeprefix("series.") for name in array_names if name.startswith("series.")))
