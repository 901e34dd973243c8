"""What an import did, in words."""

from collections.abc import Sequence

from tui_actrec.i18n import _, ngettext, number
from tui_actrec.text import printable
from tui_actrec.times import duration, iso_face
from tui_actrec.values.intervals import total
from tui_actrec.values.positions import position_name
from tui_actrec.workflows.importing import BatchOutcome
from tui_actrec.workflows.notes import describe_note

_UNDERSTOOD = ("columns", "time_format", "unit", "unit_from_gravity", "counts")
_NAMED = 5


def describe_batch(outcome: BatchOutcome) -> str:
    batch, added = outcome.batch, outcome.added
    counts = [
        ngettext("{count} new file", "{count} new files", len(added)).format(count=len(added)),
        _("{count} there already").format(count=outcome.known) if outcome.known else "",
        _("{count} restored").format(count=outcome.restored) if outcome.restored else "",
    ]
    where = _("knock files") if batch.knocks else position_name(batch.position or "")
    lines = [printable(f"{batch.subject}, {where}: {', '.join(filter(None, counts))} ({batch.name})")]
    if added:
        first = added[0].facts
        extent = _("{length} from {start}, at {rate} Hz.").format(
            length=duration(sum(total(each.facts.stretches) for each in added)),
            start=iso_face(first.start)[:19].replace("T", " "),
            rate=number(first.rate_hz, 1),
        )
        understood = (describe_note(note) for note in first.notes if note.code in _UNDERSTOOD)
        lines.append("  " + printable(" ".join([f"{first.format}: {extent}", *understood])))
    return "\n".join(lines)


def describe_skipped(names: Sequence[str]) -> str:
    listed = ", ".join(map(printable, names[:_NAMED])) + (f", … ({len(names)})" if len(names) > _NAMED else "")
    return _("Left out, since they are not recordings: {names}").format(names=listed)
