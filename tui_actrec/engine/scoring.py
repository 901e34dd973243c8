"""Comparing a model's answers with labels, second by second, the way that it classifies in use."""

import math
from collections.abc import Sequence

import numpy as np

from tui_actrec.engine.masks import second_mask
from tui_actrec.engine.recipes import recipe_named
from tui_actrec.progress import Progress
from tui_actrec.values.intervals import blocks, merged, shared
from tui_actrec.values.model import LabelledSubject, Model
from tui_actrec.values.scores import Scores
from tui_actrec.values.timeline import Timeline

_BLOCK_S = 6 * 3600


def score(
    model: Model, subjects: Sequence[LabelledSubject], split: str, threshold: float | None, progress: Progress
) -> list[Scores]:
    """For each subject, over the labelled seconds in which one of the model's sensors has data."""
    classifier = recipe_named(model.recipe).classifier(model)
    known = tuple(activity.id for activity in model.activities)
    threshold = model.threshold if threshold is None else threshold
    results = []
    for subject in subjects:
        names = tuple(dict.fromkeys((*known, *(span.activity for span in subject.spans))))
        confusion = np.zeros((len(names), len(names) + 1), int)
        sensors = [sensor for sensor in subject.sensors if sensor.position in model.positions]
        recorded = merged(stretch for sensor in sensors for stretch in sensor.stretches)
        for start, end in blocks(shared(((span.start, span.end) for span in subject.spans), recorded), _BLOCK_S):
            progress.check()
            worn = second_mask(recorded, start, end)
            timeline = Timeline.decide(classifier.classify(sensors, start, end).combined, known, threshold, worn, worn)
            answers = np.where(timeline.codes < len(known), timeline.codes, len(names))
            for span in subject.spans:
                seconds = slice(*(max(math.ceil(edge - start - 0.5), 0) for edge in (span.start, span.end)))
                counts = np.bincount(answers[seconds][worn[seconds]], minlength=len(names) + 1)
                confusion[names.index(span.activity)] += counts
        results.append(Scores(names, tuple(map(tuple, confusion.tolist())), split))
    return results
