"""Alarm limits. They are the user's own, and kept from one session to the next."""

import math

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _, with_decimal_sign
from tui_actrec.storage.files.documents import read_cached, write_document
from tui_actrec.storage.preferences import config_folder
from tui_actrec.values.live import VITAL_SIGNS, Limits

_FILE = "alarm-limits.json"


def stored_limits() -> dict[str, Limits]:
    stored = read_cached(config_folder() / _FILE, dict[str, Limits]) or {}
    return {name: stored.get(name, sign.limits) for name, sign in VITAL_SIGNS.items()}


def store_limits(name: str, limits: Limits) -> None:
    write_document(config_folder() / _FILE, {**stored_limits(), name: limits})


def parse_limits(text: str) -> Limits:
    try:
        low, high = (float(part.replace(",", ".")) if part.strip() else None for part in (text or ":").split(":"))
        if (-math.inf if low is None else low) < (math.inf if high is None else high):
            return Limits(low, high)
    except ValueError:
        pass
    raise ActrecError(_("Write the limits as LOW:HIGH, such as 40:180. A side left empty has no limit."))


def limits_text(limits: Limits) -> str:
    return ":".join("" if value is None else with_decimal_sign(f"{value:g}") for value in (limits.low, limits.high))
