"""Keeping users' text as text, wherever it ends up."""

import re
import unicodedata
from urllib.parse import quote, unquote

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_UNSAFE_IN_PATHS = re.compile(r'[<>:"/\\|?*%\x00-\x1f\x7f]|^[. ]|[. ]$')
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def printable(text: str) -> str:
    """One line for a terminal: escape codes and other controls are spelled out instead of obeyed."""
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def folder_name(text: str) -> str:
    """A single path component that is valid on every system and that `from_folder_name` reverses."""
    name = _UNSAFE_IN_PATHS.sub(lambda found: "%2E" if found[0] == "." else quote(found[0], safe=""), text)
    return f"%{ord(name[0]):02X}{name[1:]}" if _WINDOWS_DEVICES.match(name) else name


def from_folder_name(name: str) -> str:
    return unquote(name)


def spreadsheet_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def from_spreadsheet_text(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text[1:]) else text


def comparable(name: str) -> str:
    """A name without its case, umlauts and separators: 'Treppe  Hoch' and 'treppe_hoch' compare equal."""
    folded = unicodedata.normalize("NFC", name).casefold().translate(_UMLAUTS)
    return re.sub(r"[\s_-]+", "_", folded).strip("_")
