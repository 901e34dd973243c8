"""The starter: an ordinary model file that ships with the package, with the credit for its data beside it."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from tui_actrec.storage.models import read_model, write_model
from tui_actrec.values.model import Model

STARTER_PATH = Path(__file__).with_name("starter.actrec")


@cache
def load_starter(with_graphs: bool = True) -> Model:
    return read_model(STARTER_PATH, with_graphs)


def write_starter(model: Model, path: Path = STARTER_PATH) -> None:
    """The mark is in the file, so that results and copies stay the starter's when a later release brings another."""
    write_model(path, replace(model, is_starter=True, from_starter=False, subject=None))
