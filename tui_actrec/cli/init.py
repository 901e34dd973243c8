"""actrec init"""

from pathlib import Path

import click

from tui_actrec.basics.i18n import N_, _
from tui_actrec.cli import base
from tui_actrec.workflows.study.opening import create_study


@click.command("init", cls=base.Command, help=N_("Make a new study in the folder DIR."))
@click.argument("folder", type=base.PATH, metavar="DIR")
@click.option(
    "--timezone", required=True, metavar="ZONE", help=N_("Where the subjects live, such as Europe/Berlin or UTC.")
)
def command(folder: Path, timezone: str) -> None:
    study = create_study(folder, timezone)
    base.show(_("Made the study {path}. Next: actrec import DRIVE --study {path}").format(path=study.root))
