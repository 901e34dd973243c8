"""Lists and tables to choose from."""

from collections.abc import Iterable, Sequence

from rich.style import Style
from rich.text import Text
from textual.strip import Strip
from textual.widgets import DataTable, OptionList, Static
from textual.widgets.option_list import Option

from tui_actrec.widgets.colours import KEY
from tui_actrec.widgets.plain import plain

_REVERSE = Style(reverse=True)


class Menu(OptionList):
    """Its cursor shows without colours too. OptionList itself ignores `reverse` in a style sheet."""

    def render_line(self, y: int) -> Strip:
        strip = super().render_line(y)
        shown = {segment.style.meta.get("option") for segment in strip if segment.style}
        is_current = self.highlighted is not None and self.highlighted in shown
        return strip.apply_style(_REVERSE) if is_current and (self.has_focus or not self.can_focus) else strip


def explained(title: str, detail: str) -> Option:
    """An entry of two lines."""
    return Option(Text.assemble((title, "bold"), "\n  ", detail))


class OptionLines(Static):
    DEFAULT_CSS = "OptionLines { padding: 0 1; }"

    def show(self, options: Iterable[tuple[str, str, str]], label_width: int) -> None:
        """Each with the key that changes it, its label and its value."""
        lines = (
            Text.assemble((key, KEY), f"  {label:{label_width}} ", plain(value, "bold"))
            for key, label, value in options
        )
        self.update(Text("\n").join(lines))


def refill(table: DataTable[Text], header: Sequence[str], rows: Sequence[Sequence[Text]]) -> None:
    """The cursor keeps its row. Widths are given, as Textual may draw, and keep, a row before it has measured it."""
    row = table.cursor_row
    table.clear(columns=True)
    for title, *cells in zip(map(plain, header), *rows, strict=True):
        table.add_column(title, width=max(each.cell_len for each in (title, *cells)))
    table.add_rows(rows)
    table.move_cursor(row=row)
