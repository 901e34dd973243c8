"""actrec subjects"""

from pathlib import Path

import click

from tui_actrec.basics.i18n import N_
from tui_actrec.cli import base
from tui_actrec.workflows.study.opening import open_study
from tui_actrec.workflows.subjects.details import Edit, edit_details, parse_hours


@click.group(cls=base.Group, help=N_("Keep the table of subjects. Without a command, show it."))
@base.study_option
def command(study: Path | None) -> None:
    pass


@command.command("set", help=N_("Set a subject's group, prescription or note. An empty text takes one away."))
@click.argument("subject", metavar="ID")
@click.option("--group", metavar="NAME", help=N_("The group, such as control."))
@click.option("--prescribed-hours", metavar="H", help=N_("How long the orthosis should be worn each day."))
@click.option("--phase", metavar="NAME", help=N_("The hours hold in this phase only."))
@click.option("--note", metavar="TEXT", help=N_("A note of your own."))
@base.study_option
def set_(
    subject: str,
    group: str | None,
    prescribed_hours: str | None,
    phase: str | None,
    note: str | None,
    study: Path | None,
) -> None:
    hours = () if prescribed_hours is None else ((phase, parse_hours(prescribed_hours)),)
    edit_details(open_study(study).subject(subject, withdrawn_too=True), Edit(group, note, hours))
