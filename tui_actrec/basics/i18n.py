"""Translation. English is the source language; the gettext catalogues under locales/ hold the rest."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from functools import cache
from pathlib import Path

LANGUAGES = {"en": "English", "de": "Deutsch"}
_ASCII_SPELLINGS = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "ß": "ss", "…": "...", "°": " deg"}
)

_language = "en"
_ascii_only = False
_for_a_file = ContextVar("for_a_file", default=False)


def language() -> str:
    return _language


def set_language(code: str) -> None:
    global _language
    _language = code if code in LANGUAGES else "en"


def set_ascii_only(enabled: bool) -> None:
    """Spell umlauts out, for terminals that show nothing but ASCII."""
    global _ascii_only
    _ascii_only = enabled


@contextmanager
def for_a_file() -> Iterator[None]:
    """Texts made in here keep their umlauts, whatever the terminal can show."""
    token = _for_a_file.set(True)
    try:
        yield
    finally:
        _for_a_file.reset(token)


def system_language() -> str:
    name = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "en")
    return name[:2] if name[:2] in LANGUAGES else "en"


def locales_folder() -> Path:
    """Inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / "locales" if (package / "locales").is_dir() else package.parent / "locales"


@cache
def _catalogue(code: str) -> dict[str, tuple[str, ...]]:
    if code == "en":
        return {}
    # Reading the .po files as they are leaves no compiled copy to go stale.
    import polib

    return {
        entry.msgid: tuple(entry.msgstr_plural.values()) or (entry.msgstr,)
        for path in sorted((locales_folder() / code).glob("*.po"))
        for entry in polib.pofile(str(path)).translated_entries()
    }


def _spelled(text: str) -> str:
    return text.translate(_ASCII_SPELLINGS) if _ascii_only and not _for_a_file.get() else text


def _(message: str) -> str:
    return _spelled(_catalogue(_language).get(message, (message,))[0])


def ngettext(singular: str, plural: str, count: int) -> str:
    forms = _catalogue(_language).get(singular, (singular, plural))
    return _spelled(forms[0] if count == 1 else forms[-1])


def N_(message: str) -> str:
    """Mark a text for the catalogue where it is defined; `_` translates it when it is shown."""
    return message


def number(value: float, decimals: int = 0) -> str:
    """A number for people to read, with the language's decimal sign. Not for files."""
    return with_decimal_sign(f"{value:.{decimals}f}")


def with_decimal_sign(digits: str) -> str:
    return digits.replace(".", ",") if _language == "de" else digits


def stamp(iso: str | date) -> str:
    """A date, or a time in ISO 8601, as the language writes it. Any other text stays as it is."""
    found = re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)(.*)", str(iso))
    if _language != "de" or not found:
        return str(iso)
    return f"{found[3]}.{found[2]}.{found[1]}{with_decimal_sign(found[4].replace('T', ' '))}"


def percent(share: float, decimals: int = 0) -> str:
    return f"{number(100 * share, decimals)} %"
