"""The timeline with a row or more for each activity."""

from collections.abc import Callable, Sequence

import numpy as np
from rich.style import Style

from tui_actrec.values.activities import Activity
from tui_actrec.values.arrays import Floats
from tui_actrec.values.view import View
from tui_actrec.widgets.glyphs import glyph_mode
from tui_actrec.widgets.plain import activity_style
from tui_actrec.widgets.plot.lanes import BLANK, FAINT, PLAIN, Lane, Row


class ActivityRows(Lane):
    """A bar is as high as the activity's share of its column, so that a short bout shows in a week too.

    `shares` gives (activities, columns). The names in the margin are both axis and legend.
    """

    def __init__(self, activities: Sequence[Activity], shares: Callable[[View], Floats], rows_each: int) -> None:
        self._activities, self._shares, self._rows_each = activities, shares, rows_each
        self.height = len(activities) * rows_each

    def draw(self, view: View, height: int) -> list[Row]:
        bars, rows = {"ascii": "_=#", "blocks": "_▄█", "braille": "▁▂▃▄▅▆▇█"}[glyph_mode()], []
        for activity, shares in zip(self._activities, self._shares(view), strict=True):
            style = Style(color=activity_style(activity).bgcolor)
            levels = np.ceil(shares * self._rows_each * len(bars) - 1e-3).astype(int)
            for above in reversed(range(self._rows_each)):
                cells = [BLANK if above else ("·", FAINT), *((bar, style) for bar in bars)]
                filled = (levels - above * len(bars)).clip(0, len(bars))
                row = Row([cells[level] for level in filled.tolist()])
                if not above:
                    row.margin, row.margin_style = f"{activity.title} {activity.key}", PLAIN
                rows.append(row)
        return rows
