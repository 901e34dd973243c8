"""Logger files outside a study."""

from pathlib import Path

from tui_actrec.storage.readers import read_file
from tui_actrec.values.files import FileFacts, ReadOptions
from tui_actrec.values.recording import Recording


def load_recording(path: Path, options: ReadOptions) -> tuple[Recording, FileFacts]:
    """The whole file in memory, at the times on the face of its clock."""
    pieces: list[Recording] = []
    facts = read_file(path, options, pieces.append)
    return Recording.joined(pieces), facts
