"""The report's quality notes, and its account of the recordings and their clocks."""

from collections import defaultdict
from collections.abc import Iterator

from tui_actrec.i18n import _, ngettext, number
from tui_actrec.storage.recordings import read_inventory
from tui_actrec.storage.study import Subject
from tui_actrec.times import shown
from tui_actrec.values.positions import position_name
from tui_actrec.workflows.clock_status import subject_clocks, unsynchronised_positions
from tui_actrec.workflows.notes import describe_note, is_warning
from tui_actrec.workflows.plausibility import sensor_warnings
from tui_actrec.workflows.wear import wear_episodes


def quality_notes(subject: Subject) -> Iterator[str]:
    for position in unsynchronised_positions(subject):
        message = _("The clock at {position} has not been synchronised, and is taken as it is.")
        yield message.format(position=position_name(position))
    yield from sensor_warnings(subject)
    if overruled := sum(episode.overrule is not None for episode in wear_episodes(subject)):
        yield ngettext(
            "The wear detection was overruled {count} time.",
            "The wear detection was overruled {count} times.",
            overruled,
        ).format(count=overruled)
    yield from _file_warnings(subject)


def _file_warnings(subject: Subject) -> Iterator[str]:
    """Each kind once per sensor, since a logger may write hundreds of files."""
    found: dict[tuple[str, str], list[str]] = defaultdict(list)
    for original in read_inventory(subject).originals:
        for note in filter(is_warning, () if original.knock_only else original.facts.notes):
            text = f"{position_name(original.position)}, {original.source_name}: {describe_note(note)}"
            found[original.position, note.code].append(text)
    for first, *others in found.values():
        more = ngettext("Likewise in {count} more file.", "Likewise in {count} more files.", len(others))
        yield f"{first} {more.format(count=len(others))}" if others else first


def recording_facts(subject: Subject) -> Iterator[tuple[str, str]]:
    """A line for each deployment."""
    for clock in subject_clocks(subject):
        correction = clock.correction
        times = (shown(correction.to_study(instant), subject.study.zone) for instant in clock.own_extent)
        parts = [" – ".join(times), clock.deployment.serial]
        if correction.method:
            corrected = _("clock corrected by {offset} s and {drift} ppm")
            parts.append(corrected.format(offset=number(correction.offset_s, 2), drift=number(correction.drift_ppm, 1)))
        yield _("Recording: {position}").format(position=position_name(clock.position)), ", ".join(filter(None, parts))
