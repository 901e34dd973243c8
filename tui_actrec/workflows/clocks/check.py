"""Stored clock corrections, held against the signals. Nothing is changed."""

from collections.abc import Iterator
from dataclasses import dataclass

from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.basics.times import shown
from tui_actrec.engine.sync.search import both_move_s
from tui_actrec.storage.study import Subject
from tui_actrec.values.clocks import MANUAL, PLACED, SEARCH_S, Match, Refusal
from tui_actrec.values.intervals import shared
from tui_actrec.values.positions import position_name
from tui_actrec.workflows.clocks import words as clock_words
from tui_actrec.workflows.clocks.status import Clock, subject_clocks
from tui_actrec.workflows.clocks.synchronisation import clock_signal, propose

_MATTERS_S = 0.5  # results come in whole seconds
_ENOUGH_MOVEMENT_S = 300


@dataclass(frozen=True)
class Contradiction:
    message: str
    is_by_hand: bool


def contradicted_corrections(subject: Subject, progress: Progress) -> Iterator[Contradiction]:
    clocks = {clock.id: clock for clock in subject_clocks(subject)}
    for clock in clocks.values():
        leader = clocks.get(clock.correction.follows)
        if leader and clock.correction.method != PLACED and (finding := _finding(subject, clock, leader, progress)):
            message = _(
                "{subject}, {position}, from {time}: the signals contradict the stored clock correction. {finding} "
                "The correction stays in use until you synchronise again or reset it."
            ).format(
                subject=subject.id,
                position=position_name(clock.position),
                time=shown(clock.start, subject.study.zone)[:16],
                finding=finding,
            )
            yield Contradiction(message, clock.correction.method == MANUAL)


def _finding(subject: Subject, clock: Clock, leader: Clock, progress: Progress) -> str:
    found = propose(subject, clock, leader, progress)
    if isinstance(found, Refusal) and abs(clock.start - clock.own_start) > SEARCH_S / 4:
        # A wrong correction may have carried the clock out of the search's reach.
        unmoved = propose(subject, clock.corrected(None), leader, progress)
        found = unmoved if isinstance(unmoved, Match) else found
    if isinstance(found, Match):
        return _difference(clock, leader, found)
    if clock.correction.method == MANUAL:  # setting it by hand is the answer to a refusal
        return ""
    if found.cause == "no_match":
        moving_s = both_move_s(clock_signal(subject, leader, False), clock_signal(subject, clock, False))
        return _("Both sensors move for minutes, but not alike.") if moving_s >= _ENOUGH_MOVEMENT_S else ""
    return clock_words.describe_refusal(found) if found.cause in ("scattered", "contradicted") else ""


def _difference(clock: Clock, leader: Clock, found: Match) -> str:
    right = found.correction
    both = shared(clock.corrected(right).stretches, leader.stretches) or ((right.anchor, right.anchor),)
    off_s = max((clock.correction.offset_at(end) - right.offset_at(end) for end in (both[0][0], both[-1][1])), key=abs)
    if abs(off_s) <= (right.uncertainty_s or 0.0) + max(clock.correction.uncertainty_s or 0.0, _MATTERS_S):
        return ""
    return _("It is off by {distance}.").format(distance=clock_words.describe_offset(abs(off_s)).lstrip("+"))
