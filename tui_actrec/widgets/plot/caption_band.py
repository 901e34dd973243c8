"""A row that names the lane below it, and shows whether that is the chosen one."""

from rich.style import Style

from tui_actrec.values.view import View
from tui_actrec.widgets.plot.lanes import FAINT, STRONG, Lane, Row, blank_row


class CaptionBand(Lane):
    on_time_axis = False

    def __init__(self, name: str, text: str, is_chosen: bool) -> None:
        self._name, self._text, self._is_chosen = name, text, is_chosen

    def draw(self, view: View, height: int) -> list[Row]:
        row = blank_row(view, f"> {self._name}" if self._is_chosen else self._name)
        row.margin_style = STRONG if self._is_chosen else FAINT
        row.write(0, self._text, Style(reverse=True) if self._is_chosen else FAINT)
        return [row]
