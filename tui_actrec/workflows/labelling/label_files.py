"""Labels from and to a table of subject, start, end and activity. A file with a faulty row changes nothing."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.basics.text import comparable
from tui_actrec.basics.time_parsing import DATE, date_order_of, parse_instant
from tui_actrec.basics.times import iso, shown
from tui_actrec.storage.files.output import write_table
from tui_actrec.storage.files.tables import Row, read_table
from tui_actrec.storage.labels import keep_earlier_labels
from tui_actrec.storage.study import Study, Subject, caseless
from tui_actrec.values.activities import STATES, Catalogue, activity_id
from tui_actrec.values.intervals import clipped, merged, without
from tui_actrec.values.span import SOURCES, Span
from tui_actrec.workflows.labelling.catalogue import ensure_activity
from tui_actrec.workflows.signals.coverage import placed_files, stretches_of
from tui_actrec.workflows.signals.labels import LabelStore, load_labels

_COLUMNS = {
    "subject": ("subject id", "id", "participant", "person", "proband", "probandin", "teilnehmer", "patient"),
    "start": ("start time", "begin", "from", "beginn", "anfang", "von", "startzeit"),
    "end": ("end time", "stop", "to", "until", "ende", "bis", "endzeit"),
    "activity": ("label", "aktivität", "tätigkeit"),
    "source": ("quelle",),
}
_FAULTS_SHOWN = 10
_ROUNDING_S = 0.002  # times are written to the millisecond
_LONGEST_NAME = 80


class LabelConflict(ActrecError):
    """The file says something else than labels that the study has."""


class DateOrderOpen(ActrecError):
    """The file's dates could be read with the day or with the month first."""


@dataclass(frozen=True)
class LabelImport:
    added: dict[str, int]  # by subject
    known: int
    new_activities: tuple[str, ...]


def import_labels(
    study: Study,
    path: Path,
    progress: Progress,
    subject: str | None = None,
    date_order: str | None = None,
    replacing: bool = False,
) -> LabelImport:
    """`subject` picks that subject's rows, and stands in if the file names nobody else."""
    rows = read_table(path, _COLUMNS, ("start", "end", "activity"))
    by_subject = _rows_by_subject(study, path, rows, subject, progress)
    order = date_order or _date_order(path, rows)
    catalogue = study.catalogue()
    faults: list[str] = []
    spans = {name: _spans(study, catalogue, own, order, faults, progress) for name, own in by_subject.items()}
    if faults:
        more = [f"… ({len(faults)})"] * (len(faults) > _FAULTS_SHOWN)
        heading = _("Nothing was imported from {path}.").format(path=path)
        raise ActrecError("\n".join([heading, *faults[:_FAULTS_SHOWN], *more]))
    names = dict.fromkeys(span.activity for own in spans.values() for span in own)
    new_activities = tuple(name for name in names if name not in catalogue)
    with ExitStack() as locks:
        changes = []
        for each in map(study.subject, sorted(spans)):
            locks.enter_context(each.lock("labels", wait_s=2))
            store = LabelStore(each)
            existing = store.load()
            fresh = _not_among(spans[each.id], existing)
            conflict = _first_conflict(existing, fresh)
            if conflict and not replacing:
                message = _("{path} contradicts a label that {subject} has at {time}. To overwrite, use --replace.")
                raise LabelConflict(message.format(path=path, subject=each.id, time=shown(conflict.start, study.zone)))
            changes.append((each, store, existing, fresh, conflict))
        for name in new_activities:
            ensure_activity(study, name)
        for each, store, existing, fresh, conflict in changes:
            if conflict:
                message = _("The labels that {subject} had before are kept in {path}.")
                progress.warn(message.format(subject=each.id, path=keep_earlier_labels(each)))
            if fresh:
                store.save([*_cut_around(existing, fresh), *fresh])
                _warn_without_signal(each, fresh, progress)
    added = {each.id: len(fresh) for each, _store, _existing, fresh, _conflict in changes}
    return LabelImport(added, sum(map(len, spans.values())) - sum(added.values()), new_activities)


def export_labels(subjects: Sequence[Subject], out: Path, german_excel: bool = False) -> int:
    rows = (
        (each.id, iso(span.start, each.study.zone), iso(span.end, each.study.zone), span.activity, span.source)
        for each in subjects
        for span in load_labels(each)
    )
    return write_table(out, list(_COLUMNS), rows, german_excel)


