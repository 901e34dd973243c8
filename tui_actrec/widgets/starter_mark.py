"""The mark on every page that shows the starter's answers."""

from rich.text import Text

from tui_actrec.basics.i18n import _
from tui_actrec.widgets.plain import plain


def marked_heading(heading: str, is_starter: bool) -> Text:
    """The mark stands first, where a long name cannot push it off the line."""
    mark = plain(f" {_('STARTER MODEL')} ", "reverse")
    return Text.assemble(mark, " ", plain(heading)) if is_starter else plain(heading)
