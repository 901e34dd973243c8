"""The stretches that the model could not classify or was unsure of, with its best guess."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.masks import runs, second_mask
from tui_actrec.progress import Progress
from tui_actrec.values.activities import UNCLASSIFIABLE
from tui_actrec.values.intervals import Interval, blocks
from tui_actrec.values.timeline import NO_ANSWER, Timeline

SURE_FROM = 0.8
_SHORTEST_S = 3


@dataclass(frozen=True)
class Suggestion:
    start: float
    end: float
    activity: str
    certainty: float


def suggestions(
    timeline_of: Callable[[int, int], Timeline],
    recorded: Sequence[Interval],
    labelled: Sequence[Interval],
    progress: Progress,
) -> list[Suggestion]:
    """In time order. What is labelled already needs no review."""
    found = []
    for start, end in blocks(recorded, 86400):
        progress.check()
        timeline = timeline_of(start, end)
        doubtful = timeline.is_any(UNCLASSIFIABLE) | (timeline.certainty < SURE_FROM)
        doubtful &= ~second_mask(labelled, start, end) & (timeline.suggestion != NO_ANSWER)
        for code in np.unique(timeline.suggestion[doubtful]).tolist():
            firsts, lasts = runs(doubtful & (timeline.suggestion == code))
            for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True):
                if last - first >= _SHORTEST_S:
                    certainty = float(timeline.certainty[first:last].mean())
                    found.append(Suggestion(start + first, start + last, timeline.names[code], certainty))
    return sorted(found, key=lambda suggestion: suggestion.start)
