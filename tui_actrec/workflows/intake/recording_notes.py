"""The quality of imported files, in words."""

from collections.abc import Sequence
from datetime import UTC
from itertools import pairwise

from tui_actrec.basics.i18n import _, number
from tui_actrec.basics.text import printable
from tui_actrec.basics.times import duration, shown
from tui_actrec.values.clocks import Deployment
from tui_actrec.values.files import MAX_STEP_S, Original
from tui_actrec.values.intervals import merged
from tui_actrec.workflows.signals.notes import describe_note, is_warning


def describe_original(original: Original) -> str:
    facts = original.facts
    notes = sorted(facts.notes, key=lambda note: not is_warning(note))
    lines = [
        _logger(original, facts.rate_hz),
        *(f"! {describe_note(note)}" if is_warning(note) else describe_note(note) for note in notes),
        _("It serves synchronisation only.") if original.knock_only else "",
        _("Kept as {path}").format(path=original.path),
    ]
    return "\n".join(map(printable, filter(None, lines)))


def describe_deployment(deployment: Deployment, files: Sequence[Original]) -> str:
    samples = sum(each.facts.samples for each in files)
    rate_hz = samples / sum(each.facts.samples / each.facts.rate_hz for each in files)
    stretches = merged((stretch for each in files for stretch in each.facts.stretches), MAX_STEP_S)
    gaps = sorted(((after[0] - before[1], before[1]) for before, after in pairwise(stretches)), reverse=True)
    warned = sum(any(map(is_warning, each.facts.notes)) for each in files)
    lines = [_logger(files[0], rate_hz), _("Deployment {name}").format(name=deployment.id)]
    if gaps:
        message = _("Gaps: {count}, {length} in all. The longest lasts {longest} from {start}.")
        whole, start = sum(length for length, _start in gaps), shown(gaps[0][1], UTC)[:16]
        lines.append(message.format(count=len(gaps), length=duration(whole), longest=duration(gaps[0][0]), start=start))
    else:
        lines.append(_("There are no gaps."))
    lines.append(_("Files with a warning: {count}.").format(count=warned))
    return "\n".join(map(printable, lines))


def _logger(original: Original, rate_hz: float) -> str:
    facts = original.facts
    parts = (facts.format, facts.device, facts.serial, f"{number(rate_hz, 2)} Hz", _("Gyroscope") * facts.has_gyro)
    return ", ".join(filter(None, parts))
