"""Giving a subject another ID, with all that belongs to them."""

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.storage.identity.mentions import find_mentions
from tui_actrec.storage.identity.moves import Move, carry_out, clear_name, one_at_a_time
from tui_actrec.storage.log import read_log
from tui_actrec.storage.names import caseless
from tui_actrec.storage.study import Study, Subject, checked_folder_name
from tui_actrec.values.model import ERASED


def checked_new_name(study: Study, old: str, typed: str) -> str:
    """Only the subject themselves may have the same name in another letter case."""
    new = typed.strip()
    checked_folder_name(new)
    if new == old:
        raise ActrecError(_("{subject} has this name already.").format(subject=old))
    others = (name for name in study.subject_ids(withdrawn_too=True) if name != old)
    if taken := next((name for name in (*others, ERASED) if caseless(name) == caseless(new)), None):
        message = _(
            "The name '{name}' is taken. Choose another. If both are one person, refile the recordings instead."
        )
        raise ActrecError(message.format(name=taken))
    return new


def rename(study: Study, old: str, typed: str) -> Subject:
    """Asked for again after it has been done, it does nothing."""
    with one_at_a_time(study):
        if not study.has_subject(old) and _was_renamed(study, old, typed.strip()):
            return Subject(study, typed.strip())
        study.subject(old, withdrawn_too=True)
        new = Subject(study, checked_new_name(study, old, typed))
        check_models_are_free(study, old)
        if caseless(old) != caseless(new.id):
            clear_name(new)
        carry_out(study, Move("rename", old, new.id))
    return new


def check_models_are_free(study: Study, name: str) -> None:
    """Refuse before anything has changed, if a model that names the subject is in use."""
    found = find_mentions(study, name)
    for other in dict.fromkeys((*found.models_of, *found.results_of)):
        with Subject(study, other).lock("results", wait_s=1):
            pass


def renamed_words(old: str, new: str) -> str:
    message = _(
        "{old} is now {new}. Earlier exports keep the old name. So may the config.txt on their loggers: "
        "change it there before the next import."
    )
    return message.format(old=old, new=new)


def _was_renamed(study: Study, old: str, new: str) -> bool:
    entries = read_log(Subject(study, new).folder) if study.has_subject(new) else []
    return any(entry.what == "subjects.rename" and entry.facts.get("old") == old for entry in entries)
