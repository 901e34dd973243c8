"""What a file, folder, drive or zip holds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from tui_actrec.basics.errors import ActrecError, explain
from tui_actrec.basics.progress import Progress
from tui_actrec.storage.readers import read_file
from tui_actrec.storage.sources.finding import search
from tui_actrec.storage.sources.gcdc_config import read_config
from tui_actrec.values.files import DriveConfig, FileFacts, ReadOptions
from tui_actrec.workflows.signals.notes import describe_note, face_time, is_warning


@dataclass(frozen=True)
class Inspected:
    """One file: its facts, or the reason why it cannot be read."""

    name: str
    facts: FileFacts | None = None
    error: str = ""
    config: DriveConfig = DriveConfig()

    @property
    def warnings(self) -> list[str]:
        return [describe_note(note) for note in self.facts.notes if is_warning(note)] if self.facts else []


def inspect_path(path: Path, options: ReadOptions, progress: Progress) -> list[Inspected]:
    with TemporaryDirectory(prefix="actrec-") as scratch:
        finds, files = search([path], Path(scratch), progress.check), []
        config_in = cache(read_config)
        for index, file in enumerate(finds.recordings):
            progress.step(file.name, index, len(finds.recordings))
            inspected = _inspected(file.path, file.name, options, progress)
            config = finds.config_for(file)
            files.append(replace(inspected, config=config_in(config)) if config else inspected)
    return files + [Inspected(str(path), error=sentence) for sentence in finds.failed]


def _inspected(path: Path, name: str, options: ReadOptions, progress: Progress) -> Inspected:
    try:
        return Inspected(name, read_file(path, options, lambda _piece: progress.check(), name))
    except (ActrecError, OSError) as error:
        return Inspected(name, error=explain(error))


def inspection_json(files: Sequence[Inspected]) -> dict[str, object]:
    """What `inspect --json` prints. At least one of the files has facts."""
    warnings = [text if len(files) == 1 else f"{file.name}: {text}" for file in files for text in file.warnings]
    return {
        **_overview([file.facts for file in files if file.facts]),
        "warnings": warnings + [file.error for file in files if file.error],
        "files": [_file_json(file) for file in files],
    }


def _overview(parts: Sequence[FileFacts]) -> dict[str, object]:
    first = min(parts, key=lambda facts: facts.start)
    samples = sum(facts.samples for facts in parts)
    return {
        "start": face_time(first.start, first),
        "duration_s": round(max(facts.end for facts in parts) - first.start, 3),
        "samples": samples,
        "rate_hz": round(samples / sum(facts.samples / facts.rate_hz for facts in parts), 4),
        "first_g": first.first_g,
    }


def _file_json(file: Inspected) -> dict[str, object]:
    if not file.facts:
        return {"name": file.name, "error": file.error}
    return {
        "name": file.name,
        **_overview([file.facts]),
        "warnings": file.warnings,
        "subject": file.config.subject,
        "position": file.config.position,
        "format": file.facts.format,
        "device": file.facts.device,
        "serial": file.facts.serial,
        "gyroscope": file.facts.has_gyro,
        "notes": [{"code": note.code, "text": describe_note(note)} for note in file.facts.notes],
    }
