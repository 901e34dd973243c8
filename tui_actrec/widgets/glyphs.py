"""Which characters the terminal can show."""

import os
import unicodedata

from rich.cells import cell_len
from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from tui_actrec.basics.i18n import set_ascii_only

GLYPH_MODES = ("blocks", "braille", "ascii")
_STAND_INS = {
    "─━═╌╍–—−▔▁‾¯": "-", "│┃║▏▕▎▊╎╏": "|", "█▓▇▆▅■▉▋▌▐": "#", "▒▄▃": "=", "░": ":", "▂": "_", "▀": '"',
    "·…": ".", "•●◆": "*", "○": "o", "→▶▸►›»": ">", "←◀◂◄‹«": "<", "↑▲▴": "^", "↓▼▾✓✔": "v", "×✗✘": "x",
    "„“”": '"', "‚‘’": "'", "²": "2", "±": "~", "≥": ">", "≤": "<", "\u00a0\u202f": " ",
}  # fmt: skip
_ASCII = {character: plain for characters, plain in _STAND_INS.items() for character in characters}

_mode = "blocks"


def glyph_mode() -> str:
    return _mode


def set_glyph_mode(mode: str | None) -> None:
    """Without a choice it is braille, except on the kinds of terminal whose fonts are known to lack that."""
    global _mode
    lacks_braille = os.environ.get("TERM", "").startswith(("linux", "vt", "putty"))
    _mode = mode if mode in GLYPH_MODES else "blocks" if lacks_braille else "braille"
    set_ascii_only(_mode == "ascii")


def _stand_in(character: str) -> str:
    if character.isascii():
        return character
    if character in _ASCII:
        return _ASCII[character]
    if "\u2500" <= character <= "\u259f":
        return "+"
    base = unicodedata.normalize("NFKD", character)[0]
    return (base if base.isascii() else "?") * cell_len(character)


class AsciiFilter(LineFilter):
    """The last guard of ASCII mode: swaps whatever a widget drew for ASCII of the same width."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            segment if segment.text.isascii() else segment._replace(text="".join(map(_stand_in, segment.text)))
            for segment in segments
        ]
