"""Comparing a model's answers with labels, second by second, the way that it classifies in use."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from tui_actrec.basics.progress import Progress
from tui_actrec.engine.recipes import recipe_named
from tui_actrec.engine.scoring.evidence import BoutAnswers, Tally
from tui_actrec.engine.scoring.splits import Fold, joined
from tui_actrec.engine.signal.masks import second_mask
from tui_actrec.values.activities import UNCLASSIFIABLE
from tui_actrec.values.intervals import blocks, merged, shared
from tui_actrec.values.model import LabelledSubject, Model
from tui_actrec.values.timeline import Timeline

_BLOCK_S = 6 * 3600
_SAME_BOUT_S = 5  # an activity that goes on after so short a gap in the labels is no new evidence


def score(
    model: Model, tested: Sequence[tuple[LabelledSubject, Fold]], threshold: float | None, progress: Progress
) -> list[Tally]:
    """For each subject, over the seconds of its fold's test in which one of the model's sensors has data."""
    classifier = recipe_named(model.recipe).classifier(model)
    known = tuple(activity.id for activity in model.activities)
    threshold = model.threshold_under(threshold)
    answers, tallies = np.array((*known, UNCLASSIFIABLE)), []
    for subject, fold in tested:
        sensors = [sensor for sensor in subject.sensors if sensor.position in model.positions]
        recorded = merged(stretch for sensor in sensors for stretch in sensor.stretches)
        test = shared(((span.start, span.end) for span in fold.test), recorded)
        suggestions = [(span.start, span.end) for span in subject.spans if span.source == "suggestion"]
        bouts, given, suggested_s = (
            joined(subject.spans, _SAME_BOUT_S),
            defaultdict[int, Counter[str]](Counter),
            Counter[int](),
        )
        for start, end in blocks(test, _BLOCK_S):
            progress.check()
            worn, counted, suggested = (second_mask(times, start, end) for times in (recorded, test, suggestions))
            timeline = Timeline.decide(classifier.classify(sensors, start, end).combined, known, threshold, worn, worn)
            codes = np.minimum(timeline.codes, len(known))
            for number, bout in enumerate(bouts):
                seconds = slice(*(max(math.ceil(edge - start - 0.5), 0) for edge in (bout.start, bout.end)))
                if (own := counted[seconds]).any():
                    given[number].update(answers[codes[seconds][own]].tolist())
                    suggested_s[number] += int(suggested[seconds][own].sum())
        found = (BoutAnswers(subject.id, n, bouts[n].activity, own, suggested_s[n]) for n, own in given.items())
        names = dict.fromkeys((*known, *(span.activity for span in fold.test)))
        tallies.append(Tally(tuple(names), tuple(found), fold.split))
    return tallies
