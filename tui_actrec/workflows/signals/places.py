"""Where each logger really was, by the stored decisions. This reads no signal and imports no numeric library."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from tui_actrec.storage.recordings import read_corrections, read_inventory
from tui_actrec.storage.study import Subject
from tui_actrec.storage.swaps import read_decisions
from tui_actrec.values.clocks import Correction
from tui_actrec.values.intervals import Interval, clipped, without
from tui_actrec.values.swaps import Swap
from tui_actrec.workflows.signals.coverage import PlacedFile, placed_files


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
