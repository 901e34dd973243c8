"""A list to choose from."""

from rich.style import Style
from textual.strip import Strip
from textual.widgets import OptionList

_REVERSE = Style(reverse=True)


class Menu(OptionList):
    """Its cursor shows without colours too. OptionList itself ignores `reverse` in a style sheet."""

    def render_line(self, y: int) -> Strip:
        strip = super().render_line(y)
        shown = {segment.style.meta.get("option") for segment in strip if segment.style}
        is_current = self.highlighted is not None and self.highlighted in shown
        return strip.apply_style(_REVERSE) if is_current and (self.has_focus or not self.can_focus) else strip
