"""What each user keeps outside any study."""

import os
from dataclasses import replace
from pathlib import Path

import platformdirs

from tui_actrec.storage.files.documents import fingerprint, read_cached, write_document
from tui_actrec.values.settings import Preferences

_APP = "tui-actrec"


def config_folder() -> Path:
    return Path(os.environ.get("ACTREC_HOME") or platformdirs.user_config_dir(_APP, appauthor=False))


def state_folder() -> Path:
    """For the log, and for where the user left off."""
    return Path(os.environ.get("ACTREC_HOME") or platformdirs.user_state_dir(_APP, appauthor=False))


def place_path(study: Path, subject: str) -> Path:
    """Where this user left off labelling the subject."""
    return state_folder() / "places" / f"{fingerprint(ascii(study.resolve()), subject)}.json"


def read_preferences() -> Preferences:
    return read_cached(config_folder() / "preferences.json", Preferences) or Preferences()


def change_preferences(**changes: str | None) -> Preferences:
    preferences = replace(read_preferences(), **changes)
    write_document(config_folder() / "preferences.json", preferences)
    return preferences
