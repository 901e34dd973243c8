"""From the evidence of any number of sensors to an activity and its certainty."""

from collections.abc import Iterable, Sequence
from functools import reduce

import numpy as np

from tui_actrec.engine.recipes.standard.evidence import Evidence
from tui_actrec.engine.recipes.standard.frames import MINUTE_S
from tui_actrec.engine.recipes.standard.judges import familiarity
from tui_actrec.engine.recipes.standard.smoothing import posteriors
from tui_actrec.values.activities import STEPPING
from tui_actrec.values.arrays import Floats, Ints
from tui_actrec.values.timeline import NO_ANSWER

DOUBT = 0.005  # added to every probability, so that no second and no sensor can rule an activity out
# Windows overlap, and a posture held for twenty seconds is not twenty observations.
MOVING_WEIGHT, REST_WEIGHT, REST_S = 0.7, 3.0, 20
GUESSED_WEIGHT, GUESSED_CERTAINTY = 0.3, 0.7
# The chance of a new activity in a second: nobody changes posture without moving.
SWITCH_STILL, SWITCH_MOVING, SWITCH_TURNING = 1e-4, 0.01, 0.1
# People get from lying to walking by way of sitting and standing.
_STAGES = {"lying": 0, "sitting": 1, "standing": 2} | dict.fromkeys(STEPPING, 3)
SKIPPED_STAGE = 0.03
NEARBY_S = 4
LOCAL_SHARE = 0.6


def transitions_between(activities: Sequence[str]) -> Floats:
    stages = np.array([_STAGES.get(name, np.nan) for name in activities])
    matrix = SKIPPED_STAGE ** np.fmax(np.abs(stages[:, None] - stages) - 1, 0) / len(activities)
    result: Floats = (matrix + np.diag(1 - matrix.sum(axis=1))).astype(np.float32)
    return result


def decide(evidence: Sequence[Evidence], transitions: Floats) -> tuple[Ints, Floats]:
    """For all but the first and the last minute."""
    speakers = _total(each.present.astype(np.float32) for each in evidence)
    logs = [_log_probabilities(each) for each in evidence]
    likelihoods = _normalised(_total(log * _weight(each) for log, each in zip(logs, evidence, strict=True)))
    switches = np.exp(_total(_log_switch(each) for each in evidence) / np.maximum(speakers, 1))
    smooth = posteriors(likelihoods, np.where(speakers > 0, switches, SWITCH_TURNING), transitions)
    inner, count = slice(MINUTE_S, -MINUTE_S), smooth.shape[1]
    for activity, row in enumerate(smooth):
        if not all(each.known[activity] for each in evidence):
            row *= np.any([each.present[inner] & each.known[activity] for each in evidence], axis=0)
    best, posterior = _largest(smooth)

    # Smoothing makes a weak but lasting preference look certain, so the networks' own opinion has a share.
    heard = (speakers > 0).astype(np.float32)
    nearby = np.maximum(_nearby(heard), 1)
    opinion = _nearby(_normalised(_total(logs)) * heard)[best, np.arange(count)] / nearby
    strangeness = _nearby(_total(each.strangeness for each in evidence) / np.maximum(speakers, 1)) / nearby
    certainty = (LOCAL_SHARE * opinion + (1 - LOCAL_SHARE) * posterior) * familiarity(strangeness)
    certainty[~np.any([each.present & ~each.guessed for each in evidence], axis=0)[inner]] *= GUESSED_CERTAINTY
    best[speakers[inner] == 0] = NO_ANSWER
    return best, np.minimum(certainty, 1) * heard[inner]


def _log_probabilities(evidence: Evidence) -> Floats:
    logs: Floats = np.log(evidence.probabilities + DOUBT)
    if not evidence.known.all():  # about these, the sensor has no opinion
        logs[~evidence.known] = logs.max(axis=0) - 1
    logs *= np.where(evidence.guessed, np.float32(GUESSED_WEIGHT), evidence.present)
    return logs


def _weight(evidence: Evidence) -> Floats:
    weight: Floats = REST_WEIGHT / evidence.rest_s.clip(1, REST_S).astype(np.float32)
    return np.minimum(weight, MOVING_WEIGHT, out=weight)


def _log_switch(evidence: Evidence) -> Floats:
    still, moving, turning = np.log([SWITCH_STILL, SWITCH_MOVING, SWITCH_TURNING], dtype=np.float32)
    logs: Floats = np.where(evidence.turning, turning, np.where(evidence.rest_s > 0, still, moving))
    return logs * evidence.present


def _total(terms: Iterable[Floats]) -> Floats:
    return reduce(np.add, terms)


def _normalised(logs: Floats) -> Floats:
    values: Floats = np.exp(logs - logs.max(axis=0))
    values /= values.sum(axis=0)
    return values


def _largest(rows: Floats) -> tuple[Ints, Floats]:
    """Like argmax and max over the first axis, which numpy is slow at."""
    largest, best = rows.max(axis=0), np.zeros(rows.shape[1], np.int16)
    for index in range(1, len(rows)):
        best[rows[index] == largest] = index
    return best, largest


def _nearby(values: Floats) -> Floats:
    """The sum over the seconds around each, without the first and the last minute."""
    length = values.shape[-1] - 2 * MINUTE_S
    total = np.zeros((*values.shape[:-1], length), np.float32)
    for first in range(MINUTE_S - NEARBY_S, MINUTE_S + NEARBY_S + 1):
        total += values[..., first : first + length]
    return total
