"""actrec inspect"""

from pathlib import Path

import click

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import N_, _, number
from tui_actrec.basics.text import printable
from tui_actrec.basics.times import duration
from tui_actrec.cli import base
from tui_actrec.cli.read_options import read_options
from tui_actrec.values.files import FileFacts, ReadOptions
from tui_actrec.values.positions import position_name
from tui_actrec.workflows.intake.inspection import Inspected, inspect_path, inspection_json
from tui_actrec.workflows.signals.notes import describe_facts, describe_note, face_time, is_warning


@click.command(
    "inspect", cls=base.Command, help=N_("Show what a file, folder, drive or zip holds. Nothing is changed.")
)
@click.argument("path", type=base.PATH)
@base.json_option
@read_options
def command(path: Path, as_json: bool, options: ReadOptions) -> None:

    with base.reporting() as progress:
        files = inspect_path(path, options, progress)
    if as_json and any(file.facts for file in files):
        base.show_json(inspection_json(files))
    elif len(files) == 1 and files[0].facts:
        _show_one(files[0].facts)
    elif any(file.facts for file in files):
        _show_many(files)
    for config in () if as_json else dict.fromkeys(file.config for file in files):
        if stated := " / ".join(filter(None, (config.subject, config.position and position_name(config.position)))):
            base.show(_("config.txt says: {stated}").format(stated=printable(stated)))
    if errors := [file.error for file in files if file.error]:
        raise ActrecError("\n".join(errors))


def _show_one(facts: FileFacts) -> None:
    rows = describe_facts(facts)
    width = max(len(label) for label, _value in rows)
    for label, value in rows:
        base.show(f"{label:{width}}  {printable(value)}")
    base.show()
    for note in sorted(facts.notes, key=is_warning):
        text = describe_note(note)
        base.show(_("Warning: {message}").format(message=text) if is_warning(note) else text)


def _show_many(files: list[Inspected]) -> None:
    rows = [
        (
            file.name,
            face_time(facts.start, facts)[:19].replace("T", " "),
            duration(facts.end - facts.start),
            f"{number(facts.rate_hz, 1)} Hz",
            facts.device or facts.format,
        )
        for file in files
        if (facts := file.facts)
    ]
    base.show_table((_("File"), _("Start"), _("Duration"), _("Rate"), _("Device")), rows)
    for file in files:
        for text in file.warnings:
            base.show(_("Warning: {message}").format(message=f"{printable(file.name)}: {text}"))
