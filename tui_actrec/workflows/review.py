"""The stretches that the model could not classify or was unsure of, with its best guess."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby, pairwise

import numpy as np

from tui_actrec.engine.masks import runs, second_mask
from tui_actrec.errors import ActrecError
from tui_actrec.i18n import _
from tui_actrec.progress import Progress
from tui_actrec.storage.study import Subject
from tui_actrec.values.activities import UNCLASSIFIABLE
from tui_actrec.values.intervals import Interval, blocks
from tui_actrec.values.timeline import NO_ANSWER, Timeline
from tui_actrec.workflows.labels import load_labels
from tui_actrec.workflows.model_status import stored_model
from tui_actrec.workflows.training_options import LEARNING_RECIPES

SURE_FROM = 0.8
_SHORTEST_S = 3


@dataclass(frozen=True)
class Suggestion:
    start: float
    end: float
    activity: str  # UNCLASSIFIABLE where the model has no guess
    certainty: float


def retrain(subject: Subject, progress: Progress) -> list[Suggestion]:
    """With the recipe and the positions of the subject's model, if there is one."""
    from tui_actrec.workflows.classification import classify_subjects
    from tui_actrec.workflows.training import train_subjects

    try:
        model = stored_model(subject)
    except ActrecError:  # a damaged model is what training replaces
        model = None
    # A model made from rules learns nothing from labels, so the study's recipe takes over from it.
    kept = model if model and model.recipe in LEARNING_RECIPES else None
    train = partial(train_subjects, recipe=kept.recipe, positions=kept.positions) if kept else train_subjects
    for step in (train, classify_subjects):
        for outcome in step(subject.study, [subject], progress):
            if outcome.error:
                raise ActrecError(outcome.error)
    return find_suggestions(subject, progress)


def find_suggestions(subject: Subject, progress: Progress) -> list[Suggestion]:
    from tui_actrec.workflows.results import open_results

    results = open_results(subject)
    if results is None:
        raise ActrecError(_("There are no results yet. Press m to train and classify."))
    if results.stale:
        progress.warn(" ".join([*results.stale, _("Press m to train and classify again.")]))
    labelled = [(span.start, span.end) for span in load_labels(subject)]
    return suggestions(results.timeline, results.recorded, labelled, progress)


def suggestions(
    timeline_of: Callable[[int, int], Timeline],
    recorded: Sequence[Interval],
    labelled: Sequence[Interval],
    progress: Progress,
) -> list[Suggestion]:
    """In time order. What is labelled already needs no review."""
    found: list[Suggestion] = []
    for start, end in blocks(recorded, 86400):
        progress.check()
        timeline = timeline_of(start, end)
        doubtful = timeline.is_any(UNCLASSIFIABLE) | (timeline.certainty < SURE_FROM)
        firsts, lasts = runs(doubtful & ~second_mask(labelled, start, end))
        for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True):
            if last - first >= _SHORTEST_S:
                found += _by_guess(timeline, start, first, last)
    return found


def _by_guess(timeline: Timeline, start: int, first: int, last: int) -> Iterator[Suggestion]:
    """A stretch is cut where another guess comes to stay. Guesses that flicker go with their neighbours."""
    guesses = timeline.suggestion[first:last]
    steady: list[tuple[int, int]] = []
    at = first
    for guess, run in groupby(guesses.tolist()):
        length = len(list(run))
        if length >= _SHORTEST_S and (not steady or steady[-1][1] != guess):
            steady.append((at, guess))
        at += length
    if not steady:
        values, counts = np.unique(guesses, return_counts=True)
        steady = [(first, int(values[counts.argmax()]))]
    cuts = [first, *(at for at, _guess in steady[1:]), last]
    for (low, high), (_at, guess) in zip(pairwise(cuts), steady, strict=True):
        if guess == NO_ANSWER:
            yield Suggestion(start + low, start + high, UNCLASSIFIABLE, 0.0)
        else:
            certainty = np.where(timeline.suggestion[low:high] == guess, timeline.certainty[low:high], 0).mean()
            yield Suggestion(start + low, start + high, timeline.names[guess], float(certainty))
