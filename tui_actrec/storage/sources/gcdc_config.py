"""Whose drive this is, from the comments at the top of a GCDC logger's config.txt."""

import re
from pathlib import Path

from tui_actrec.basics.text import comparable
from tui_actrec.storage.files.encoding import decode_text
from tui_actrec.storage.readers import limits
from tui_actrec.values.files import DriveConfig
from tui_actrec.values.positions import KNOWN_POSITIONS, position_id

_LABELLED = re.compile(
    r"(?:(?P<subject>(?:subject|patient|participant|proband(?:in|en)?|person|teilnehmer(?:in)?)(?:[ _-]?id)?|id)"
    r"|position|location|placement|ort|trageort)\s*[:=]\s*(?P<value>.+)",
    re.IGNORECASE,
)
# Factory comments describe the logger or its settings, or switch a setting off.
_FACTORY = re.compile(
    r"[=()]|\.\.\.|^(x\d{1,3}-|ham-|imu-|b1100)|^(gyro|quat|mag|gps)o(n|ff)$|microres|reboot|stoponvusb|sample ?rate"
    r"|deadband|statusindicator|samplesperfile|\b(config\w*|settings?|file|logger|gain|dwell|set|default|gcdc)\b",
    re.IGNORECASE,
)
_SIDES = {"left", "right", "l", "r", "links", "rechts"} | {
    side + end for side in ("link", "recht") for end in ("e", "er", "es")
}


def read_config(path: Path) -> DriveConfig:
    """The subject is the first comment and the position the second. What is in doubt is None."""
    with path.open("rb") as file:
        lines = [line.strip(' \t",\xa0') for line in decode_text(file.read(limits.HEADER_BYTES)).split("\n")]
    comments = [text for line in lines if line.startswith(";") and (text := line.strip(';" \t,\xa0'))]
    labelled = {bool(found["subject"]): found["value"] for found in map(_LABELLED.fullmatch, comments[::-1]) if found}
    first, second = (*comments, "", "")[:2]
    subject, position = labelled.get(True), labelled.get(False)
    if _is_known_position(first) and not _is_known_position(second):
        first, second = second, first
    # A lone word can be any remark; with a digit in it, or a position after it, it is a subject.
    if not subject and _is_name(first) and (position or _is_known_position(second) or re.search(r"\d", first)):
        subject = first
    if not position and (_is_known_position(second) or (subject and _is_name(second) and " " not in second)):
        position = second
    return DriveConfig(subject, position_id(position) if position else None)


def _is_name(text: str) -> bool:
    is_short = 0 < len(text) <= 40 and len(text.split()) <= 3
    return is_short and text.isprintable() and any(map(str.isalnum, text)) and not _FACTORY.search(text)


def _is_known_position(text: str) -> bool:
    return position_id(" ".join(word for word in comparable(text).split("_") if word not in _SIDES)) in KNOWN_POSITIONS
