"""A row under a trace that points at its proposed peaks, and at the one that was picked."""

from collections.abc import Sequence

from rich.style import Style

from tui_actrec.basics.i18n import _
from tui_actrec.values.view import View
from tui_actrec.widgets.plot.lanes import STRONG, Lane, Row, blank_row, columns_of


class PeakBand(Lane):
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
