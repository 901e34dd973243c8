"""actrec labels"""

from pathlib import Path

import click

from tui_actrec.basics.i18n import N_, _
from tui_actrec.cli import base
from tui_actrec.values.files import OPTION_CHOICES
from tui_actrec.workflows.labelling.label_files import describe_label_import, export_labels, import_labels
from tui_actrec.workflows.study.opening import chosen_subjects, open_study


@click.group("labels", cls=base.Group, help=N_("Import or export labelled spans as subject,start,end,activity."))
@base.study_option
def command(study: Path | None) -> None:
    pass


@command.command("import", help=N_("Add the labels in a CSV file. A time without an offset is in the study's zone."))
@click.argument("file", type=base.PATH)
@base.study_option
@click.option("--subject", metavar="ID", help=N_("Only this subject's rows. The file then needs no such column."))
@click.option(
    "--date-order",
    type=click.Choice(OPTION_CHOICES["date_order"], case_sensitive=False),
    help=N_("Whether the day or the month comes first in dates."),
)
@click.option("--replace", is_flag=True, help=N_("Overwrite labels that the file contradicts. A copy is kept."))
def import_(file: Path, study: Path | None, subject: str | None, date_order: str | None, replace: bool) -> None:
    with base.reporting() as progress:
        outcome = import_labels(open_study(study), file, progress, subject, date_order, replace)
    base.show(describe_label_import(outcome))


@command.command("export", help=N_("Write the labels as CSV."))
@base.study_option
@base.subjects_option
@base.out_option
@click.option("--german-excel", is_flag=True, help=N_("Semicolons and decimal commas, as German Excel wants them."))
def export(study: Path | None, subjects: tuple[str, ...], out: Path, german_excel: bool) -> None:
    count = export_labels(chosen_subjects(open_study(study), subjects), out, german_excel)
    base.say(_("Labels written to {path}: {count}").format(path=out, count=count))
