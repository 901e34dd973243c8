"""A logger file as plain CSV."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.basics.times import offset_text
from tui_actrec.storage.files.output import output_file
from tui_actrec.storage.readers import preview, read_file
from tui_actrec.storage.sources.finding import Found, search
from tui_actrec.values.files import FileFacts, ReadOptions
from tui_actrec.values.recording import Recording
from tui_actrec.workflows.signals.notes import describe_note, is_warning

_ROWS_AT_ONCE = 20_000


def convert_file(path: Path, out: Path, options: ReadOptions, progress: Progress, with_gyro: bool = False) -> FileFacts:
    """Write time,x,y,z in g: the samples that the logger took, at the times of its clock."""
    with TemporaryDirectory(prefix="actrec-") as scratch:
        finds = search([path], Path(scratch), progress.check)
        if finds.failed:
            raise ActrecError("\n".join(finds.failed))
        if len(finds.recordings) > 1:
            message = _("{path} holds several recordings, such as {file}. Convert one at a time.")
            raise ActrecError(message.format(path=path, file=finds.recordings[0].name))
        found = finds.recordings[0]
        options = replace(options, start=options.start or finds.starts.get((found.root, found.folders)))
        return _convert(found, [path, *path.rglob("*")], out, options, progress, with_gyro)


def _convert(
    found: Found, sources: list[Path], out: Path, options: ReadOptions, progress: Progress, with_gyro: bool
) -> FileFacts:
    first_part = preview(found.path, options, found.name)
    with_gyro = with_gyro and first_part.has_gyro
    row_format = "%s" + offset_text(first_part.utc_offset_s) + ",%.7g" * (6 if with_gyro else 3) + "\n"
    with output_file(out, sources) as file:
        file.write(b"time,x,y,z,gx,gy,gz\n" if with_gyro else b"time,x,y,z\n")

        def write(piece: Recording) -> None:
            for first in range(0, len(piece), _ROWS_AT_ONCE):
                progress.check()
                part = piece.take(slice(first, first + _ROWS_AT_ONCE))
                stamps = np.datetime_as_string(np.rint(part.times * 1e6).astype(np.int64).view("datetime64[us]"))
                values = np.hstack([part.accel, part.gyro]) if with_gyro and part.gyro is not None else part.accel
                rows = zip(stamps.tolist(), *values.T.tolist(), strict=True)
                file.write("".join(map(row_format.__mod__, rows)).encode())

        facts = read_file(found.path, options, write, found.name)
    for note in filter(is_warning, facts.notes):
        progress.warn(describe_note(note))
    if facts.holds_value:
        progress.warn(_("The logger wrote nothing while it lay still. In the new file, those times look like gaps."))
    return facts
