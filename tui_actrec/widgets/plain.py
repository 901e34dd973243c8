"""Text that is never read as markup or escape codes. All users' text reaches the screen through here."""

from rich.style import Style
from rich.text import Text

from tui_actrec.basics.text import printable, printable_lines
from tui_actrec.values.activities import NO_DATA, NOT_WORN, PALETTE, Activity
from tui_actrec.widgets.app_words import in_app_words
from tui_actrec.widgets.colours import FAINT


def plain(text: str, style: str | Style = "") -> Text:
    # Parsed here: Textual would read a colour's name as that of CSS, and not as a role.
    parsed = Style.parse(style) if style and isinstance(style, str) else style
    return Text(printable_lines(in_app_words(text)), style=parsed)


def activity_style(activity: Activity) -> Style:
    """The activity's colour as background, under black or white letters."""
    colour = PALETTE.get(activity.colour, PALETTE["grey"])
    red, green, blue = bytes.fromhex(colour[1:])
    return Style(color="#000000" if 0.3 * red + 0.59 * green + 0.11 * blue > 120 else "#ffffff", bgcolor=colour)


def activity_tag(activity: Activity) -> Text:
    """Its key on its colour, then its name: the legend for every bar."""
    style = FAINT if activity.id in (NO_DATA, NOT_WORN) else activity_style(activity)
    return Text.assemble((f" {printable(activity.key)} ", style), " ", printable(activity.title))
