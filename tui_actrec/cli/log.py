"""actrec log"""

from pathlib import Path

import click

from tui_actrec.basics.i18n import N_, _
from tui_actrec.basics.times import day_bounds, iso, parse_date
from tui_actrec.cli import base
from tui_actrec.workflows.study.opening import open_study
from tui_actrec.workflows.subjects import log_words
from tui_actrec.workflows.subjects.log import condensed, log_lines


@click.command(cls=base.Command, help=N_("Show who changed what, and when. The latest change stands last."))
@base.study_option
@base.subjects_option
@click.option("--since", metavar="DATE", help=N_("Only changes from this day on."))
@base.json_option
def command(study: Path | None, subjects: tuple[str, ...], since: str | None, as_json: bool) -> None:
    opened = open_study(study)
    zone, lines = opened.zone, log_lines(opened, subjects)
    if since:
        midnight = day_bounds(parse_date(since), zone)[0]
        lines = [line for line in lines if line.entry.time >= midnight]
    if as_json:
        base.show_json(
            [
                {"subject": line.subject or None, **vars(line.entry)}
                | {"time": iso(line.entry.time, zone), "text": log_words.sentence(line.entry, zone)}
                for line in lines
            ]
        )
    else:
        rows = [log_words.cells(line, zone) for line in condensed(lines)]
        base.show_table([_(column) for column in log_words.COLUMNS], rows)
