"""A day's results: named arrays with one value a second. Each array has its own checksum, and is read on its own."""

import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.i18n import _
from tui_actrec.storage.files.atomic import replacing


def write_arrays(path: Path, arrays: Mapping[str, NDArray[Any]]) -> None:
    with replacing(path, durable=False) as file, zipfile.ZipFile(file, "w") as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as entry:
                np.lib.format.write_array(entry, array, allow_pickle=False)


def array_names(path: Path) -> list[str]:
    with _opened(path) as archive:
        return [name.removesuffix(".npy") for name in archive.namelist()]


def read_array(path: Path, name: str) -> NDArray[Any] | None:
    """None if the day has no such array."""
    with _opened(path) as archive:
        if f"{name}.npy" not in archive.namelist():
            return None
        with archive.open(f"{name}.npy") as entry:
            return np.lib.format.read_array(entry, allow_pickle=False)


def is_sound(path: Path) -> bool:
    try:
        with _opened(path) as archive:
            return archive.testzip() is None
    except ActrecError:
        return False


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except FileNotFoundError:
        raise ActrecError(_("The results have been replaced or deleted meanwhile. Open them again.")) from None
    except (zipfile.BadZipFile, ValueError, EOFError, RuntimeError):
        message = _("The cached result {path} is damaged. Run 'actrec check', then classify again.")
        raise ActrecError(message.format(path=path)) from None
