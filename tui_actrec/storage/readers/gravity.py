"""Telling the unit of acceleration from gravity."""

import math
from collections.abc import Iterable

import numpy as np

from tui_actrec.basics.i18n import _, number
from tui_actrec.storage.readers.source import Findings, Source
from tui_actrec.values.arrays import Floats
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.recording import Recording

PER_G = {"g": 1.0, "mg": 1000.0, "m/s2": 9.80665}
PER_DPS = {"deg/s": 1.0, "rad/s": math.pi / 180}
_LEVELS = {"g": (0.5, 2.6), "m/s2": (6.0, 22.0), "mg": (850.0, 1200.0)}  # hard movement lifts the mean
_USUAL_COUNTS = (*(2**power for power in range(4, 17)), 340, 1000, 5440, 6554, 13108)
_ENOUGH_ROWS, _MOST_PIECES = 3000, 2000
_WINDOW_ROWS = 100


def first_values(pieces: Iterable[Recording]) -> Floats:
    """Enough rows to judge by, other than rows of zeros."""
    found: list[Floats] = [np.empty((0, 3), np.float32)]
    for piece in pieces:
        found.append(piece.accel[piece.accel.any(axis=1)])
        if sum(map(len, found)) >= _ENOUGH_ROWS or len(found) > _MOST_PIECES:
            break
    return np.concatenate(found).astype(np.float64)


def gravity_level(values: Floats) -> float:
    """The length of the steady part of the signal, at rest if there is rest; 0 if there is no steady part."""
    size = min(_WINDOW_ROWS, len(values))
    windows = values[: len(values) // size * size].reshape(-1, size, 3)
    levels = np.linalg.norm(windows.mean(axis=1), axis=1)
    at_rest = windows.std(axis=1).max(axis=1) < 0.03 * levels
    if at_rest.any():
        return float(np.median(levels[at_rest]))
    level = float(np.median(levels))
    return level if level > 0.3 * np.median(np.linalg.norm(values, axis=1)) else 0.0


def proposed_counts(level: float) -> str:
    nearest = min(_USUAL_COUNTS, key=lambda counts: abs(counts - level))
    return str(nearest) if abs(nearest - level) < 0.08 * level else f"{level:.4g}" if level < 100 else f"{level:.0f}"


def scale_of(source: Source, values: Floats, options: ReadOptions, named: str | None, findings: Findings) -> float:
    """How much of the file's unit makes 1 g. `named` is the unit in the header; gravity must bear it out."""
    if options.counts_per_g:
        findings.note("counts", per_g=options.counts_per_g)
        return options.counts_per_g
    stated = options.unit or named
    if not len(values):
        return PER_G[stated or "g"]
    level = gravity_level(values)
    is_whole = bool((values == np.rint(values)).all())
    if stated and 0.5 <= level / PER_G[stated] <= 2.6:
        findings.note("unit", unit=stated)
        return PER_G[stated]
    if level < 0.5:
        message = _(
            "The acceleration shows no gravity, so posture cannot be told. Record or export it with g. If gravity is"
            " there after all, give the value of 1 g with --counts-per-g."
        )
        raise source.question(message, "counts_per_g")
    unit = next((unit for unit, (low, high) in _LEVELS.items() if low <= level <= high), None)
    if unit and stated:
        message = _("Gravity reads {level} here, which does not fit the unit {stated}. If it is {unit}, use {option}.")
        cause = message.format(level=number(level, 2), stated=stated, unit=unit, option=f"--unit {unit}")
        raise source.question(cause, "unit", unit)
    if unit is None or (unit == "m/s2" and is_whole):
        message = _("Gravity reads {level} here, so these are raw counts. If 1 g is {counts}, use {option}.")
        counts = proposed_counts(level)
        cause = message.format(level=number(level, 1), counts=counts, option=f"--counts-per-g {counts}")
        raise source.question(cause, "counts_per_g", counts)
    findings.note("unit_from_gravity", unit=unit)
    if unit == "mg" and is_whole:
        findings.note("mg_or_counts")
    return PER_G[unit]
