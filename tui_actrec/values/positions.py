"""Where on the body a sensor sits."""

import unicodedata
from collections.abc import Iterable

from tui_actrec.basics.i18n import N_, _
from tui_actrec.basics.text import comparable

KNOWN_POSITIONS = {
    "hip": (N_("hip"), "hüfte"),
    "waist": (N_("waist"), "taille", "gürtel"),
    "chest": (N_("chest"), "brust", "brustkorb"),
    "back": (N_("lower back"), "rücken", "lower back"),
    "thigh": (N_("thigh"), "oberschenkel"),
    "tibia": (N_("tibia"), "schienbein", "unterschenkel", "shank", "shin"),
    "leg": (N_("leg"), "bein"),
    "knee": (N_("knee"), "knie"),
    "ankle": (N_("ankle"), "knöchel", "fußgelenk", "sprunggelenk"),
    "foot": (N_("foot"), "fuß"),
    "arm": (N_("arm"),),
    "wrist": (N_("wrist"), "handgelenk"),
}
# Positions that move nearly alike, so that a model of one may stand in for another.
_NEIGHBOURS = (("hip", "waist", "back"), ("tibia", "ankle"))
_BY_SPELLING = {comparable(name): key for key, names in KNOWN_POSITIONS.items() for name in (key, *names)}


def position_id(name: str) -> str:
    """'Hüfte' is 'hip'; a position of the user's own is lower-cased."""
    return _BY_SPELLING.get(comparable(name), " ".join(unicodedata.normalize("NFC", name).lower().split()))


def position_name(position: str) -> str:
    return _(KNOWN_POSITIONS[position][0]) if position in KNOWN_POSITIONS else position


def stand_in(position: str, known: Iterable[str]) -> str | None:
    """Which of a model's positions serves for a sensor: the same, else one that moves nearly alike."""
    near = next((group for group in _NEIGHBOURS if position in group), (position,))
    return min((each for each in known if each in near), key=lambda each: each != position, default=None)


def in_reference_order(positions: Iterable[str]) -> list[str]:
    """The first is the one whose clock the others follow: the hip, else the one nearest the trunk."""
    rank = {position: index for index, position in enumerate(KNOWN_POSITIONS)}
    return sorted(set(positions), key=lambda position: (rank.get(position, len(rank)), position))
