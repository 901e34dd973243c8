"""Steps in a single file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _, number
from tui_actrec.basics.progress import Progress
from tui_actrec.engine.gait.steps import LEAST_RATE_HZ, SITES, step_times
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.positions import position_id, position_name
from tui_actrec.workflows.signals.reading import file_sensor

_LONGEST_STEP_S = 2.0  # a longer time between two steps is a pause


@dataclass(frozen=True)
class StepCount:
    position: str
    steps: int  # of both legs
    strides: int  # of one
    stepping_s: float
    cadence_per_min: float | None


def count_steps(path: Path, position: str, options: ReadOptions, progress: Progress) -> StepCount:
    position = position_id(position)
    if position not in SITES:
        message = _("Steps cannot be counted at '{position}'. Choose one of: {known}.")
        raise ActrecError(message.format(position=position_name(position), known=", ".join(map(position_name, SITES))))
    sensor, facts = file_sensor(path, position, options, progress)
    if facts.rate_hz < LEAST_RATE_HZ:
        message = _("{path} was recorded at {rate} Hz. Counting steps needs 10 Hz or more.")
        raise ActrecError(message.format(path=path, rate=number(facts.rate_hz, 1)))
    times = step_times(sensor, sensor.stretches)
    lengths = np.diff(times)
    lengths = lengths[lengths <= _LONGEST_STEP_S]
    if not len(lengths):
        return StepCount(position, len(times), len(times) // 2, 0.0, None)
    mean_s = float(lengths.mean())
    return StepCount(position, len(times), len(times) // 2, round(len(times) * mean_s, 1), round(60 / mean_s, 1))
