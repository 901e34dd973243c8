"""actrec check"""

from pathlib import Path

import click

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import N_, _
from tui_actrec.cli import base
from tui_actrec.workflows.study.opening import chosen_subjects, open_study


@click.command(
    "check",
    cls=base.Command,
    help=N_("Verify the originals against their checksums, rebuild the caches, and finish cut-off live sessions."),
)
@base.study_option
@base.subjects_option
@click.option("--quick", is_flag=True, help=N_("Rebuild only the caches that are missing."))
@click.option("--reread", is_flag=True, help=N_("Take the new reading of files that are now read differently."))
@base.jobs_option
def command(study: Path | None, subjects: tuple[str, ...], quick: bool, reread: bool, jobs: int | None) -> None:
    from tui_actrec.workflows.study.checking import check_study

    opened = open_study(study)
    with base.reporting() as progress:
        outcome = check_study(
            opened, chosen_subjects(opened, subjects, withdrawn_too=True), progress, quick, jobs, reread
        )
    base.show(outcome.summary())
    if outcome.rereadable:
        message = _(
            "The study keeps the earlier reading. To take the new one, with labels and clock corrections staying on"
            " their signal, run: actrec check --reread"
        )
        base.show(message)
    if outcome.problems:
        raise ActrecError("\n".join(outcome.problems))
