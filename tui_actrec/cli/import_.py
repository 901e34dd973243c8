"""actrec import"""

from dataclasses import replace
from pathlib import Path

import click

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import N_, _
from tui_actrec.basics.text import printable
from tui_actrec.basics.time_parsing import parse_offset
from tui_actrec.cli import base
from tui_actrec.cli.read_options import read_options
from tui_actrec.cli.root import has_terminal
from tui_actrec.values.files import ReadOptions
from tui_actrec.workflows.intake.plan import Batch, planned
from tui_actrec.workflows.study.opening import open_study


@click.command(
    "import",
    cls=base.Command,
    help=N_("Copy drives, folders, zips or files into the study. Only what is new is added; the source is only read."),
)
@click.argument("paths", nargs=-1, required=True, type=base.PATH, metavar="PATH...")
@base.study_option
@click.option("--subject", metavar="ID", help=N_("Who wore the sensor. Default: from config.txt."))
@click.option("--position", metavar="NAME", help=N_("Where it was worn, such as hip. Default: from config.txt."))
@click.option("--tree", is_flag=True, help=N_("The first folder level names the subject, and the last the position."))
@click.option("--yes", is_flag=True, help=N_("Take what config.txt says without asking."))
@click.option(
    "--utc-offset", metavar="+HH:MM", help=N_("How the logger's clock was set. Default: local time at its start.")
)
@click.option("--clock-was-set", is_flag=True, help=N_("The logger's clock has been set since its last import."))
@base.jobs_option
@read_options
def command(
    paths: tuple[Path, ...],
    study: Path | None,
    subject: str | None,
    position: str | None,
    tree: bool,
    yes: bool,
    utc_offset: str | None,
    clock_was_set: bool,
    jobs: int | None,
    options: ReadOptions,
) -> None:
    from tui_actrec.workflows.intake.importing import run_import
    from tui_actrec.workflows.intake.summary import describe_batch, describe_failures, describe_skipped

    opened, offset_s = open_study(study), None if utc_offset is None else parse_offset(utc_offset)
    with base.reporting() as progress, planned(opened, paths, tree, progress) as plan:
        batches = [
            replace(batch.named(subject, position), options=options, utc_offset_s=offset_s, clock_was_set=clock_was_set)
            for batch in plan.batches
        ]
        if has_terminal() and not (yes or tree or (subject and position)):
            batches = [_confirmed(batch) for batch in batches]
        outcome = run_import(opened, replace(plan, batches=tuple(batches)), progress, jobs)
    for each in outcome.batches:
        base.show(describe_batch(each))
    if outcome.skipped:
        base.say(describe_skipped(outcome.skipped))
    if outcome.failed:
        raise ActrecError("\n".join([_("Not everything could be imported."), *describe_failures(outcome.failed)]))


def _confirmed(batch: Batch) -> Batch:
    base.say(f"\r{printable(batch.name):30}")
    subject = click.prompt("  " + _("Subject"), default=batch.subject, err=True)
    position = None if batch.knocks else click.prompt("  " + _("Position"), default=batch.position, err=True)
    return batch.named(subject, position)
