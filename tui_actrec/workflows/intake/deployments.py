"""Deciding which files ran on one setting of one logger's clock."""

from bisect import bisect, insort
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import tzinfo

from tui_actrec.basics.times import moment, offset_at, offset_at_face
from tui_actrec.storage.files.documents import fingerprint
from tui_actrec.storage.recordings import Inventory
from tui_actrec.values.clocks import Deployment
from tui_actrec.values.files import FileFacts, Original

OVERLAP_S = 2.0  # a logger's start times are rounded, so its files may seem to overlap this much
_NEIGHBOURS = 8  # within a deployment, only copies of one file overlap
_SEAM_S = 30.0  # nobody can set a clock in so short a pause


@dataclass
class Filing:
    """Files the new originals of one batch, which come in the order of their starts."""

    before: Inventory
    zone: tzinfo
    open: set[str]  # the deployments that this drive is known to hold
    stated_offset_s: int | None = None
    clock_was_set: bool = False
    _members: dict[Deployment, list[Original]] = field(init=False)

    def __post_init__(self) -> None:
        in_order = sorted(self.before.originals, key=_start)
        self._members = {
            deployment: [each for each in in_order if each.deployment == deployment.id]
            for deployment in self.before.deployments
        }

    @property
    def inventory(self) -> Inventory:
        return Inventory(tuple(self._members), tuple(each for own in self._members.values() for each in own))

    def add(self, original: Original, avoiding: str = "") -> Original:
        """A file whose times were corrected avoids its old deployment, whose clock correction no longer fits."""
        deployment = self._joined(original, avoiding) or self._new(original)
        self.open.add(deployment.id)
        filed = replace(original, deployment=deployment.id)
        insort(self._members.setdefault(deployment, []), filed, key=_start)
        return filed

    def _joined(self, original: Original, avoiding: str) -> Deployment | None:
        facts = original.facts
        stated = facts.offset_given(self.stated_offset_s)
        for deployment, members in reversed(self._members.items()):
            if (deployment.position, deployment.serial) != (
                original.position,
                facts.serial,
            ) or deployment.id == avoiding:
                continue
            place, is_open = bisect(members, facts.start, key=_start), deployment.id in self.open
            near = members[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS]
            if (
                stated in (None, deployment.utc_offset_s)
                and (is_open or not self.clock_was_set)
                and not any(each.knock_only for each in (original, *near))
                and _belongs(facts, [each.facts for each in near], is_open)
            ):
                return deployment
        return None

    def _new(self, original: Original) -> Deployment:
        facts = original.facts
        offsets = (facts.offset_given(self.stated_offset_s), offset_at_face(facts.start, self.zone))
        offset = next(each for each in offsets if each is not None)
        return Deployment(deployment_id(original, offset), original.position, offset, facts.serial)


def was_stated(offset_s: int, first: FileFacts, zone: tzinfo) -> bool:
    """Whether a deployment's offset came from the user: neither its first file nor the study's zone gives it."""
    return offset_s != (offset_at_face(first.start, zone) if first.utc_offset_s is None else first.utc_offset_s)


def _start(original: Original) -> float:
    return original.facts.start


def deployment_id(first: Original, utc_offset_s: int) -> str:
    digest = fingerprint(first.sha256, first.options, utc_offset_s)
    return f"{first.position}-{moment(first.facts.start):%Y-%m-%d}-{digest[:6]}"


def _belongs(facts: FileFacts, members: Sequence[FileFacts], is_open: bool) -> bool:
    if any(is_other_copy(facts, each) for each in members):
        return True
    if any(overlap_s(facts, each) > OVERLAP_S or each.clock_unset != facts.clock_unset for each in members):
        return False
    # An unset clock starts anew with every restart, so only a seam shows that it ran on.
    return (is_open and not facts.clock_unset) or any(adjoins(facts, each) for each in members)


def adjoins(first: FileFacts, second: FileFacts) -> bool:
    return overlap_s(first, second) >= -_SEAM_S


def overlap_s(first: FileFacts, second: FileFacts) -> float:
    return min(first.end, second.end) - max(first.start, second.start)


def is_other_copy(first: FileFacts, second: FileFacts) -> bool:
    """The same recording: packed, saved again, or copied before the logger had finished it."""
    return (first.start, first.first_g, first.serial) == (second.start, second.first_g, second.serial)


def crosses_a_change(deployment: Deployment, originals: Iterable[Original], zone: tzinfo) -> bool:
    """Whether local time changed its offset while this logger's clock did not."""
    faces = (each.facts for each in originals if each.deployment == deployment.id)
    naive = (facts for facts in faces if facts.utc_offset_s is None and not facts.clock_unset)
    edges = (face - deployment.utc_offset_s for facts in naive for face in (facts.start, facts.end))
    return len({offset_at(edge, zone) for edge in edges}) > 1
