"""actrec report"""

from pathlib import Path

import click

from tui_actrec.basics.i18n import N_, _
from tui_actrec.cli import base
from tui_actrec.workflows.study.opening import chosen_subjects, open_study


@click.command(
    cls=base.Command,
    help=N_("Write a report as one HTML file, for some subjects or the whole study. --lang sets its language."),
)
@base.study_option
@base.subjects_option
@click.option("--figures", type=base.PATH, metavar="DIR", help=N_("Also save the figures as SVG files in this folder."))
@base.as_stored_option
@base.out_option
def command(study: Path | None, subjects: tuple[str, ...], figures: Path | None, as_stored: bool, out: Path) -> None:
    from tui_actrec.workflows.results.report import write_report

    chosen = chosen_subjects(open_study(study), subjects)
    with base.reporting() as progress:
        failed = write_report(chosen, out, progress, is_whole_study=not subjects, figures=figures, renew=not as_stored)
    if str(out) != "-":
        base.say(_("Wrote {path}.").format(path=out))
    if failed:
        raise SystemExit(1)
