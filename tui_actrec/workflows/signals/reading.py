"""Logger files outside a study."""

from pathlib import Path

from tui_actrec.basics.progress import Progress
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.storage.readers import read_file
from tui_actrec.values.files import FileFacts, ReadOptions
from tui_actrec.values.recording import Recording
from tui_actrec.workflows.signals.file_cache import with_held_values
from tui_actrec.workflows.signals.notes import describe_note, is_warning


def load_recording(path: Path, options: ReadOptions) -> tuple[Recording, FileFacts]:
    """The whole file in memory, at the times on the face of its clock."""
    pieces: list[Recording] = []
    facts = read_file(path, options, pieces.append)
    return Recording.joined(pieces), facts


def file_sensor(path: Path, position: str, options: ReadOptions, progress: Progress) -> tuple[ArraySensor, FileFacts]:
    """At the times on the face of its clock. What is wrong with the file is passed on as warnings."""
    recording, facts = load_recording(path, options)
    for note in filter(is_warning, facts.notes):
        progress.warn(f"{path.name}: {describe_note(note)}")
    if facts.holds_value:
        recording = with_held_values(recording, facts, facts.start, facts.end + 1)
    return ArraySensor(position, recording), facts
