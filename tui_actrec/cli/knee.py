"""actrec knee"""

import math
from pathlib import Path

import click

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import N_, _, number
from tui_actrec.cli import base
from tui_actrec.cli.read_options import read_options
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.intervals import Interval


@click.command(
    "knee", cls=base.Command, help=N_("Write knee flexion as time,flexion_deg. Both files need a gyroscope.")
)
@click.option("--thigh", type=base.PATH, required=True, metavar="PATH", help=N_("The recording from the thigh."))
@click.option("--tibia", type=base.PATH, required=True, metavar="PATH", help=N_("The recording from the tibia."))
@click.option(
    "--standing",
    required=True,
    metavar="FROM:TO",
    help=N_("When the person stood still and straight, in seconds from the start, such as 0:2. That is 0 degrees."),
)
@base.out_option
@read_options
def command(thigh: Path, tibia: Path, standing: str, out: Path, options: ReadOptions) -> None:
    seconds = _interval(standing)
    from tui_actrec.workflows.gait.knee_files import write_flexion

    with base.reporting() as progress:
        found = write_flexion(thigh, tibia, seconds, out, options, progress)
    message = _("Angles written to {path}: {count}, from {least}° to {greatest}°")
    least, greatest = number(found.least_deg, 1), number(found.greatest_deg, 1)
    base.say(message.format(path=out, count=found.samples, least=least, greatest=greatest))


def _interval(text: str) -> Interval:
    try:
        start, end = (float(part.replace(",", ".")) for part in text.split(":"))
    except ValueError:
        start = end = math.nan
    if not 0 <= start < end < math.inf:
        message = _("--standing takes two rising numbers of seconds, such as 0:2, not '{text}'.")
        raise ActrecError(message.format(text=text))
    return start, end
