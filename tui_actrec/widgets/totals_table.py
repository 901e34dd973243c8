"""Time per activity as a table, with the shares drawn as bars."""

from collections.abc import Sequence

from rich.text import Text
from textual.widget import Widget

from tui_actrec.basics.i18n import _
from tui_actrec.reports.totals import ActivityTotal
from tui_actrec.values.activities import PALETTE, Catalogue
from tui_actrec.widgets.plain import activity_tag

_LONGEST_NAME = 24


class TotalsTable(Widget):
    """Where it is narrow, the bars go first and then the last columns."""

    DEFAULT_CSS = "TotalsTable { height: auto; }"

    def __init__(self) -> None:
        super().__init__()
        self._totals: Sequence[ActivityTotal] = ()
        self._catalogue = Catalogue()

    def show(self, totals: Sequence[ActivityTotal], catalogue: Catalogue) -> None:
        self._totals, self._catalogue = totals, catalogue
        self.refresh(layout=True)

    def get_content_height(self, container: object, viewport: object, width: int) -> int:
        return len(self._totals) + 1 if self._totals else 0

    def render(self) -> Text:
        if not self._totals:
            return Text()
        lines = [Text(_("Activity")), *(activity_tag(self._catalogue[total.activity]) for total in self._totals)]
        name_width = min(max(line.cell_len for line in lines), _LONGEST_NAME)
        for line in lines:
            line.truncate(name_width, overflow="ellipsis", pad=True)
        for column in zip(ActivityTotal.headings(), *(total.cells() for total in self._totals), strict=True):
            width = max(map(len, column)) + 2
            if lines[0].cell_len + width > self.size.width:
                break
            for line, cell in zip(lines, column, strict=True):
                line.append(cell.rjust(width))
        room, largest = self.size.width - lines[0].cell_len - 2, max(total.share or 0 for total in self._totals)
        for line, total in zip(lines[1:], self._totals, strict=True):
            if total.share and room >= 8:
                colour = PALETTE.get(self._catalogue[total.activity].colour, PALETTE["grey"])
                line.append("  " + "■" * max(round(room * total.share / largest), 1), colour)
        lines[0].stylize("bold")
        return Text("\n", no_wrap=True).join(lines)
