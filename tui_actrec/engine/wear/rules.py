"""Which still periods mean that a sensor was off the body. Stillness alone proves little: people sit and sleep."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from tui_actrec.engine.wear.survey import Still, Survey, survey
from tui_actrec.values.arrays import Floats, Ints
from tui_actrec.values.intervals import blocks, clipped, total, without
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.settings import WearSettings
from tui_actrec.values.wear import Episode, Reason

VERSION = 1  # raise it when the rules give other episodes

TRUNK = frozenset({"hip", "waist", "chest", "back"})
LEG = frozenset({"thigh", "tibia", "leg", "knee", "ankle", "foot"})

_STEP_RATES_HZ = (1.1, 4.0)
_STEP_CHECK_S = 12
_STEP_CHECKS = 12  # stretches of raw data that are read for one still period, at most
_OTHER_STILL_S, _OTHER_WALK_S = 20 * 60, 60  # a leg can swing under a resting trunk, so that takes more proof
_LAID_DOWN_S = 40 * 60
_CLOCK_SLACK_S = 300
_BUMP_S = 5
_MEMORY_S = 2 * 86400
_SAME_POSTURE_G = 0.35  # 20 degrees
_CERTAIN_STILLNESS = 3  # times the setting: from here on nothing speaks for the sensor being worn
_UPRIGHT_COSINE = math.cos(math.radians(40))


def find_episodes(
    sensors: Sequence[Sensor], settings: WearSettings, advance: Callable[[float], None] = lambda seconds: None
) -> list[Episode]:
    surveys = [survey(sensor, advance) for sensor in sensors]
    episodes = []
    for own in surveys:
        others = [other for other in surveys if other is not own and other.sensor.position in TRUNK | LEG]
        reached = -math.inf
        for index, still in enumerate(own.stills):
            if still.start >= reached and (verdict := _verdict(own, still, others, settings)):
                start, end = _across_bumps(own.stills, index)
                episodes.append(Episode(own.sensor.position, max(start, reached), end, *verdict))
                reached = end
    return sorted(episodes, key=lambda episode: (episode.start, episode.position))


def _verdict(own: Survey, still: Still, others: list[Survey], settings: WearSettings) -> tuple[Reason, str] | None:
    if still.length < min(settings.orthosis_off_s, settings.long_stillness_min * 60):
        return None
    for other in others:
        if _walked_away(own, still, other, settings):
            return "still_while_walking", other.sensor.position
    long_s = settings.long_stillness_min * 60
    if still.length >= _CERTAIN_STILLNESS * long_s:
        return "long_stillness", ""
    if still.length < min(long_s, _LAID_DOWN_S) or still.shows_life(own.sensor.rate_hz):
        return None
    usual = _is_usual_posture(own, still)
    if usual and still.length < long_s:
        return None
    sitters = [other for other in others if _is_up_and_moving(other, still)]
    if sitters and usual:
        return None  # somebody at a desk
    if still.length >= long_s:
        return "long_stillness", ""
    knows_postures = total(clipped(own.sensor.stretches, still.start - _MEMORY_S, still.start)) >= _MEMORY_S / 4
    return ("laid_down", sitters[0].sensor.position) if sitters and knows_postures else None


def _walked_away(own: Survey, still: Still, other: Survey, settings: WearSettings) -> bool:
    """The other sensor shows walking, which nothing on the body sits out."""
    position = own.sensor.position
    follows_trunk = other.sensor.position in TRUNK and (position in LEG or position == settings.orthosis_position)
    if not follows_trunk and still.length < _OTHER_STILL_S:
        return False
    walks = other.bounces_within(still.start, still.end)
    if len(walks):
        walks = walks[walks[:, 1] - walks[:, 0] >= settings.orthosis_off_s]
    if not len(walks) or (not follows_trunk and _length(walks) < _OTHER_WALK_S):
        return False
    if _clocks_explain(own, still, other, walks):
        return False
    pieces = [
        (first, min(first + _STEP_CHECK_S, end))
        for start, end in walks.tolist()
        for first in range(start, max(end - _STEP_CHECK_S, start) + 1, _STEP_CHECK_S)
    ]
    spread = pieces[:: math.ceil(len(pieces) / _STEP_CHECKS)]
    return any(_has_steps(other.sensor, start, end) for start, end in spread)


def _clocks_explain(own: Survey, still: Still, other: Survey, walks: Ints) -> bool:
    """If the clocks disagree, a walk that the still sensor seems to miss turns up in it a little earlier or later."""
    if ((walks[:, 1] > still.start + _CLOCK_SLACK_S) & (walks[:, 0] < still.end - _CLOCK_SLACK_S)).any():
        return False
    start, end = still.start - _CLOCK_SLACK_S, still.end + _CLOCK_SLACK_S
    unmatched = without(*([(first, last) for first, last in each.bounces_within(start, end)] for each in (own, other)))
    return total(unmatched) >= 0.6 * _length(walks)


def _length(intervals: Ints) -> int:
    return int((intervals[:, 1] - intervals[:, 0]).sum())


def _has_steps(sensor: Sensor, start: int, end: int) -> bool:
    """Walking repeats evenly at the rate of steps; reaching, rocking and fidgeting on a chair do not."""
    recording = sensor.read(start, end)
    if len(recording) < 2 * _STEP_RATES_HZ[1] * (end - start):  # too few samples to show steps
        return False
    rate_hz = max(sensor.rate_hz, 20)
    grid = np.arange(recording.times[0], recording.times[-1], 1 / rate_hz)
    magnitude = np.interp(grid, recording.times, recording.magnitude())
    power = np.abs(np.fft.rfft(magnitude - magnitude.mean(), 2 * len(grid))) ** 2
    frequencies = np.fft.rfftfreq(2 * len(grid), 1 / rate_hz)
    power[frequencies > 2 * _STEP_RATES_HZ[1]] = 0
    if sensor.position in TRUNK and power[frequencies < _STEP_RATES_HZ[0]].sum() > 0.4 * power.sum():
        return False
    repeats = np.fft.irfft(power)
    strides = repeats[round(2 * rate_hz / _STEP_RATES_HZ[1]) : round(2 * rate_hz / _STEP_RATES_HZ[0]) + 1]
    return bool(len(strides) and strides.max() > 0.4 * repeats[0])


def _is_usual_posture(own: Survey, still: Still) -> bool:
    """The sensor points as it did in recent walks, or in recent rests that were too short to be in doubt."""
    direction, upright = np.array([still.first]), own.upright_before(still.start + 1)
    if upright is not None and _cosines(direction, upright)[0] > _UPRIGHT_COSINE:
        return True
    rests = [rest for rest in own.stills_within(still.start - _MEMORY_S, still.start) if rest.length < _LAID_DOWN_S]
    return sum(rest.length for rest in rests if math.dist(rest.first, still.first) < _SAME_POSTURE_G) >= 30


def _is_up_and_moving(other: Survey, still: Still) -> bool:
    """The other sensor is worn by somebody who sits or stands nearly all the while."""
    for rest in other.stills_within(still.start, still.end):
        covers = min(rest.end, still.end) - max(rest.start, still.start) > 0.9 * still.length
        if covers and not rest.shows_life(other.sensor.rate_hz):
            return False
    upright = other.upright_before(still.end)
    if upright is None:
        return False
    means = (other.sensor.seconds(*block).mean[:, :3] for block in blocks([(still.start, still.end)], 6 * 3600))
    return sum(int((_cosines(mean, upright) > _UPRIGHT_COSINE).sum()) for mean in means) > 0.8 * still.length


def _cosines(directions: Floats, upright: Floats) -> Floats:
    cosines: Floats = directions @ upright / np.maximum(np.linalg.norm(directions, axis=1), 1e-6)
    return cosines


def _across_bumps(stills: list[Still], index: int) -> tuple[int, int]:
    """A knock against the table, after which the sensor lies as before, does not end an episode."""

    def joins(later: int) -> bool:
        before, after = stills[later - 1], stills[later]
        return after.start - before.end <= _BUMP_S and after.continues(before)

    first = last = index
    while first > 0 and joins(first):
        first -= 1
    while last + 1 < len(stills) and joins(last + 1):
        last += 1
    return stills[first].start, stills[last].end
