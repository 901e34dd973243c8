"""Keeping labels and overruled episodes on their signal when its files get other times."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from tui_actrec.storage.labels import read_stored_spans, write_stored_spans
from tui_actrec.storage.recordings import Inventory
from tui_actrec.storage.study import Subject
from tui_actrec.storage.wear import change_overrules, read_overrules
from tui_actrec.values.files import Original
from tui_actrec.values.intervals import Interval
from tui_actrec.values.span import Span
from tui_actrec.values.wear import Overrule

Annotation = TypeVar("Annotation", Span, Overrule)


@dataclass(frozen=True)
class _Place:
    clock: str
    extent: Interval  # in sensor time


def carry_annotations(subject: Subject, before: Inventory, after: Inventory) -> None:
    """To the deployments that their files have in `after`. Repeating this after a crash moves nothing twice.

    The caller holds the subject's 'labels' lock, and writes `after` next.
    """
    now = {(each.sha256, each.position): _place(after, each) for each in after.originals}
    moves = [(_place(before, each), now.get((each.sha256, each.position))) for each in before.originals]
    if spans := read_stored_spans(subject):
        write_stored_spans(subject, sorted(_carried(span, moves) for span in spans))
    if read_overrules(subject):
        change_overrules(subject, lambda known: [_carried(each, moves) for each in known])


def _place(inventory: Inventory, original: Original) -> _Place:
    offset = inventory.deployment(original.deployment).utc_offset_s
    return _Place(original.deployment, (original.facts.start - offset, original.facts.end - offset))


def _carried(item: Annotation, moves: Sequence[tuple[_Place, _Place | None]]) -> Annotation:
    middle = (item.start + item.end) / 2
    own = [move for move in moves if move[0].clock == item.clock]
    if not own:
        return item
    old, new = min(own, key=lambda move: max(move[0].extent[0] - middle, middle - move[0].extent[1]))
    if new is None or new.clock == old.clock:
        return item
    (old_start, old_end), (new_start, new_end) = old.extent, new.extent
    stretch = (new_end - new_start) / (old_end - old_start) if old_end > old_start else 1.0  # another rate
    start, end = (round(new_start + (edge - old_start) * stretch, 3) for edge in (item.start, item.end))
    return replace(item, start=start, end=end, clock=new.clock)
