"""One answer for each second, as soon as the signal allows."""

import math
from collections.abc import Iterator

import numpy as np

from tui_actrec.engine.live.buffer import SignalBuffer
from tui_actrec.engine.recipes import recipe_named
from tui_actrec.values.live import LiveResult
from tui_actrec.values.model import Model
from tui_actrec.values.recording import Recording
from tui_actrec.values.timeline import NO_ANSWER, Timeline

# From the start of a second to its answer. A Zephyr packet adds up to 0.4 s, which keeps the sum under 3 s.
WAIT_S = 2.5


class Judge:
    """A model, asked about single seconds."""

    def __init__(self, model: Model, threshold: float) -> None:
        self.model, self._threshold = model, threshold
        self._classifier = recipe_named(model.recipe).classifier(model)
        self._names = tuple(activity.id for activity in model.activities)

    def answer(self, buffer: SignalBuffer, second: int, known_until: float) -> LiveResult:
        prediction = self._classifier.classify([buffer], second, second + 1).combined
        present = np.ones(1, bool)
        timeline = Timeline.decide(prediction, self._names, self._threshold, present, present)
        activity, best = timeline.names[timeline.codes[0]], int(timeline.suggestion[0])
        if best == NO_ANSWER:
            return LiveResult(second, activity, None, None, known_until)
        return LiveResult(second, activity, float(timeline.certainty[0]), self._names[best], known_until)


class Follower:
    """Answers see the signal up to WAIT_S after their second began and no further, however large the pieces are."""

    def __init__(self, position: str) -> None:
        self.buffer = SignalBuffer(position)
        self._waiting: list[Recording] = []
        self._open: list[int] = []  # seconds that hold samples and have no answer yet
        self._opened_until = -math.inf

    def due(self, piece: Recording) -> Iterator[int]:
        """The seconds to answer now. While one is yielded, `buffer` holds just what it may see."""
        fresh = [int(second) for second in np.unique(np.floor(piece.times)) if second > self._opened_until]
        self._open += fresh
        self._opened_until = max([self._opened_until, *fresh])
        while self._open and piece.times[-1] >= (limit := self._open[0] + WAIT_S):
            self._take_in(piece.between(-math.inf, limit))
            piece = piece.between(limit, math.inf)
            yield self._open.pop(0)
        self._waiting.append(piece)

    def remaining(self) -> Iterator[int]:
        """The seconds still open, when the signal has ended or stalled."""
        self._take_in()
        while self._open:
            yield self._open.pop(0)

    def _take_in(self, *pieces: Recording) -> None:
        self.buffer.add(Recording.joined([*self._waiting, *pieces]))
        self._waiting = []
