"""Where a subject's files lie in time and on the body. This reads no signal and imports no numeric library."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from tui_actrec.storage.recordings import Inventory, read_corrections, read_inventory
from tui_actrec.storage.study import Subject
from tui_actrec.storage.wear import read_decisions
from tui_actrec.values.clocks import Correction, T
from tui_actrec.values.files import MAX_STEP_S, Original
from tui_actrec.values.intervals import Interval, clipped, merged, shared, without
from tui_actrec.values.swaps import Swap

_EDGE_S = 1e-4  # takes in a file's first and last sample despite rounding
_SLIVER_S = 10 * _EDGE_S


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
    """One sensor's files in time order. Where their data overlaps, the one that starts first supplies the time."""
    offsets = {deployment.id: deployment.utc_offset_s for deployment in inventory.deployments}
    whole = []
    for original in originals:
        offset, correction = offsets[original.deployment], corrections.get(original.deployment, Correction())
        facts = original.facts
        start, end = (correction.to_study(face - offset) for face in (facts.start, facts.stretches[-1][1]))
        whole.append(PlacedFile(original, offset, correction, start - _EDGE_S, end + _EDGE_S))
    result: list[PlacedFile] = []
    for file in sorted(whole, key=lambda file: (file.start, -file.end, file.original.sha256)):
        overlapped: list[PlacedFile] = []
        while result and result[-1].end > file.start:
            overlapped.insert(0, result.pop())
        result += _filled_in(overlapped, file) if overlapped else [file]
    return tuple(result)


def _filled_in(earlier: list[PlacedFile], file: PlacedFile) -> list[PlacedFile]:
    """The earlier files keep their data, and give up their gaps."""
    pieces = [
        replace(each, start=max(start - _EDGE_S, each.start), end=min(end + _EDGE_S, each.end))
        for each in earlier
        for start, end in each.stretches
    ]
    free = without([(file.start, file.end)], ((piece.start, piece.end) for piece in pieces))
    stretches = [(start - _EDGE_S, end + _EDGE_S) for start, end in file.stretches]
    pieces += [replace(file, start=start, end=end) for start, end in shared(free, stretches) if end - start > _SLIVER_S]
    return sorted(pieces, key=lambda piece: piece.start)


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


def decided_swaps(subject: Subject, corrections: Mapping[str, Correction] | None = None) -> list[Swap]:
    """In the order in which they were decided."""
    if not (decisions := read_decisions(subject)):
        return []
    corrections = read_corrections(subject) if corrections is None else corrections
    inventory, swaps = read_inventory(subject), []
    filed = {deployment.id: deployment.position for deployment in inventory.deployments}
    for decision in decisions:
        edges = decision.start, decision.end
        start, end = (float(round(corrections.get(each.clock, Correction()).to_study(each.time))) for each in edges)
        holds = (
            all(each.clock in filed for each in edges)
            and all(filed.get(deployment, position) == position for deployment, position in decision.filed.items())
            and set(decision.positions) <= set(inventory.positions)
        )
        swaps.append(Swap(decision.positions, start, end, decision.verdict if holds else "void", decision=decision))
    return swaps


def confirmed_swaps(subject: Subject, corrections: Mapping[str, Correction] | None = None) -> list[Swap]:
    return [swap for swap in decided_swaps(subject, corrections) if swap.state == "confirmed"]


def files_as_worn(
    subject: Subject, corrections: Mapping[str, Correction] | None = None
) -> dict[str, tuple[PlacedFile, ...]]:
    """As `placed_files`, but in a confirmed swap each of the two positions has the other's files."""
    files = placed_files(subject, corrections)
    for swap in confirmed_swaps(subject, corrections):
        one, other = swap.positions
        files[one], files[other] = _joined(files[one], files[other], swap), _joined(files[other], files[one], swap)
    return files


def _joined(outside: Iterable[PlacedFile], inside: Iterable[PlacedFile], swap: Swap) -> tuple[PlacedFile, ...]:
    def cut(file: PlacedFile, parts: Iterable[Interval]) -> list[PlacedFile]:
        return [piece for start, end in parts if (piece := replace(file, start=start, end=end)).stretches]

    pieces = [
        *(
            piece
            for file in outside
            for piece in cut(file, without([(file.start, file.end)], [(swap.start, swap.end)]))
        ),
        *(piece for file in inside for piece in cut(file, clipped([(file.start, file.end)], swap.start, swap.end))),
    ]
    return tuple(sorted(pieces, key=lambda piece: piece.start))
