"""What refiling takes along to another subject, so that mending a mistyped ID loses nothing and leaves no twin."""

from collections.abc import Collection, Mapping

from tui_actrec.storage.details import change_details, read_details
from tui_actrec.storage.identity.moves import Move, carry_out, one_at_a_time
from tui_actrec.storage.labels import read_stored_spans, write_stored_spans
from tui_actrec.storage.live.sessions import session_folders
from tui_actrec.storage.log import read_log
from tui_actrec.storage.phases import change_phases, read_phases
from tui_actrec.storage.recordings import change_corrections, read_corrections, read_inventory
from tui_actrec.storage.study import Subject
from tui_actrec.storage.wear import change_decisions, read_decisions, read_overrules
from tui_actrec.values.clocks import Correction
from tui_actrec.values.subjects import SubjectDetails


def carry_clocks_and_swaps(source: Subject, target: Subject, there: Collection[str]) -> None:
    """Each goes once all the deployments that it concerns are `there`. Until then it waits with the source."""
    stored = read_corrections(source)
    staying = {each.id for each in read_inventory(source).deployments} - {*there}
    if clocks := {key: each for key, each in stored.items() if key in there and not staying & _leaders(key, stored)}:
        change_corrections(target, lambda known: clocks | known)
        change_corrections(source, lambda known: {key: each for key, each in known.items() if key not in clocks})
    if swaps := [each for each in read_decisions(source) if all(key in there for key in each.filed)]:
        change_decisions(target, lambda known: [*known, *(each for each in swaps if each not in known)])
        change_decisions(source, lambda known: [each for each in known if each not in swaps])


def _leaders(deployment: str, corrections: Mapping[str, Correction]) -> set[str]:
    found: set[str] = set()
    while (deployment := corrections.get(deployment, Correction()).follows) and deployment not in found:
        found.add(deployment)
    return found


def merge_if_emptied(source: Subject, target: Subject) -> None:
    """A subject left without recordings existed only through a slip, unless something of their own says otherwise."""
    with one_at_a_time(source.study):
        if read_inventory(source).originals or read_overrules(source) or _is_somebody_else(source, target):
            return
        with source.lock("labels"), target.lock("labels"):
            if spans := read_stored_spans(source):  # those that lie on no signal
                write_stored_spans(target, sorted({*read_stored_spans(target), *spans}))
        if (details := read_details(source)) != SubjectDetails():
            change_details(target, lambda _none_or_the_same: details)
        if phases := read_phases(source):
            change_phases(target, lambda _none_or_the_same: phases)
        carry_out(source.study, Move("merge", source.id, target.id))


def _is_somebody_else(source: Subject, target: Subject) -> bool:
    removed = {each.facts.get("deployment") for each in read_log(source.folder) if each.what == "recordings.removed"}
    takes_their_place = all(each.id in removed for each in read_inventory(target).deployments)
    details, phases = read_details(source), read_phases(source)
    if takes_their_place:
        other_details = SubjectDetails() not in (details, read_details(target)) and details != read_details(target)
        return other_details or bool(phases and read_phases(target) not in ((), phases))
    if read_stored_spans(source) or session_folders(source) or source.set_aside_folder.exists():
        return True
    return details not in (SubjectDetails(), read_details(target)) or phases not in ((), read_phases(target))
