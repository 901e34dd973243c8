"""actrec convert"""

from pathlib import Path

import click

from tui_actrec.basics.i18n import N_, _
from tui_actrec.cli import base
from tui_actrec.cli.read_options import read_options
from tui_actrec.values.files import ReadOptions


@click.command("convert", cls=base.Command, help=N_("Write a recording as time,x,y,z in g."))
@click.argument("path", type=base.PATH)
@base.out_option
@click.option("--gyro", is_flag=True, help=N_("Add gx,gy,gz in degrees per second, if the file has a gyroscope."))
@read_options
def command(path: Path, out: Path, gyro: bool, options: ReadOptions) -> None:
    from tui_actrec.workflows.intake.conversion import convert_file

    with base.reporting() as progress:
        facts = convert_file(path, out, options, progress, gyro)
    base.say(_("Samples written to {path}: {count}").format(path=out, count=facts.samples))
