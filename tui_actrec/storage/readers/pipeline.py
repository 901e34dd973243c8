"""The way from a format's samples to clean ones and their facts."""

import math
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime

import numpy as np

from tui_actrec.basics.i18n import _
from tui_actrec.basics.times import face_seconds
from tui_actrec.storage.readers import limits
from tui_actrec.storage.readers.ordering import Orderer
from tui_actrec.storage.readers.quality import Survey
from tui_actrec.storage.readers.source import Findings, Source
from tui_actrec.values.files import OPTION_CHOICES, FileFacts, ReadOptions
from tui_actrec.values.recording import Recording

Reader = Callable[[Source, ReadOptions, Findings], Iterator[Recording]]


def run(
    source: Source, name: str, read: Reader, options: ReadOptions, sink: Callable[[Recording], None], most: int | None
) -> FileFacts:
    """Stops soon after `most` samples, if that is given."""
    _check(source, options)
    start = _stated_start(source, options)
    findings = Findings()
    survey = Survey(source, findings)
    shift = None
    with np.errstate(over="ignore", invalid="ignore"):
        pieces = _possible(read(source, options, findings), findings, most)
        for piece in Orderer(source, findings, options.clock_jump).ordered(pieces):
            if start is not None:
                if shift is None:
                    shift = survey.shift = face_seconds(start) - float(piece.times[0])
                piece = Recording(piece.times + shift, piece.accel, piece.gyro)
                piece = piece.take(np.diff(piece.times, prepend=-np.inf) > 0)  # large times are coarser than small ones
            survey.add(piece)
            sink(piece)
    if start is not None:
        offset = start.utcoffset()
        findings.utc_offset_s = None if offset is None else int(offset.total_seconds())
        findings.clock_unset = False
        findings.note("start_stated")
    return survey.facts(name)


def _check(source: Source, options: ReadOptions) -> None:
    wrong = [field for field, choices in OPTION_CHOICES.items() if getattr(options, field) not in (None, *choices)]
    for field, (low, high) in (("rate_hz", limits.RATE_HZ), ("counts_per_g", (1e-6, 1e12))):
        if getattr(options, field) is not None and not low <= getattr(options, field) <= high:
            wrong.append(field)
    if wrong:
        option = "--" + wrong[0].removesuffix("_hz").replace("_", "-")
        message = _("{value} is not a possible value for {option}.")
        raise source.question(message.format(value=getattr(options, wrong[0]), option=option), wrong[0])


def _stated_start(source: Source, options: ReadOptions) -> datetime | None:
    if options.start is None:
        return None
    try:
        start = datetime.fromisoformat(options.start.strip())
        if limits.YEARS[0] <= start.year < limits.YEARS[1]:
            return start
    except ValueError:
        pass
    message = _("The start '{text}' is not understood. Write it like 2025-03-31T14:30:00.")
    raise source.question(message.format(text=options.start), "start")


def _possible(pieces: Iterable[Recording], findings: Findings, most: int | None) -> Iterator[Recording]:
    """Without the samples that no logger can have measured."""
    count = 0
    first, last = limits.FACE_TIMES
    turning = np.zeros((1, 3), np.float32)
    for piece in filter(len, pieces):
        times, accel, gyro = piece.times, piece.accel, piece.gyro
        if gyro is not None:
            if not np.abs(gyro).max() <= limits.ROTATION_DPS:
                # The acceleration of such a row is sound; the gyroscope keeps its last reading.
                known = (np.abs(gyro) <= limits.ROTATION_DPS).all(axis=1)
                findings.count("gyro_missing", np.count_nonzero(~known))
                gyro = np.concatenate((turning, gyro))[np.maximum.accumulate(known * np.arange(1, len(gyro) + 1))]
                piece = Recording(times, accel, gyro)
            turning = gyro[-1:]
        if not (
            first <= times.min() and times.max() < last and max(accel.max(), -accel.min()) <= limits.ACCELERATION_G
        ):
            possible = (times >= first) & (times < last) & (np.abs(accel) <= limits.ACCELERATION_G).all(axis=1)
            findings.count("impossible_rows", np.count_nonzero(~possible))
            piece = piece.take(possible)
        yield piece
        count += len(piece)
        if count >= (most or math.inf):
            return
