"""Putting samples in strictly rising time, without mixing up two passes over the same time."""

from collections import deque
from collections.abc import Iterable, Iterator

import numpy as np

from tui_actrec.basics.i18n import _, stamp
from tui_actrec.basics.times import iso_face, moment
from tui_actrec.storage.readers import limits
from tui_actrec.storage.readers.source import Findings, Source
from tui_actrec.storage.readers.text.timestamps import DAY_S
from tui_actrec.values.arrays import Ints, Mask, Times
from tui_actrec.values.files import MAX_STEP_S
from tui_actrec.values.recording import Recording

HELD_ROWS = 250_000  # a row may come this much too late and still find its place
_JUMP_S = 2.0  # going back less than this is disorder, not a change of the clock
_JUMP_ROWS = 10
_HOUR_S = 3600
_SUNDAY, _CHANGE_MONTHS = 6, (3, 4, 9, 10, 11)


class Orderer:
    def __init__(self, source: Source, findings: Findings, on_jump: str | None) -> None:
        self._source = source
        self._findings = findings
        self._on_jump = on_jump
        self._shift = 0.0
        self._skip_until = -np.inf
        self._released = -np.inf
        self._last_read = np.nan

    def ordered(self, pieces: Iterable[Recording]) -> Iterator[Recording]:
        held: deque[Recording] = deque()
        rows, is_sorted, latest = 0, True, -np.inf
        for piece in filter(len, map(self._on_one_clock, pieces)):
            rises = piece.times[0] > latest and bool((piece.times[1:] > piece.times[:-1]).all())
            held.append(piece)
            rows, is_sorted, latest = rows + len(piece), is_sorted and rises, piece.times[-1]
            # Waiting for a piece in good order shows how a jump goes on.
            if not is_sorted and rows > (2 if rises else 3) * HELD_ROWS:
                whole = self._settled(Recording.joined(held))
                held = deque(filter(len, (whole.take(slice(-HELD_ROWS)), whole.take(slice(-HELD_ROWS, None)))))
                rows, is_sorted, latest = len(whole), True, whole.times[-1] if held else self._released
            while is_sorted and held and rows - len(held[0]) >= HELD_ROWS:
                rows -= len(held[0])
                self._released = held[0].times[-1]
                yield held.popleft()
        yield from filter(len, held if is_sorted else [self._settled(Recording.joined(held))])

    def _on_one_clock(self, piece: Recording) -> Recording:
        """Undo changes to and from summer time, and carry on what was decided about earlier jumps."""
        times = piece.times
        if self._findings.local_clock and len(piece):
            steps = np.diff(times, prepend=self._last_read)
            self._last_read = times[-1]
            shifts = np.zeros(len(times))
            for row in np.flatnonzero(np.abs(np.abs(steps) - _HOUR_S) <= MAX_STEP_S).tolist():
                if _is_summer_time_change(times[row] - steps[row]):
                    shifts[row] = -np.sign(steps[row]) * _HOUR_S
                    self._findings.note("summer_time", time=iso_face(times[row] - steps[row]))
            times = times + self._shift + np.cumsum(shifts)
            self._shift += shifts.sum()
        elif self._shift:
            times = times + self._shift
        piece = Recording(times, piece.accel, piece.gyro)
        if len(piece) and times[0] <= self._skip_until:
            self._findings.count("skipped_rows", np.count_nonzero(times <= self._skip_until))
            return piece.take(times > self._skip_until)
        return piece

    def _settled(self, whole: Recording) -> Recording:
        whole = self._without_jumps(whole)
        times = whole.times
        if (backward := np.count_nonzero(times[1:] < times[:-1])) > 0:
            order = np.argsort(times, kind="stable")
            strays = _strays(times, order)
            self._findings.count("stray_times", np.count_nonzero(strays))
            self._findings.count("unsorted", max(int(backward - np.count_nonzero(strays)), 0))
            whole = _rows(whole, order[~strays])
        late = whole.times <= self._released
        self._findings.count("stray_times", np.count_nonzero(late))
        return self._without_repeats(whole.take(~late))

    def _without_jumps(self, whole: Recording) -> Recording:
        times, kept = whole.times.copy(), np.ones(len(whole), bool)
        before = np.concatenate(([self._released], times[:-1]))
        turns = np.flatnonzero(times < before - _JUMP_S)
        lengths = np.diff(turns, append=len(times))
        if np.count_nonzero(lengths >= _JUMP_ROWS) > limits.CLOCK_JUMPS:
            raise self._source.refusal(
                _("The times go back again and again. Sort the rows by time, or give each sensor a file of its own.")
            )
        for first, length in zip(turns[lengths >= _JUMP_ROWS], lengths[lengths >= _JUMP_ROWS], strict=True):
            if not kept[first] or not self._is_jump(times, whole, first, first + length):
                continue
            last = times[first - 1] if first else self._released
            if self._on_jump not in ("continue", "skip"):
                message = _(
                    "The clock jumps back from {before} to {after}. Use --clock-jump continue if the recording went"
                    " on without a break, or --clock-jump skip to leave out the rows until the clock has caught up."
                )
                cause = message.format(before=stamp(iso_face(last)), after=stamp(iso_face(times[first])))
                raise self._source.question(cause, "clock_jump", "continue")
            self._findings.note("clock_jump", before=iso_face(last), after=iso_face(times[first]))
            if self._on_jump == "skip":
                kept[first:] &= times[first:] > last
                self._skip_until = last
            else:
                shift = last + _usual_step(times[first : first + length]) - times[first]
                times[first:] += shift
                self._shift += shift
        self._findings.count("skipped_rows", np.count_nonzero(~kept))
        return Recording(times, whole.accel, whole.gyro).take(kept)

    def _is_jump(self, times: Times, whole: Recording, first: int, end: int) -> bool:
        """Whether these rows are neither a part that was filed in the wrong place nor a copy of earlier ones."""
        run, earlier = times[first:end], times[:first]
        if (np.diff(run[:1000]) < 0).mean() > 0.2:
            return False  # shuffled rows
        if run[_JUMP_ROWS - 1] <= self._released or (first and run[_JUMP_ROWS - 1] < earlier.min() - 30 * DAY_S):
            return True
        rivals = np.flatnonzero((earlier >= run[0]) & (earlier <= run[-1]))
        places = np.searchsorted(run, earlier[rivals]).clip(max=len(run) - 1)
        overlapped = run[places] - run[(places - 1).clip(0)] <= MAX_STEP_S
        rivals, twins = rivals[overlapped], first + places[overlapped]
        if len(rivals) < _JUMP_ROWS:
            return False
        copies = (times[twins] == times[rivals]) & (whole.accel[twins] == whole.accel[rivals]).all(axis=1)
        return bool(copies.mean() < 0.9)

    def _without_repeats(self, whole: Recording) -> Recording:
        """Copies of a row go. Different samples with one time come from a coarse clock, and share its tick."""
        repeats = np.diff(whole.times, prepend=-np.inf) == 0
        if not repeats.any():
            return whole
        copies = repeats & (whole.accel == np.roll(whole.accel, 1, axis=0)).all(axis=1)
        if np.count_nonzero(repeats & ~copies) < 0.05 * len(whole) and repeats.mean() < 0.7:
            self._findings.count("repeated_rows", np.count_nonzero(copies))
            whole, repeats = whole.take(~copies), repeats[~copies]
        self._findings.count("shared_times", np.count_nonzero(repeats))
        firsts = np.flatnonzero(~repeats)
        sizes = np.diff(firsts, append=len(whole))
        ticks = np.minimum(np.diff(whole.times[firsts], append=np.inf), _usual_step(whole.times[firsts]))
        steps = ticks / sizes
        times = whole.times.copy()
        if len(firsts) > 2 and self._released == -np.inf and 1 < sizes[0] < sizes[1]:
            steps[0] = ticks[0] / sizes[1]  # the recording began within its first tick
            times[: sizes[0]] += ticks[0] - sizes[0] * steps[0]
        if len(firsts) > 2 and sizes[-1] < sizes[-2]:
            steps[-1] = ticks[-1] / sizes[-2]
        times += (np.arange(len(whole)) - np.repeat(firsts, sizes)) * np.repeat(steps, sizes)
        distinct = np.diff(times, prepend=-np.inf) > 0
        self._findings.count("repeated_rows", np.count_nonzero(~distinct))
        return Recording(times, whole.accel, whole.gyro).take(distinct)


