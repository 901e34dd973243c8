"""The model's certainty as a lane of the signal plot."""

import math
from collections.abc import Callable

from rich.style import Style

from tui_actrec.basics.i18n import _
from tui_actrec.values.activities import PALETTE
from tui_actrec.values.arrays import Floats
from tui_actrec.values.view import View
from tui_actrec.widgets.glyphs import glyph_mode
from tui_actrec.widgets.plot.lanes import Lane, Row, blank_row

_SURE, _UNSURE = Style(color=PALETTE["green"]), Style(color=PALETTE["orange"], bold=True)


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
