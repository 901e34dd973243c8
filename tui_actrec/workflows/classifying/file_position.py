"""Where the sensor of a file outside a study was worn. It is never guessed from the signal."""

import re
from collections.abc import Callable
from pathlib import Path

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.basics.progress import Progress
from tui_actrec.basics.text import comparable
from tui_actrec.values.model import Model
from tui_actrec.values.positions import position_id, position_name
from tui_actrec.workflows.intake.folder_tree import holding_folders, is_known_position
from tui_actrec.workflows.intake.plan import Batch
from tui_actrec.workflows.models.fit import position_needed, served_names

Ask = Callable[[str], str]


def position_of(batch: Batch, model: Model, progress: Progress, ask: Ask | None = None) -> str:
    """From config.txt, the folder's name, a model of one position, the files' names, or the user, in this order."""
    holder = (Path(batch.files[0].root).absolute().name, *holding_folders(batch.files[0]))[-1]
    is_position = is_known_position(holder) or position_id(holder) in model.positions
    by_file = {_named_in(file.parts[-1]) for file in batch.files}
    named = frozenset[str]().union(*by_file)
    if stated := batch.position or (position_id(holder) if is_position else None):
        return stated if stated in named or not named else _assumed(stated, progress)
    if len(model.positions) == 1:
        return _assumed(model.positions[0], progress)
    if len(by_file) == len(named) == 1:
        return _assumed(min(named), progress)
    if len(by_file) > 1 and len(named) > 1:
        message = _("{name}: the files' names tell several positions. Put each sensor's into a folder of that name.")
        raise ActrecError(message.format(name=batch.name))
    if ask is None:
        raise position_needed(model)
    return ask(_("{name}: where was the sensor worn ({known})").format(name=batch.name, known=served_names(model)))


def _named_in(file_name: str) -> frozenset[str]:
    words = re.findall(r"[^\W\d_]+", comparable(file_name))
    return frozenset(position_id(word) for word in words if is_known_position(word))


def _assumed(position: str, progress: Progress) -> str:
    message = _("The position is taken to be '{name}'. If not, use --position.")
    progress.warn(message.format(name=position_name(position)))
    return position
