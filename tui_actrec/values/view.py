"""Which part of the time axis a plot shows, and where its cursor is."""

import math
from dataclasses import dataclass, replace

_DAY = 86400
# Seconds per column, from single samples to the century between a set and an unset clock.
ZOOM_STEPS: tuple[float, ...] = (
    *(0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1200, 1800, 3600),
    *(7200, 10800, 21600, 43200),
    *(days * _DAY for days in (1, 2, 5, 15, 60, 240, 960, 3840)),
)
# With steps between those, so that some days fill the width.
_FITTING_STEPS = sorted({*ZOOM_STEPS, 900, 1500, 2400, 3000, 4500, 5400, 9000, 14400, 18000})
_ROUNDING = 1e-3  # of a column: instants near 2e9 are exact to less than a microsecond


@dataclass(frozen=True)
class View:
    """`start` stays a multiple of `step`, so that panning shifts the picture without changing its shape."""

    start: float = 0.0
    step: float = 1.0  # seconds per column
    cursor: float = 0.0
    columns: int = 70

    @property
    def length(self) -> float:
        return self.step * self.columns

    @property
    def end(self) -> float:
        return self.start + self.length

    def column_of(self, instant: float) -> int:
        """Outside the view, this is negative or at least `columns`."""
        return math.floor((instant - self.start) / self.step + _ROUNDING)

    def time_of(self, column: float) -> float:
        return round(self.start + column * self.step, 3)

    def showing(self, start: float, end: float) -> "View":
        """The closest zoom that holds the whole stretch, with the cursor at its start."""
        fitting = (step for step in _FITTING_STEPS if step * (self.columns - 1) >= end - start)
        view = replace(self, step=next(fitting, ZOOM_STEPS[-1]), cursor=start)
        taken = math.floor(end / view.step) - math.floor(start / view.step) + 1
        return view._placing(start, max(self.columns - taken, 0) // 2)

    def at(self, cursor: float) -> "View":
        """With the cursor there. The picture follows when the cursor nears its edge, and centres after a leap."""
        view, column = replace(self, cursor=cursor), self.column_of(cursor)
        margin = self.columns // 12
        if margin <= column < self.columns - margin:
            return view
        if not -self.columns // 4 <= column < self.columns * 5 // 4:
            return view.centred()
        # A stride at a time: over SSH, moving the cursor alone is far cheaper than moving the picture.
        return view._placing(cursor, self.columns // 3 if column < margin else self.columns * 2 // 3)

    def moved(self, columns: int) -> "View":
        return self.at(round(self.cursor + columns * self.step, 3))

    def panned(self, columns: int) -> "View":
        """Picture and cursor together."""
        cursor = round(self.cursor + columns * self.step, 3)
        return replace(self, cursor=cursor)._placing(cursor, self.column_of(self.cursor))

    def centred(self) -> "View":
        return self._placing(self.cursor, self.columns // 2)

    def zoomed(self, levels: int) -> "View":
        """Closer for positive levels. The cursor keeps its time and its column."""
        now = min(range(len(ZOOM_STEPS)), key=lambda index: abs(ZOOM_STEPS[index] - self.step))
        step = ZOOM_STEPS[min(max(now - levels, 0), len(ZOOM_STEPS) - 1)]
        return replace(self, step=step)._placing(self.cursor, self.column_of(self.cursor))

    def following(self, now: float) -> "View":
        """With `now` in the last column, for a signal that is still growing."""
        return replace(self, cursor=now)._placing(now, self.columns - 1)

    def resized(self, columns: int) -> "View":
        """About the same stretch of time, with the cursor at the same share of the width."""
        if (columns := max(columns, 1)) == self.columns:
            return self
        step = min(_FITTING_STEPS, key=lambda step: abs(math.log(step * columns / self.length)))
        share = (self.column_of(self.cursor) + 0.5) / self.columns
        view = replace(self, columns=columns, step=step)
        return view._placing(self.cursor, int(share * columns)) if 0 <= share < 1 else view.centred()

    def _placing(self, instant: float, column: int) -> "View":
        return replace(self, start=(math.floor(instant / self.step + _ROUNDING) - column) * self.step)
