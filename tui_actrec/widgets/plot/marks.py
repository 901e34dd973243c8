"""Rows that remark on a trace: the model's certainty, times off the body, peaks, and a caption."""

import math
from collections.abc import Callable, Sequence

from rich.style import Style

from tui_actrec.basics.i18n import _
from tui_actrec.values.activities import NOT_WORN, STATES
from tui_actrec.values.arrays import Floats
from tui_actrec.values.intervals import Interval, clipped
from tui_actrec.values.view import View
from tui_actrec.widgets.colours import WARNING
from tui_actrec.widgets.glyphs import glyph_mode
from tui_actrec.widgets.plain import activity_style
from tui_actrec.widgets.plot.bands import MarkBand
from tui_actrec.widgets.plot.lanes import FAINT, STRONG, Lane, Row, blank_row, columns_of

_SURE, _UNSURE = FAINT, Style(color=WARNING, bold=True)


class CertaintyStrip(Lane):
    """A bar in each column that reaches the threshold, and the tenths as a digit in each that does not."""

    def __init__(self, per_column: Callable[[View], Floats], threshold: float) -> None:
        self._per_column, self._threshold = per_column, threshold

    def draw(self, view: View, height: int) -> list[Row]:
        row, bars = blank_row(view, _("Certainty")), "_=#" if glyph_mode() == "ascii" else "▁▂▃▄▅▆▇"
        for column, value in enumerate(self._per_column(view).tolist()):
            if math.isnan(value):
                continue
            if value < self._threshold:
                row.put(column, (str(min(int(value * 10), 9)), _UNSURE))
            else:
                above = (value - self._threshold) / max(1 - self._threshold, 1e-9)
                row.put(column, (bars[min(int(above * len(bars)), len(bars) - 1)], _SURE))
        return [row]


class OffBodyBand(Lane):
    """It has a title only while it has something to show, since the title alone would read as a verdict."""

    def __init__(self, off_body: Sequence[Interval]) -> None:
        self._off_body = off_body

    def draw(self, view: View, height: int) -> list[Row]:
        visible, state = clipped(self._off_body, view.start, view.end), STATES[NOT_WORN]
        return MarkBand(_("off body") if visible else "", visible, state.key, activity_style(state)).draw(view, height)


class PeakBand(Lane):
    """Points at the proposed peaks, and at the one that was picked."""

    def __init__(self, key: str, peaks: Sequence[float], picked: float | None) -> None:
        self._key = key
        self._marks = [(peak, "^", STRONG) for peak in peaks]
        self._marks += [] if picked is None else [(picked, key, Style(reverse=True))]

    def draw(self, view: View, height: int) -> list[Row]:
        row = blank_row(view, _("peaks") + f" {self._key}")
        for instant, mark, style in self._marks:
            for column in columns_of(view, instant, instant):
                row.put(column, (mark, style))
        return [row]


class CaptionBand(Lane):
    """Names the lane below it, and shows whether that is the chosen one."""

    on_time_axis = False

    def __init__(self, name: str, text: str, is_chosen: bool) -> None:
        self._name, self._text, self._is_chosen = name, text, is_chosen

    def draw(self, view: View, height: int) -> list[Row]:
        row = blank_row(view, f"> {self._name}" if self._is_chosen else self._name)
        row.margin_style = STRONG if self._is_chosen else FAINT
        row.write(0, self._text, Style(reverse=True) if self._is_chosen else FAINT)
        return [row]
