"""Text as Excel, Windows and people save it."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # what "surrogateescape" makes of a byte that is no UTF-8
# Western letters, dashes, quotation marks and the byte-order mark. Windows-1252 text does not spell these by chance.
_SURELY_UTF8 = re.compile("[\xa0-\xff\u2010-\u203a\ufeff]")


def wide_encoding(head: bytes) -> str | None:
    """The codec of UTF-16 or UTF-32 text; None if ASCII characters are single bytes."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2], head[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and 0 not in letters:
            return encoding
    return None


def decode_text(content: bytes) -> str:
    """UTF-8, UTF-16 or Windows-1252, without a byte-order mark and with \\n as the only line end."""
    wide = wide_encoding(content)
    text = content.decode(wide, "replace") if wide else _decode_narrow(content)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode_narrow(content: bytes) -> str:
    """In UTF-8 with stray bytes, as when a second program added a line, only those are read as Windows-1252."""
    text = content.decode("utf-8", "surrogateescape")
    if text.isascii() or not _STRAY_BYTE.search(text):
        return text
    sound = content.decode("utf-8", "ignore")
    strays, beyond_ascii = len(text) - len(sound), len(sound) - len(sound.encode("ascii", "ignore"))
    if beyond_ascii > strays or _SURELY_UTF8.search(sound):
        return _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)
    return content.decode("cp1252", "replace")
