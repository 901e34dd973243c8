"""actrec sheet"""

from pathlib import Path

import click

from tui_actrec.basics.i18n import N_, _
from tui_actrec.basics.times import parse_date
from tui_actrec.cli import base
from tui_actrec.workflows.study.opening import open_study


@click.command(
    cls=base.Command,
    help=N_("Write one page in plain words on a subject's week, to print and hand over. --lang sets its language."),
)
@base.study_option
@click.option("--subject", required=True, metavar="ID", help=N_("Whose week it is."))
@click.option("--until", metavar="DATE", help=N_("The last of the seven days. Default: the last recorded day."))
@base.as_stored_option
@base.out_option
def command(study: Path | None, subject: str, until: str | None, as_stored: bool, out: Path) -> None:
    from tui_actrec.workflows.results.sheet import write_sheet

    chosen, last = open_study(study).subject(subject), None if until is None else parse_date(until)
    with base.reporting() as progress:
        write_sheet(chosen, out, progress, last, renew=not as_stored)
    if str(out) != "-":
        base.say(_("Wrote {path}.").format(path=out))