def _rows_by_subject(
    study: Study, path: Path, rows: list[Row], only: str | None, progress: Progress
) -> dict[str, list[Row]]:
    known = study.subject_ids()
    spelled = {caseless(name): name for name in known} | {name: name for name in known}
    only = study.subject(only).id if only else None
    grouped: dict[str, list[Row]] = {}
    # Excel leaves merged cells empty, so in a file about several people an empty cell may be anybody's.
    names_others = any(caseless(row.cells["subject"]) not in ("", caseless(only or "")) for row in rows)
    for row in rows:
        name = row.cells["subject"] or (None if names_others else only)
        if not name:
            message = _("{path}, line {number}: whose label is this? Fill the column 'subject', or use --subject.")
            if names_others:
                message = _("{path}, line {number}: whose label is this? Name the subject in every row.")
            raise ActrecError(message.format(path=path, number=row.line))
        grouped.setdefault(spelled.get(name) or spelled.get(caseless(name), name), []).append(row)
    wanted = {name: own for name, own in grouped.items() if name in ([only] if only else known)}
    if not grouped:
        raise ActrecError(_("{path} holds no labels.").format(path=path))
    others = ", ".join(name for name in grouped if name not in wanted)
    if not wanted:
        message = _("{path} has labels only for {names}. Check the spelling, and import their recordings first.")
        raise ActrecError(message.format(path=path, names=others))
    if others and not only:
        progress.warn(_("The study lacks these subjects, so their labels were left out: {names}").format(names=others))
    return wanted


def _date_order(path: Path, rows: list[Row]) -> str | None:
    """One order for the whole file, from any date that proves it."""
    dates = [found for row in rows for column in ("start", "end") if (found := DATE.match(row.cells[column]))]
    order = date_order_of(date for date in dates if len(date["a"]) <= 2)
    if order is None:
        message = _("{path}: day and month cannot be told apart in '{text}'. Use --date-order dmy or mdy.")
        raise DateOrderOpen(message.format(path=path, text=dates[0][0]))
    return order


def _spans(
    study: Study, catalogue: Catalogue, rows: list[Row], order: str | None, faults: list[str], progress: Progress
) -> list[Span]:
    zone, lines = study.zone, {}
    spellings: dict[str, str] = {}
    for row in rows:
        try:
            start, end = (round(parse_instant(row.cells[column], zone, order), 3) for column in ("start", "end"))
            name = row.cells["activity"]
            if end <= start:
                raise ActrecError(_("The end must lie after the start."))
            if not comparable(name) or len(name) > _LONGEST_NAME or "\n" in name:
                raise ActrecError(_("The activity needs a name of one short line."))
        except ActrecError as error:
            faults.append(_("Line {number}: {cause}").format(number=row.line, cause=error))
            continue
        found = catalogue.find(name)
        activity = found.id if found else spellings.setdefault(comparable(name), activity_id(name))
        if activity in STATES:
            progress.warn(_("'{name}' is no activity, so these rows were left out.").format(name=name))
        else:
            source = row.cells["source"].lower()
            lines[Span(start, end, activity, source if source in SOURCES else "imported")] = row.line
    spans = sorted(lines)
    for first, second in pairwise(spans):
        if first.end > second.start + _ROUNDING_S:
            faults.append(_("Lines {first} and {second} overlap.").format(first=lines[first], second=lines[second]))
    return spans


def _not_among(spans: list[Span], existing: list[Span]) -> list[Span]:
    known = {(round(span.start, 2), round(span.end, 2), span.activity) for span in existing}
    return [span for span in spans if (round(span.start, 2), round(span.end, 2), span.activity) not in known]


def _first_conflict(existing: list[Span], fresh: list[Span]) -> Span | None:
    """Both lists are in time order."""
    index = 0
    for span in fresh:
        while index < len(existing) and existing[index].end <= span.start + _ROUNDING_S:
            index += 1
        for other in existing[index:]:
            if other.start >= span.end - _ROUNDING_S:
                break
            if other.activity != span.activity:
                return other
    return None


def _cut_around(existing: list[Span], fresh: list[Span]) -> Iterable[Span]:
    taken = merged((span.start, span.end) for span in fresh)
    for span in existing:
        for start, end in without([(span.start, span.end)], clipped(taken, span.start, span.end)):
            if end - start > _ROUNDING_S:
                yield replace(span, start=start, end=end)


def _warn_without_signal(subject: Subject, spans: list[Span], progress: Progress) -> None:
    recorded = stretches_of(file for files in placed_files(subject).values() for file in files)
    if outside := [span for span in spans if not clipped(recorded, span.start, span.end)]:
        message = _("{subject}: labels with no recording under them: {count}, the first at {time}. Check the zone.")
        first = shown(outside[0].start, subject.study.zone)
        progress.warn(message.format(subject=subject.id, count=len(outside), time=first))


def describe_label_import(outcome: LabelImport) -> str:
    lines = [_("{subject}: new labels: {count}").format(subject=name, count=n) for name, n in outcome.added.items()]
    if outcome.known:
        lines.append(_("Labels that were there already: {count}").format(count=outcome.known))
    if outcome.new_activities:
        lines.append(
            _("New activities, added to the catalogue: {names}").format(names=", ".join(outcome.new_activities))
        )
    return "\n".join(lines)
