"""Where a sensor was off the body, under its trace."""

from collections.abc import Sequence

from tui_actrec.basics.i18n import _
from tui_actrec.values.activities import NOT_WORN, STATES
from tui_actrec.values.intervals import Interval, clipped
from tui_actrec.values.view import View
from tui_actrec.widgets.plain import activity_style
from tui_actrec.widgets.plot.bands import MarkBand
from tui_actrec.widgets.plot.lanes import Lane, Row


class OffBodyBand(Lane):
    """It has a title only while it has something to show, since the title alone would read as a verdict."""

    def __init__(self, off_body: Sequence[Interval]) -> None:
        self._off_body = off_body

    def draw(self, view: View, height: int) -> list[Row]:
        visible, state = clipped(self._off_body, view.start, view.end), STATES[NOT_WORN]
        return MarkBand(_("off body") if visible else "", visible, state.key, activity_style(state)).draw(view, height)
