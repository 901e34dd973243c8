"""From the evidence of any number of sensors to an activity and its certainty."""

from collections.abc import Iterable, Sequence
from functools import reduce

import numpy as np

from tui_actrec.engine.recipes.standard.evidence import Evidence
from tui_actrec.engine.recipes.standard.frames import MINUTE_S
from tui_actrec.engine.recipes.standard.judges import familiarity
from tui_actrec.engine.recipes.standard.smoothing import posteriors
from tui_actrec.values.activities import STEPPING
from tui_actrec.values.arrays import Floats, Ints, Mask
from tui_actrec.values.timeline import NO_ANSWER

_DOUBT = 0.005  # added to every probability, so that no second and no sensor can rule an activity out
_REST_WEIGHT, _REST_S = 3.0, 20  # a posture held for twenty seconds counts as three seconds of movement
_GUESSED_WEIGHT, _GUESSED_CERTAINTY = 0.3, 0.7
# The chance that the activity is drawn afresh in a second: nobody changes posture without moving.
_LOG_SWITCH_STILL, _LOG_SWITCH_MOVING = np.log([1e-4, 0.01], dtype=np.float32)
_SWITCH_TURNING = np.float32(0.2)  # and in a gap
# People get from lying to walking by way of sitting and standing.
_STAGES = {"lying": 0, "sitting": 1, "standing": 2} | dict.fromkeys(STEPPING, 3)
_SKIPPED_STAGE = 0.02
_OPINION_REACH_S, _STRANGENESS_REACH_S = 4, 10
_OPINION_SHARE = 0.5


def transitions_between(activities: Sequence[str]) -> Floats:
    stages = np.array([_STAGES.get(name, np.nan) for name in activities])
    matrix = _SKIPPED_STAGE ** np.fmax(np.abs(stages[:, None] - stages) - 1, 0) / len(activities)
    result: Floats = (matrix + np.diag(1 - matrix.sum(axis=1))).astype(np.float32)
    return result


def decide(evidence: Sequence[Evidence], transitions: Floats) -> tuple[Ints, Floats]:
    """For all but the first and the last minute."""
    speakers = _total(each.present.astype(np.float32) for each in evidence)
    assured = np.asarray(np.any([each.present & ~each.guessed for each in evidence], axis=0))
    logs = [_log_probabilities(each, assured) for each in evidence]
    likelihoods = _normalised(_total(log * _weight(each) for log, each in zip(logs, evidence, strict=True)))
    switches = np.exp(_total(_log_switch(each) for each in evidence) / np.maximum(speakers, 1))
    smooth = posteriors(likelihoods, np.where(speakers > 0, switches, _SWITCH_TURNING), transitions)
    inner, count = slice(MINUTE_S, -MINUTE_S), smooth.shape[1]
    for activity, row in enumerate(smooth):
        if not all(each.known[activity] for each in evidence):
            row *= np.any([each.present[inner] & each.known[activity] for each in evidence], axis=0)
    best, posterior = _largest(smooth)

    # Smoothing makes a weak but lasting preference look certain, so the networks' own opinion has a share.
    heard = (speakers > 0).astype(np.float32)
    opinion = _nearby(_normalised(_total(logs)) * heard, _OPINION_REACH_S)[best, np.arange(count)]
    opinion /= np.maximum(_nearby(heard, _OPINION_REACH_S), 1)
    strangeness = _total(each.strangeness for each in evidence) / np.maximum(speakers, 1)
    # A moment of odd movement is forgiven, and casts no doubt on the rest beside it.
    moves = np.any([each.present & (each.rest_s == 0) for each in evidence], axis=0)[inner]
    lasting = _nearby(strangeness, _STRANGENESS_REACH_S) / np.maximum(_nearby(heard, _STRANGENESS_REACH_S), 1)
    strangeness = np.where(moves, lasting, strangeness[inner])
    certainty = (_OPINION_SHARE * opinion + (1 - _OPINION_SHARE) * posterior) * familiarity(strangeness)
    certainty[~assured[inner]] *= _GUESSED_CERTAINTY
    best[speakers[inner] == 0] = NO_ANSWER
    return best, np.minimum(certainty, 1) * heard[inner]


def _log_probabilities(evidence: Evidence, assured: Mask) -> Floats:
    """A sensor that guesses how it sits gives way where another knows."""
    logs: Floats = np.log(evidence.probabilities + _DOUBT)
    if not evidence.known.all():  # about these, the sensor has no opinion
        logs[~evidence.known] = logs.max(axis=0) - 1
    logs *= np.where(evidence.guessed & assured, np.float32(_GUESSED_WEIGHT), evidence.present)
    return logs


def _weight(evidence: Evidence) -> Floats:
    at_rest = np.minimum(_REST_WEIGHT / evidence.rest_s.clip(1, _REST_S).astype(np.float32), 0.7)
    # Sitting down or turning over is none of the activities, and what a network makes of it means little.
    weight: Floats = np.where(evidence.rest_s > 0, at_rest, np.clip(1.4 - 1.2 * evidence.strangeness, 0.1, 0.9))
    return weight


def _log_switch(evidence: Evidence) -> Floats:
    steady = np.where(evidence.rest_s > 0, _LOG_SWITCH_STILL, _LOG_SWITCH_MOVING)
    logs: Floats = np.where(evidence.turning, np.log(_SWITCH_TURNING), steady) * evidence.present
    return logs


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


def _nearby(values: Floats, reach_s: int) -> Floats:
    """The sum over the seconds around each, without the first and the last minute."""
    length = values.shape[-1] - 2 * MINUTE_S
    total = np.zeros((*values.shape[:-1], length), np.float32)
    for first in range(MINUTE_S - reach_s, MINUTE_S + reach_s + 1):
        total += values[..., first : first + length]
    return total
