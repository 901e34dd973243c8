"""What each five seconds say about a pair of sensors: above zero that they are swapped, below it that they are not."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from tui_actrec.engine.signal.masks import runs
from tui_actrec.engine.signal.resample import read_evenly
from tui_actrec.values.arrays import Floats, Ints, Mask, Times
from tui_actrec.values.intervals import Interval, blocks
from tui_actrec.values.recording import Seconds
from tui_actrec.values.sensor import Sensor

WINDOW_S = 5
_BLOCK_S = 6 * 3600
_STILL_G = 0.04  # the trunk of somebody with a walking frame moves twice as much
_LEG_SWING_G = 0.15  # ... and the leg more than this, unlike a body that a road shakes
_ARM_SWING_G = 0.12  # more than a thigh shakes in a wheelchair that the arms drive
_RUNNING_G = 0.6  # in running, the trunk and the arm bounce as hard as the leg
_MOST_UNEQUAL = 6  # beyond this ratio, only one of the two is on a walking body
_STEADY = 0.95  # the length of the mean direction of gravity
_SLOW_RATE_HZ = 10
_SLOW_SIGMA_S = 0.1
_UPRIGHT, _LEVEL, _SAME_MOUNTING = np.cos(np.radians([35, 55, 30]))
_REST_EVERY_S = 20
_MOST_PER_REST = 4  # so that one long kneel or stoop cannot decide

_SEGMENTS = {
    **dict.fromkeys(("hip", "waist", "chest", "back"), "trunk"),
    **dict.fromkeys(("tibia", "ankle"), "shank"),
    **dict.fromkeys(("leg", "knee", "foot"), "leg"),
    **dict.fromkeys(("arm", "wrist"), "arm"),
    "thigh": "thigh",
}


@dataclass(frozen=True)
class Cues:
    """How the two segments of a pair differ."""

    by_swing: bool = False  # the second swings flatter in walking; else it moves more
    least_g: float = _STILL_G  # of the calmer of the two, in walking
    level_in_sitting: int | None = None  # which of the two is


_CUES = {
    ("trunk", "thigh"): Cues(level_in_sitting=1),
    ("thigh", "shank"): Cues(by_swing=True, level_in_sitting=0),
    **{("trunk", leg): Cues() for leg in ("shank", "leg")},
    **{("arm", leg): Cues(least_g=_ARM_SWING_G) for leg in ("thigh", "shank", "leg")},
}


def cues_for(first: str, second: str) -> Cues | None:
    """None if nothing tells these positions apart, or if they are known the other way round."""
    return _CUES.get((_SEGMENTS.get(first, ""), _SEGMENTS.get(second, "")))


@dataclass(frozen=True, eq=False)
class Evidence:
    """In time order. A window of clear walking scores 1 or -1."""

    starts: Times
    scores: Floats
    lengths_s: Ints


@dataclass(frozen=True, eq=False)
class _Windows:
    starts: Times
    gravity: Floats  # (sensor, n, 3), of length 1

    @staticmethod
    def joined(parts: Sequence["_Windows"]) -> "_Windows":
        starts, gravity = [each.starts for each in parts], [each.gravity for each in parts]
        return _Windows(np.concatenate(starts), np.concatenate(gravity, axis=1))


def gather(pair: Sequence[Sensor], cues: Cues, periods: Sequence[Interval], check: Callable[[], None]) -> Evidence:
    """Both sensors are worn throughout each of the periods, of which there is at least one."""
    walks, rests, scores = [], [], []
    for start, end in blocks(periods, _BLOCK_S):
        check()
        start, end = start - start % WINDOW_S, end + -end % WINDOW_S
        rows = np.stack([each.seconds(start, end).rows for each in pair]).reshape(2, -1, WINDOW_S, Seconds.COLUMNS)
        x, y, z = (rows[..., Seconds.SD.start + axis] for axis in range(3))
        movement = np.sqrt(x * x + y * y + z * z)
        starts = np.arange(start, end, WINDOW_S, dtype=np.float64)
        walking = _walking(rows, movement, cues)
        walks.append(_Windows(starts[walking], _unit(rows[:, walking, :, :3].mean(axis=2))))
        scores.append(_swing(pair, starts, walking) if cues.by_swing else _liveliness(rows[:, walking]))
        resting = np.flatnonzero(starts % _REST_EVERY_S == 0)
        resting = resting[(movement[:, resting] < _STILL_G).all(axis=(0, 2))]
        rests.append(_Windows(starts[resting], _unit(rows[:, resting, 0, :3])))
    walked, rested = _Windows.joined(walks), _Windows.joined(rests)
    scores.append(_sitting(walked, rested, periods, cues))
    starts, score = np.r_[walked.starts, rested.starts], np.concatenate(scores)
    lengths = np.repeat([WINDOW_S, _REST_EVERY_S], [len(walked.starts), len(rested.starts)])
    order = np.argsort(starts)
    order = order[score[order] != 0]
    return Evidence(starts[order], score[order], lengths[order])


def _unit(vectors: Floats) -> Floats:
    unit: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-6)
    return unit


def _walking(rows: Floats, movement: Floats, cues: Cues) -> Mask:
    """Both move in every second, and neither changes its posture."""
    walking: Mask = movement.min(axis=(0, 2)) > cues.least_g
    calmer, livelier = np.sort(movement[:, walking].mean(axis=2), axis=0)
    steady = np.linalg.norm(_unit(rows[:, walking, :, :3]).mean(axis=2), axis=-1).min(axis=0) > _STEADY
    in_range = (livelier > _LEG_SWING_G) & (livelier < _MOST_UNEQUAL * calmer)
    walking[walking] = steady & in_range & (cues.by_swing | (calmer < _RUNNING_G))
    return walking


def _score(doublings: Floats, nothing: float, clear: float) -> Floats:
    score: Floats = np.sign(doublings) * np.clip((np.abs(doublings) - nothing) / (clear - nothing), 0, 1)
    return np.nan_to_num(score)


def _liveliness(rows: Floats) -> Floats:
    """A walking leg moves about twice as much as trunk or arm, both along gravity and across it.

    A window says nothing if the two directions disagree, as in rowing, or if the livelier sensor bounces far
    more than it swings, as a running trunk does.
    """
    variance = np.square(rows[..., Seconds.SD]).mean(axis=2)
    along = variance[..., 3]
    both = np.maximum([along, variance[..., :3].sum(axis=-1) - along], 1e-6)
    doublings = np.log2(both[:, 0] / both[:, 1]) / 2
    along, across = np.where(doublings[0] > 0, both[:, 0], both[:, 1])
    is_telling = (doublings.prod(axis=0) > 0) & (across > along / 2)
    return np.where(is_telling, _score(doublings.mean(axis=0), 0.3, 0.8), 0)


def _swing(pair: Sequence[Sensor], starts: Times, walking: Mask) -> Floats:
    """Thigh and shank move equally hard. But at the pace of the stride the shank goes more to and fro, and less up."""
    count = WINDOW_S * _SLOW_RATE_HZ
    lag = np.subtract.outer(np.arange(count), np.arange(count)) / (_SLOW_SIGMA_S * _SLOW_RATE_HZ)
    smoothing = np.exp(-np.square(lag) / 2)
    smoothing /= smoothing.sum(axis=0)
    parts = [np.empty((2, 3, 0), np.float32)]
    for first, last in zip(*runs(walking), strict=True):
        start, end = int(starts[first]), int(starts[last - 1]) + WINDOW_S
        parts.append(np.stack([read_evenly(sensor, _SLOW_RATE_HZ, start, end) for sensor in pair]))
    slow = np.concatenate(parts, axis=2).reshape(2, 3, -1, count) @ smoothing
    up = _unit(slow.mean(axis=3).swapaxes(1, 2))
    along = np.maximum(np.einsum("sawt,swa->swt", slow, up).var(axis=2), 1e-6)
    across = np.maximum(slow.var(axis=3).sum(axis=1) - along, 1e-6)
    flatness = np.log2(across / np.sqrt(along)) / 2
    return _score(flatness[0] - flatness[1], 0.2, 0.7)


def _sitting(walks: _Windows, rests: _Windows, periods: Sequence[Interval], cues: Cues) -> Floats:
    """In sitting the thigh alone is level. Upright is as in the walks around the rest, if those agree."""
    if cues.level_in_sitting is None or not len(walks.starts):
        return np.zeros(len(rests.starts))
    following = np.searchsorted(walks.starts, rests.starts)
    around = np.clip([following - 1, following], 0, len(walks.starts) - 1)
    edges = [start for start, _end in periods]
    same_period = np.searchsorted(edges, walks.starts[around] + 1) == np.searchsorted(edges, rests.starts + 1)
    before, after = (walks.gravity[:, each] for each in np.where(same_period, around, around[::-1]))
    known = same_period.any(axis=0) & ((before * after).sum(axis=-1) > _SAME_MOUNTING).all(axis=0)
    upness = (_unit(before + after) * rests.gravity).sum(axis=-1)
    thigh, other = upness[cues.level_in_sitting], upness[1 - cues.level_in_sitting]
    swapped, right = (known & (a > _UPRIGHT) & (b < _LEVEL) for a, b in ((thigh, other), (other, thigh)))
    sitting = np.bincount(following, swapped | right)[following]
    scores: Floats = (swapped * 1.0 - right) * np.minimum(0.5, _MOST_PER_REST / np.maximum(sitting, 1))
    return scores
