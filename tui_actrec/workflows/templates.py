"""Listing, fitting and saving course templates."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tui_actrec.engine.course_fit import CourseFit, fit_course, stations_of
from tui_actrec.errors import ActrecError
from tui_actrec.i18n import _
from tui_actrec.progress import Progress
from tui_actrec.storage.study import Study, checked_folder_name
from tui_actrec.storage.templates import read_template, write_template
from tui_actrec.values.activities import activity_id
from tui_actrec.values.editing import Spans
from tui_actrec.values.sensor import Sensor
from tui_actrec.values.template import DEFAULT_COURSE

__all__ = ["CourseFit", "fit_template", "run_around", "save_template", "template_files"]
_LONGEST_PAUSE_S = 600


def template_files(study: Study) -> list[Path]:
    return sorted(path for path in study.templates_folder.glob("[!.]*") if path.is_file())


def fit_template(
    study: Study, path: Path | None, sensors: Sequence[Sensor], near: float, progress: Progress
) -> CourseFit:
    """Without a path, the default course."""
    catalogue, stations = study.catalogue(), []
    for station in read_template(path) if path else DEFAULT_COURSE:
        known = catalogue.find(station.activity)
        if known is None:
            message = _("The template names '{name}', which is not among the activities. Add it there first (k).")
            raise ActrecError(message.format(name=activity_id(station.activity)))
        stations.append(replace(station, activity=known.id))
    fit = fit_course(stations, sensors, near, catalogue, progress)
    if 2 * len(fit.spans) < len(stations):
        raise ActrecError(_("The course was not found here. Move the cursor to where it starts, and try again."))
    if fit.missing:
        names = ", ".join(catalogue[station.activity].title for station in fit.missing)
        progress.warn(_("These stations were not found and are left out: {names}.").format(names=names))
    return fit


def run_around(spans: Spans, instant: float) -> Spans:
    """The labels nearest to the instant that follow each other without a long pause."""
    runs: list[Spans] = []
    for span in spans:
        if runs and span.start - runs[-1][-1].end <= _LONGEST_PAUSE_S:
            runs[-1] += (span,)
        else:
            runs.append((span,))
    return min(runs, key=lambda run: max(run[0].start - instant, instant - run[-1].end), default=())


def save_template(study: Study, name: str, run: Spans, sensors: Sequence[Sensor]) -> Path:
    path = study.templates_folder / f"{checked_folder_name(name.strip())}.csv"
    if path.exists():
        raise ActrecError(_("There is a template of this name already. Choose another name."))
    write_template(path, stations_of(run, sensors))
    return path
