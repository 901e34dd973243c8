"""Where a subject's files lie on the study's time axis. This reads no signal and imports no numeric library."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from tui_actrec.storage.recordings import Inventory, read_corrections, read_inventory
from tui_actrec.storage.study import Subject
from tui_actrec.values.clocks import Correction, T
from tui_actrec.values.files import MAX_STEP_S, Original
from tui_actrec.values.intervals import Interval, clipped, merged

_EDGE_S = 1e-4  # takes in a file's first and last sample despite rounding


@dataclass(frozen=True)
class PlacedFile:
    """A file and the study time [start, end) that it supplies."""

    original: Original
    utc_offset_s: int
    correction: Correction
    start: float
    end: float

    def to_study(self, face: T) -> T:
        return self.correction.to_study(face - self.utc_offset_s)

    def to_face(self, study_time: T) -> T:
        return self.correction.to_sensor(study_time) + self.utc_offset_s

    @property
    def stretches(self) -> tuple[Interval, ...]:
        own = ((self.to_study(first), self.to_study(last)) for first, last in self.original.facts.stretches)
        return clipped(own, self.start, self.end)


def placed(
    inventory: Inventory, originals: Iterable[Original], corrections: Mapping[str, Correction]
) -> tuple[PlacedFile, ...]:
    """One sensor's files in time order. Where they overlap, the one that starts first supplies the time."""
    offsets = {deployment.id: deployment.utc_offset_s for deployment in inventory.deployments}
    whole = []
    for original in originals:
        offset, correction = offsets[original.deployment], corrections.get(original.deployment, Correction())
        facts = original.facts
        start, end = (correction.to_study(face - offset) for face in (facts.start, facts.stretches[-1][1]))
        whole.append(PlacedFile(original, offset, correction, start - _EDGE_S, end + _EDGE_S))
    result, reached = [], -math.inf
    for file in sorted(whole, key=lambda file: (file.start, -file.end, file.original.sha256)):
        if file.end > reached:
            result.append(
                PlacedFile(file.original, file.utc_offset_s, file.correction, max(file.start, reached), file.end)
            )
            reached = file.end
    return tuple(result)


def stretches_of(files: Iterable[PlacedFile]) -> tuple[Interval, ...]:
    return merged((stretch for file in files for stretch in file.stretches), MAX_STEP_S)


def placed_files(
    subject: Subject, corrections: Mapping[str, Correction] | None = None
) -> dict[str, tuple[PlacedFile, ...]]:
    """By position, the reference first. `corrections` stands in for the stored ones, to preview a change."""
    inventory = read_inventory(subject)
    corrections = read_corrections(subject) if corrections is None else corrections
    worn = [original for original in inventory.originals if not original.knock_only]
    return {
        position: placed(inventory, (original for original in worn if original.position == position), corrections)
        for position in inventory.positions
    }
