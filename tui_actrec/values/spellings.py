"""How diaries and data sets spell the built-in activities. Words with two meanings, like 'laufen', are left out."""

import re

from tui_actrec.basics.text import comparable

_WALK = "(walk(ing|s|ed)?|go(ing)?|climb(ing)?|gehen|steigen|laufen)?"
_STAIRS = "(the)?(stairs?|staircase|treppen?|stiegen?|stufen)"
_UP = "(up(wards?)?|ascen(d|ding|t)|hoch|rauf|(hin|her)?auf(waerts)?|nachoben)"
_DOWN = "(down(wards?)?|descen(d|ding|t)|(he|hi)?[rn]?unter|(hin|her)?ab(waerts)?|nachunten)"
_LYING = "(l(ie|ies|ay|ying|aying|ieing)(down)?|liegen|liegend|liegt)"
_SPELLINGS = {
    "standing": "stand(s|ing)?(still|upright)?|quietstanding|steht|(ruhig(es)?|still)stehen",
    "sitting": "sits?|seated|sitting(still|quietly)|quietsitting|sitzt|(ruhig(es)?|still)sitzen",
    "lying": f"{_LYING}|{_LYING}?(supine|prone|on(the)?(back|side|stomach))|(ruecken|bauch|seiten)lage",
    "walking": "(normal|level)?walk(s|ed|ing)?(normal(ly)?|level)?|geht|gehend|normal(es)?gehen|gehennormal"
    "|spazieren(gehen)?|spaziergang",
    "walking_slow": "slow(ly)?walk(ing)?|walk(ing)?slow(ly)?|langsam(es)?gehen|gehenlangsam",
    "stairs_up": f"{_WALK}({_UP}{_STAIRS}|{_STAIRS}{_WALK}{_UP}|treppauf){_WALK}",
    "stairs_down": f"{_WALK}({_DOWN}{_STAIRS}|{_STAIRS}{_WALK}{_DOWN}|treppab){_WALK}",
    "jogging": "jogs?|joggt|run(s|ning)?|rennen|dauerlauf",
    "sprinting": "sprints?|sprintet",
    "cycling": "(bi)?cycl(e|ing)|bik(e|ing)|bikeriding|ridinga?(bike|bicycle)|(fahr)?rad(fahren|fahrt)?|velo(fahren)?",
    "not_worn": "no[nt]wear|notworn|(sensor|device)off|offbody|(sensor)?abgelegt",
}


def spelled_activity(name: str) -> str | None:
    """'WALKING_UPSTAIRS' and 'Treppe (rauf)' are 'stairs_up'."""
    letters = re.sub(r"[_(),./:]", "", comparable(name))
    return next((activity for activity, pattern in _SPELLINGS.items() if re.fullmatch(pattern, letters)), None)
