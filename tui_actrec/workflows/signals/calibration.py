"""One calibration for each deployment, kept in the cache."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from tui_actrec.engine.signal.calibration import VERSION, calibration_of
from tui_actrec.storage.files.documents import fingerprint, read_cached, write_document
from tui_actrec.values.recording import Calibration
from tui_actrec.values.sensor import Sensor
from tui_actrec.workflows.signals.coverage import PlacedFile
from tui_actrec.workflows.signals.file_cache import CACHE_VERSION


def cached_calibration(cache: Path, files: Sequence[PlacedFile], logger: Sensor) -> Calibration:
    """`logger` reads the files, which are all that a deployment has."""
    path = cache / "calibration" / f"{fingerprint(files[0].original.deployment)}.json"
    inputs = fingerprint(VERSION, CACHE_VERSION, [(file.original.sha256, file.original.options) for file in files])
    cached = read_cached(path, tuple[str, Calibration])
    if cached and cached[0] == inputs:
        return cached[1]
    calibration = calibration_of(logger)
    with suppress(OSError):  # a study that is read-only can still be looked at
        write_document(path, (inputs, calibration), durable=False)
    return calibration