def _is_summer_time_change(face_before: float) -> bool:
    """Clocks change at a full hour of a Sunday night in spring or autumn."""
    hour = round(face_before / _HOUR_S) * _HOUR_S
    when = moment(hour)
    is_night = when.weekday() == _SUNDAY and when.hour <= 4 and when.month in _CHANGE_MONTHS
    return is_night and 0 <= hour - face_before <= MAX_STEP_S


def _usual_step(times: Times) -> float:
    steps = np.diff(times)
    return float(np.median(steps[steps > 0])) if (steps > 0).any() else MAX_STEP_S


def _rows(whole: Recording, rows: Ints) -> Recording:
    return Recording(whole.times[rows], whole.accel[rows], None if whole.gyro is None else whole.gyro[rows])


def _strays(times: Times, order: Ints) -> Mask:
    """In sorted order: single rows far from their neighbours in the file, which fill no hole where they land."""
    steps = np.diff(times)
    far = np.abs(steps) > _JUMP_S
    spikes = np.zeros(len(times), bool)
    spikes[1:-1] = far[:-1] & far[1:] & (steps[:-1] * steps[1:] < 0)
    spikes[0], spikes[-1] = steps[0] < -_JUMP_S, steps[-1] < -_JUMP_S
    landed = np.diff(times[order], prepend=-np.inf, append=np.inf)
    alone = np.minimum(landed[:-1], landed[1:]) > _JUMP_S
    crowded = landed[:-1] + landed[1:] < 1.5 * _usual_step(times[order])
    is_shuffled = np.count_nonzero(spikes) > max(0.05 * len(times), 2)
    strays: Mask = spikes[order] & (alone | (crowded & (not is_shuffled)))
    return strays
