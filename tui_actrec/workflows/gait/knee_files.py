"""Knee flexion from two files, outside a study."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _, number, percent
from tui_actrec.basics.progress import Progress
from tui_actrec.basics.times import duration, iso_face, offset_text
from tui_actrec.engine.gait.axes import unit
from tui_actrec.engine.gait.flexion import BLOCK_S, LEAST_RATE_HZ, clocks_disagree, flexion, hinge_from
from tui_actrec.engine.gait.hinge import POSSIBLE_DEG, Hinge
from tui_actrec.engine.gait.mounting import Pair
from tui_actrec.engine.signal.array_sensor import ArraySensor
from tui_actrec.storage.files.output import output_file
from tui_actrec.values.arrays import Floats, Times
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.intervals import Interval, blocks, merged, total
from tui_actrec.workflows.signals.reading import file_sensor

_SHORTEST_STANDING_S = 0.5
_STANDING_SD_G = 0.08
_LIVELY_BLOCK_S, _LIVELY_BLOCKS = 60, 10
_SUSPICIOUS_SHARE = 0.02
_UNNOTICED_S = 2.0


@dataclass(frozen=True)
class KneeRange:
    samples: int
    least_deg: float
    greatest_deg: float


def write_flexion(
    thigh: Path, tibia: Path, standing: Interval, out: Path, options: ReadOptions, progress: Progress
) -> KneeRange:
    """Write time,flexion_deg by the thigh's clock. `standing` is in seconds from when both sensors record."""
    pair, offset_s = _read_pair(thigh, tibia, options, progress)
    rate_hz = 100 if min(sensor.rate_hz for sensor in pair) > 75 else 50
    lively = _liveliest(pair)
    hinge = hinge_from(pair, rate_hz, lively, _upright(pair, standing))
    if hinge is None:
        raise ActrecError(
            _(
                "The leg hardly turns, so the knee's axis cannot be found. Record some steps or knee bends. If there "
                "are some, check --gyro-unit."
            )
        )
    if clocks_disagree(pair, lively):
        progress.warn(
            _(
                "The two clocks seem to disagree, which spoils the angle. Import both files into a study, "
                "and use: actrec sync"
            )
        )
    row = "%s" + offset_text(offset_s) + ",%.2f\n"
    samples, impossible, least, greatest = 0, 0, math.inf, -math.inf
    with output_file(out, [thigh, tibia]) as file:
        file.write(b"time,flexion_deg\n")
        for times, degrees in _known_flexion(pair, hinge, rate_hz, progress):
            stamps = np.datetime_as_string(np.rint(times * 1000).astype(np.int64).view("datetime64[ms]"))
            file.write("".join(map(row.__mod__, zip(stamps.tolist(), degrees.tolist(), strict=True))).encode())
            samples += len(degrees)
            impossible += int(np.count_nonzero(degrees != degrees.clip(*POSSIBLE_DEG)))
            least, greatest = degrees.min(initial=least), degrees.max(initial=greatest)
    if (unknown_s := total(pair.together()) - samples / rate_hz) > _UNNOTICED_S:
        message = _("No angle for {time}: the leg lay on its side, or the pieces between gaps were too short.")
        progress.warn(message.format(time=duration(round(unknown_s))))
    if impossible > _SUSPICIOUS_SHARE * samples:
        message = _(
            "{share} of the angles are impossible for a knee. Check that the clocks agree, that both sensors were on "
            "the same leg, and that the person stood at --standing."
        )
        progress.warn(message.format(share=percent(impossible / samples)))
    return KneeRange(samples, float(least), float(greatest))


def _read_pair(thigh: Path, tibia: Path, options: ReadOptions, progress: Progress) -> tuple[Pair, int | None]:
    if thigh.resolve() == tibia.resolve():
        raise ActrecError(_("--thigh and --tibia name the same file. The knee angle needs a sensor on each."))
    upper, upper_facts = file_sensor(thigh, "thigh", options, progress)
    lower, lower_facts = file_sensor(tibia, "tibia", options, progress)
    if lacking := [str(path) for path, sensor in ((thigh, upper), (tibia, lower)) if not sensor.has_gyro]:
        message = _(
            "There is no gyroscope in: {paths}. The knee angle needs acceleration and angular velocity (such as the "
            "columns gx, gy, gz) from both thigh and tibia."
        )
        raise ActrecError(message.format(paths=", ".join(lacking)))
    if min(upper_facts.rate_hz, lower_facts.rate_hz) < LEAST_RATE_HZ:
        raise ActrecError(_("The knee angle needs recordings at 20 Hz or more."))
    if upper_facts.utc_offset_s is not None and lower_facts.utc_offset_s is not None:
        times = lower.recording.times + (upper_facts.utc_offset_s - lower_facts.utc_offset_s)
        lower = ArraySensor("tibia", replace(lower.recording, times=times))
    pair = Pair(upper, lower)
    if not pair.together():
        message = _("The files share no time: the thigh's begins at {thigh}, the tibia's at {tibia}. Check the clocks.")
        raise ActrecError(message.format(thigh=iso_face(upper_facts.start), tibia=iso_face(lower_facts.start)))
    return pair, upper_facts.utc_offset_s


def _upright(pair: Pair, standing: Interval) -> Floats:
    together = pair.together()
    start, end = (together[0][0] + seconds for seconds in standing)
    if total(pair.together(start, end)) < _SHORTEST_STANDING_S or not all(len(s.read(start, end)) for s in pair):
        message = _("--standing must cover half a second or more of the {length} s that both sensors recorded.")
        raise ActrecError(message.format(length=number(together[-1][1] - together[0][0], 1)))
    parts = [sensor.read(start, end).accel for sensor in pair]
    if max(part.std(axis=0).max() for part in parts) > _STANDING_SD_G:
        raise ActrecError(_("The leg moves during --standing. Choose a time when the person stood still and straight."))
    return np.array([unit(part.mean(axis=0, dtype=float)) for part in parts])


def _liveliest(pair: Pair) -> list[tuple[int, int]]:
    def turning(block: tuple[int, int]) -> float:
        gyros = (sensor.read(*block).gyro for sensor in pair)
        return sum(float(np.nansum(np.abs(gyro))) for gyro in gyros if gyro is not None)

    together = pair.together()
    if total(together) <= _LIVELY_BLOCKS * _LIVELY_BLOCK_S:
        return [(math.floor(start), math.ceil(end)) for start, end in merged(together, bridge=_LIVELY_BLOCK_S)]
    return sorted(blocks(together, _LIVELY_BLOCK_S), key=turning)[-_LIVELY_BLOCKS:]


def _known_flexion(pair: Pair, hinge: Hinge, rate_hz: int, progress: Progress) -> Iterator[tuple[Times, Floats]]:
    # A stretch ends on its last sample, which may be the first of a new second.
    pieces = blocks(((start, end + 1) for start, end in pair.together()), BLOCK_S)
    for index, (start, end) in enumerate(pieces):
        progress.step(_("Working out the knee angle"), index, len(pieces))
        degrees = flexion(pair, hinge, rate_hz, start, end)
        known = np.flatnonzero(~np.isnan(degrees))
        yield start + known / rate_hz, degrees[known]
