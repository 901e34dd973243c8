"""Results as CSV."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from tui_actrec.basics.errors import ActrecError, explain
from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.reports import rows
from tui_actrec.reports.provenance import MODEL_COLUMN
from tui_actrec.storage.files.output import write_table
from tui_actrec.storage.recordings import read_inventory
from tui_actrec.storage.study import Subject
from tui_actrec.values.activities import STATES
from tui_actrec.values.model import starter_caveat
from tui_actrec.values.positions import in_reference_order, position_id
from tui_actrec.workflows.results.summaries import Summary, open_summary

MAX_EPOCH_S = 86400


@dataclass(frozen=True)
class ExportOptions:
    german_excel: bool = False
    position: str | None = None  # one sensor's own result
    epoch_s: int | None = None  # for the timeline; None gives a row per bout


@dataclass(frozen=True)
class Exported:
    rows: int
    failed: tuple[str, ...]  # subjects that could not be read, and are missing from the file


def export_timeline(subjects: Sequence[Subject], path: Path, options: ExportOptions, progress: Progress) -> Exported:
    def rows_of(summary: Summary) -> Iterator[rows.Row]:
        if options.epoch_s is None:
            yield from rows.timeline_rows(summary.subject.id, summary.bouts(), summary.zone)
        else:
            for epochs in summary.epochs(options.epoch_s):
                yield from rows.epoch_rows(summary.subject.id, epochs, summary.zone)

    summaries, failed = _open_all(subjects, options.position, progress)
    columns = rows.TIMELINE_COLUMNS if options.epoch_s is None else rows.EPOCH_COLUMNS
    return Exported(_write(path, columns, summaries, rows_of, options, progress), failed)


def export_bouts(subjects: Sequence[Subject], path: Path, options: ExportOptions, progress: Progress) -> Exported:
    def rows_of(summary: Summary) -> Iterator[rows.Row]:
        for bouts, pieces in summary.measured_bouts():
            position = summary.intensity_position
            yield from rows.bout_rows(summary.subject.id, bouts, pieces, position, summary.phases, summary.zone)

    summaries, failed = _open_all(subjects, options.position, progress)
    return Exported(_write(path, rows.BOUT_COLUMNS, summaries, rows_of, options, progress), failed)


def export_days(subjects: Sequence[Subject], path: Path, options: ExportOptions, progress: Progress) -> Exported:
    summaries, failed = _open_all(subjects, options.position, progress)
    activities = [*dict.fromkeys(activity.id for summary in summaries for activity in summary.catalogue), *STATES]
    bands = list(dict.fromkeys(band for summary in summaries for band in summary.knee_bands))

    def rows_of(summary: Summary) -> Iterator[rows.Row]:
        for day in summary.days():
            progress.check()
            yield rows.day_row(summary.subject.id, day, summary.intensity_position, activities, bands)

    columns = rows.day_columns(activities, bands)
    return Exported(_write(path, columns, summaries, rows_of, options, progress), failed)


def export_compliance(subjects: Sequence[Subject], path: Path, options: ExportOptions, progress: Progress) -> Exported:
    """Needs recordings, but no classification."""
    # The other exports read no signal, and start sooner without the readers.
    from tui_actrec.workflows.wear.compliance import COMPLIANCE_COLUMNS, compliance_rows
    from tui_actrec.workflows.wear.plausibility import wear_warnings

    found: list[Sequence[str | int | float | None]] = []
    failed, empty = [], []
    for index, subject in enumerate(subjects):
        progress.step(subject.id, index, len(subjects))
        try:
            own = list(compliance_rows(subject, progress))
            for warning in wear_warnings(subject):
                progress.warn(f"{subject.id}: {warning}")
        except (ActrecError, OSError) as error:
            failed.append(subject.id)
            warn_left_out(subject, error, progress)
        else:
            found += own
            empty += [] if own else [subject.id]
    if not found:
        raise ActrecError(_("There is nothing to export: no recordings. Import some first."))
    if empty:
        progress.warn(_("Left out, as they have no recordings: {names}.").format(names=", ".join(empty)))
    _warn_if_simulated(subjects[0].study.settings.simulated, progress)
    return Exported(write_table(path, COMPLIANCE_COLUMNS, found, options.german_excel), tuple(failed))


EXPORTS = {"timeline": export_timeline, "bouts": export_bouts, "days": export_days, "compliance": export_compliance}


def recorded_positions(subjects: Iterable[Subject]) -> list[str]:
    return in_reference_order(position for subject in subjects for position in read_inventory(subject).positions)


def warn_left_out(subject: Subject, error: ActrecError | OSError, progress: Progress) -> None:
    progress.warn(_("{subject} is left out: {cause}").format(subject=subject.id, cause=explain(error)))


def warn_if_stale(summary: Summary, progress: Progress) -> None:
    if summary.outdated_model:
        progress.warn(summary.outdated_model)
    if summary.results.stale:
        message = _("The results of {subject} are out of date. {reasons} Classify again to renew them.")
        progress.warn(message.format(subject=summary.subject.id, reasons=" ".join(summary.results.stale)))
    elif summary.results.index.swap_unconfirmed:
        message = _("The sensors of {subject} seem swapped on some days. Until that is decided, those are not valid.")
        progress.warn(message.format(subject=summary.subject.id))


def _warn_if_simulated(simulated: bool, progress: Progress) -> None:
    if simulated:
        progress.warn(_("These results come from simulated data."))


def _open_all(
    subjects: Sequence[Subject], position: str | None, progress: Progress
) -> tuple[list[Summary], tuple[str, ...]]:
    """The subjects that have something to export, and the names of those that could not be read."""
    position = position_id(position) if position else None
    summaries, failed, unclassified, without_sensor = [], [], [], []
    for subject in subjects:
        progress.check()
        try:
            summary = open_summary(subject, position)
            if summary and len(subjects) > 1:
                summary.check()  # a damaged file shows now, and not halfway through the others' table
        except (ActrecError, OSError) as error:
            failed.append(subject.id)
            warn_left_out(subject, error, progress)
            continue
        if summary is None:
            unclassified.append(subject.id)
        elif position and position not in summary.results.positions:
            without_sensor.append(subject.id)
        else:
            summaries.append(summary)
            warn_if_stale(summary, progress)
    if not summaries and without_sensor:
        message = _("There is nothing to export: nobody has results for the position '{position}'.")
        raise ActrecError(message.format(position=position))
    if not summaries:
        raise ActrecError(_("There is nothing to export: no results. Classify the recordings first."))
    if unclassified:
        progress.warn(_("Left out, as they have no results yet: {names}.").format(names=", ".join(unclassified)))
    if without_sensor:
        message = _("Left out, as they have no results for the position '{position}': {names}.")
        progress.warn(message.format(position=position, names=", ".join(without_sensor)))
    if by_starter := [each.subject.id for each in summaries if each.results.model.is_starter]:
        progress.warn(f"{', '.join(by_starter)}: {starter_caveat()}")
    simulated = subjects[0].study.settings.simulated or any(each.results.model.simulated for each in summaries)
    _warn_if_simulated(simulated, progress)
    return summaries, tuple(failed)


def _write(
    path: Path,
    columns: Sequence[str],
    summaries: Sequence[Summary],
    rows_of: Callable[[Summary], Iterable[rows.Row]],
    options: ExportOptions,
    progress: Progress,
) -> int:
    """Each row says which kind of model made it, since one table may hold the starter's results beside others."""

    def all_rows() -> Iterator[rows.Row]:
        for index, summary in enumerate(summaries):
            progress.step(summary.subject.id, index, len(summaries))
            kind = summary.results.model.kind
            for count, row in enumerate(rows_of(summary)):
                if count % 4096 == 0:
                    progress.check()
                yield *row, kind

    return write_table(path, (*columns, MODEL_COLUMN), all_rows(), options.german_excel)
