"""The app's colours: one accent on quiet ground, in a dark and a light theme.

Widgets name a colour by its role. Each role is one of a terminal's sixteen colours, which the theme then fills in,
so that the same text can be read on either ground. Activities keep the colours of their catalogue.
"""

import os

from rich.terminal_theme import TerminalTheme
from textual.theme import Theme

ACCENT, FAINT, GOOD, WARNING, BAD = "blue", "bright_black", "green", "yellow", "red"
KEY, CHOSEN = f"bold {ACCENT}", f"bold reverse {ACCENT}"
# For signals alone: no activity can have these.
TRACE, TRACE_X, TRACE_Y, TRACE_Z = "white", "bright_red", "bright_green", "bright_cyan"

_ROLES = {  # number among the sixteen: on dark ground, on light ground
    1: ("#ff7a7a", "#b3261e"),
    2: ("#7fd196", "#1c7038"),
    3: ("#f2c261", "#8a5a00"),
    4: ("#b0a4ff", "#5541cc"),
    7: ("#cdd3e6", "#252f52"),
    8: ("#868c9c", "#666b78"),
    9: ("#ff8f8f", "#d6204b"),
    10: ("#a6e85a", "#437a00"),
    14: ("#3fe8dc", "#00575e"),
}
_GROUND, _INK = ("#14161c", "#fbfbf9"), ("#dfe2ea", "#1d2027")


def _theme(name: str, side: int, surface: str, panel: str) -> Theme:
    accent = _ROLES[4][side]
    return Theme(
        name,
        primary=accent,
        secondary=accent,
        accent=accent,
        error=_ROLES[1][side],
        success=_ROLES[2][side],
        warning=_ROLES[3][side],
        foreground=_INK[side],
        background=_GROUND[side],
        surface=surface,
        panel=panel,
        dark=not side,
        variables={"border-blurred": ("#4a4f5e", "#b4b7c2")[side]},
    )


def _sixteen(side: int) -> TerminalTheme:
    def rgb(colour: str) -> tuple[int, int, int]:
        red, green, blue = bytes.fromhex(colour[1:])
        return red, green, blue

    colours = [rgb(_ROLES.get(number, _INK if number else _GROUND)[side]) for number in range(16)]
    return TerminalTheme(rgb(_GROUND[side]), rgb(_INK[side]), colours[:8], colours[8:])


DARK, LIGHT = _theme("actrec-dark", 0, "#1d2029", "#2a2e3a"), _theme("actrec-light", 1, "#efeff0", "#dfe0e6")
ON_DARK, ON_LIGHT = _sixteen(0), _sixteen(1)


def terminal_theme() -> Theme:
    """Some terminals say in COLORFGBG that their ground is white."""
    return LIGHT if os.environ.get("COLORFGBG", "").rpartition(";")[2] in ("7", "15") else DARK
