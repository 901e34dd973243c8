"""The HTML report, for some subjects or the whole study."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import groupby
from pathlib import Path

import numpy as np

from tui_actrec.basics.errors import ActrecError, explain
from tui_actrec.basics.i18n import _, for_a_file
from tui_actrec.basics.progress import Progress
from tui_actrec.basics.text import printable_lines
from tui_actrec.basics.times import duration, shown
from tui_actrec.reports import provenance
from tui_actrec.reports.document import Doubt, Report, SubjectSection, WearChart, render
from tui_actrec.reports.figures import NOTHING, TextTable
from tui_actrec.reports.glance import Glance
from tui_actrec.reports.shapes import TRACE_WIDTH
from tui_actrec.storage.files.output import output_file
from tui_actrec.storage.recordings import read_inventory
from tui_actrec.storage.study import Subject
from tui_actrec.values.activities import UNCLASSIFIABLE
from tui_actrec.values.intervals import clipped
from tui_actrec.values.model import starter_caveat
from tui_actrec.values.timeline import Bout
from tui_actrec.version import __version__
from tui_actrec.workflows.results.exports import warn_if_stale, warn_left_out
from tui_actrec.workflows.results.glance import glance_at
from tui_actrec.workflows.results.report_notes import day_notes, quality_notes, recording_facts, settings_facts
from tui_actrec.workflows.results.summaries import Summary, open_summary
from tui_actrec.workflows.signals.sensors import StoredSensor
from tui_actrec.workflows.signals.view import MAGNITUDE, Envelope, PointCurve
from tui_actrec.workflows.wear.compliance import compliance_days
from tui_actrec.workflows.wear.episodes import wear_episodes, worn_sensors
from tui_actrec.workflows.wear.plausibility import StudyClocks, study_clocks

_DOUBTS_SHOWN = 5
_LONGEST_TRACE_S = 86400


@for_a_file()
def write_report(subjects: Sequence[Subject], path: Path, progress: Progress) -> tuple[str, ...]:
    """Gives the subjects that could not be read. The report says so in their place."""
    if not subjects:
        raise ActrecError(_("The study has no subjects yet. Import recordings first."))
    study, glances, failed = subjects[0].study, [], []
    everybody = study_clocks(study)
    for index, subject in enumerate(subjects):
        progress.step(subject.id, index, 2 * len(subjects))
        glances.append(glance_at(subject, progress))

    def sections() -> Iterator[SubjectSection]:
        for index, (subject, glance) in enumerate(zip(subjects, glances, strict=True), len(subjects)):
            progress.step(subject.id, index, 2 * len(subjects))
            try:
                yield _section(subject, glance, everybody, progress)
            except (ActrecError, OSError) as error:
                failed.append(subject.id)
                warn_left_out(subject, error, progress)
                yield SubjectSection(subject.id, [_("This subject's files could not be read."), explain(error)])

    byline = _("Written on {time} by actrec {version}. Times are in the zone {zone}.").format(
        time=f"{datetime.now(study.zone):%Y-%m-%d %H:%M}", version=__version__, zone=study.settings.timezone
    )
    simulated = _("Simulated data. Nothing here was measured on a person, and it says nothing about accuracy.")
    report = Report(
        study.root.resolve().name,
        byline,
        study.zone,
        [simulated] if study.settings.simulated else [],
        _overview(glances) if len(glances) > 1 else None,
        sections(),
        list(settings_facts(study.settings)),
    )
    with output_file(path) as file:
        for piece in render(report):
            file.write(printable_lines(piece).encode("utf-8", "replace"))
    return tuple(failed)


def _overview(glances: Sequence[Glance]) -> TextTable:
    rows = (
        (
            glance.subject,
            *(f"{each.text} !" if each.concern else each.text for each in glance.findings),
            " ".join(glance.concerns),
        )
        for glance in glances
    )
    return TextTable((_("Subject"), *Glance.headings(), _("Needs attention")), tuple(rows))


def _section(subject: Subject, glance: Glance, everybody: StudyClocks, progress: Progress) -> SubjectSection:
    notes, recordings = [*glance.concerns, *quality_notes(subject, everybody)], list(recording_facts(subject))
    notes = [note for note in notes if note not in glance.warnings]  # those stand at the top
    wear = list(_wear_charts(subject, glance, progress))
    section = SubjectSection(subject.id, wear=wear, notes=notes, provenance=recordings)
    summary = open_summary(subject)
    if summary is None:
        progress.warn(_("{subject} has no results yet. Classify the recordings first.").format(subject=subject.id))
        return replace(section, alerts=[*glance.warnings, _("There are no results yet.")])
    warn_if_stale(summary, progress)
    results, alerts, days = summary.results, list(glance.warnings), []
    alerts += filter(None, [summary.outdated_model])
    if results.stale:
        alerts.append(" ".join((_("The results are out of date."), *results.stale)))
    if results.model.is_starter:
        alerts.append(starter_caveat())
    if results.model.simulated and not subject.study.settings.simulated:
        alerts.append(_("The model was trained on simulated data."))
    worn = read_inventory(subject).positions
    for day in summary.days():
        progress.check()
        days.append(day)
    return replace(
        section,
        alerts=alerts,
        catalogue=summary.catalogue,
        totals=summary.totals(),
        days=days,
        notes=[*notes, *day_notes(days, subject.study.settings)],
        phases=summary.phase_comparison() if summary.phases else None,
        doubts=_doubts(summary),
        provenance=[*recordings, *provenance.model_facts(results.model, results.threshold, results.positions, worn)],
        scores=provenance.scores_table(results.model, summary.catalogue),
    )


def _wear_charts(subject: Subject, glance: Glance, progress: Progress) -> Iterator[WearChart]:
    episodes = wear_episodes(subject, progress)
    wear = glance.wear or compliance_days(subject, progress)  # an unreadable subject fails here, with its cause
    for position, days in groupby(wear, lambda day: day.position):
        own = [episode for episode in episodes if episode.position == position]
        yield WearChart(position, list(days), own, subject.study.settings.wear)


def _doubts(summary: Summary) -> list[Doubt]:
    unclassifiable = (bout for bout in summary.bouts() if bout.activity == UNCLASSIFIABLE)
    longest = heapq.nlargest(_DOUBTS_SHOWN, unclassifiable, key=lambda bout: bout.end - bout.start)
    sensors = worn_sensors(summary.subject)
    return [_doubt(summary, bout, sensors) for bout in longest if sensors]


def _doubt(summary: Summary, bout: Bout, sensors: Sequence[StoredSensor]) -> Doubt:
    guess = summary.best_guess(bout)
    signal = _magnitude(sensors, bout)
    title = summary.catalogue[guess].title if guess else NOTHING
    return Doubt(shown(bout.start, summary.zone), duration(bout.end - bout.start), title, signal.low, signal.high)


def _magnitude(sensors: Sequence[StoredSensor], bout: Bout) -> Envelope:
    """Of the first sensor that was worn at the time."""
    worn = (sensor for sensor in sensors if clipped(sensor.stretches, bout.start, bout.end))
    sensor, step = next(worn, sensors[0]), (bout.end - bout.start) / TRACE_WIDTH
    if step < 1:
        recording = sensor.read(bout.start, bout.end)
        curve = PointCurve(recording.times, recording.magnitude())
    else:
        seconds = sensor.seconds(bout.start, min(bout.end, bout.start + _LONGEST_TRACE_S))
        times = np.arange(len(seconds), dtype=np.float64) + bout.start
        curve = PointCurve(times, seconds.low[:, MAGNITUDE], seconds.high[:, MAGNITUDE])
    return curve.envelope(bout.start, step, TRACE_WIDTH)
