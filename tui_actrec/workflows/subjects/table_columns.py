"""What the columns of a table of subjects mean, by their names in English or German."""

import re
from dataclasses import dataclass

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.storage.files.tables import column_key

_PERSON = (
    "(subject|participant|patient(in)?|person|proband(in|en)?|teilnehme(r|rin|nde)|versuchsperson|vp|tn|pat|subj)s?"
)
_ID = "(id|code|nr|no|nummer|number|kennung|kuerzel)"
# Where two columns could name the subject, the earlier kind wins: 'Nr' often just counts the rows.
_SUBJECT = (f"{_PERSON}{_ID}", _PERSON, "(study|studien|record)?(id|code|kennung)|pseudonym", "nr|no|nummer|name")
_OTHERS = {
    "group": "(study|studien|treatment|behandlungs|versuchs)?(group|gruppe|arm)|cohort|kohorte|condition|bedingung",
    "note": "notes?|comments?|remarks?|notiz(en)?|(be|an)merkung(en)?|kommentare?|hinweise?",
    "phase": "(study|studien)?phase",
}
_HOURS_WORD = re.compile(
    r"(prescri(bed|ption)|hours?|hrs|target|wear(ing)?|time|daily|orthosis|verordn(ung|ete?r?)|vorgabe|soll|trage|"
    r"vorgeschriebene?|zeit|dauer|stunden|std|t(ä|ae)gliche?|orthesen?|per ?day){1,4}|h|in|of|der|min(utes|uten)?|hh|mm"
)
_PER_DAY = re.compile(r"(/|(?<![a-z])(per|pro|am|a)[ _-])\s*(day|tag|d)(?![a-z])", re.IGNORECASE)
_SAYS_HOURS = re.compile(r"prescri|hours|wear.?time|wearing.?time|verordn|stunden|trage(zeit|dauer)|^soll|^std\b")
_WORDS = re.compile(r"[^\W_]+")


@dataclass(frozen=True)
class Column:
    role: str  # 'subject', 'group', 'note', 'phase' or 'hours'
    phase: str | None = None  # for hours whose heading names a phase
    in_minutes: bool = False


def names_subjects(header: list[str]) -> bool:
    """A title such as 'Subjects' stands alone in its line, so a header needs a second column that is understood."""
    return _subject_index(header) is not None and any(_other(name) or _says_hours(name) for name in header)


def columns_of(header: list[str]) -> list[Column | None]:
    subject = _subject_index(header)
    found = [Column("subject") if at == subject else _other(name) or _hours(name) for at, name in enumerate(header)]
    # Of two columns of notes the first is read. For the others that would be a guess, and they are refused.
    return [None if each == Column("note") and each in found[:at] else each for at, each in enumerate(found)]


def _subject_index(header: list[str]) -> int | None:
    keys = [re.sub(r"/in(nen)?$", "", column_key(name)) for name in header]
    return next((index for kind in _SUBJECT for index, key in enumerate(keys) if re.fullmatch(kind, key)), None)


def _other(name: str) -> Column | None:
    return next((Column(role) for role, kind in _OTHERS.items() if re.fullmatch(kind, column_key(name))), None)


def _says_hours(name: str) -> bool:
    return bool(_SAYS_HOURS.search(name.lower()))


def _hours(name: str) -> Column | None:
    """What a heading says besides hours is a phase: 'Hours baseline', 'Tragezeit (Woche 2)'."""
    if not _says_hours(name):
        return None
    if re.search(r"(/|\bper|\bpro|\ba)[\s_]*(week|woche)|weekly|w(ö|oe)chentlich|wochenstunden", name.lower()):
        raise ActrecError(_("the column '{name}' counts by the week. Give the hours for one day.").format(name=name))
    text = _PER_DAY.sub(" ", name)
    words = list(_WORDS.finditer(text))
    own = [word for word in words if not _HOURS_WORD.fullmatch(word[0].lower())]
    phase = " ".join(re.sub(r"[()\[\]]", " ", text[own[0].start() : own[-1].end()]).split()) if own else None
    return Column("hours", phase, any(word[0].lower() in ("min", "minutes", "minuten") for word in words))
