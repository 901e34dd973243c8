"""Locks and replacing files, as network shares and Windows have them. The system's answers are injected."""

import errno
import os
import sys
from pathlib import Path

import pytest

from tui_actrec.basics.errors import ActrecError
from tui_actrec.storage.files import atomic
from tui_actrec.storage.files.locks import Busy, locked
from tui_actrec.storage.sources import drives

fcntl = pytest.importorskip("fcntl")


def failing(code):
    def call(*_arguments):
        raise OSError(code, os.strerror(code))

    return call


def test_a_lock_file_respects_the_umask(tmp_path):
    before = os.umask(0o002)
    try:
        with locked(tmp_path / "a.lock", "S01", 0):
            assert (tmp_path / "a.lock").stat().st_mode & 0o777 == 0o664
            with pytest.raises(Busy, match=r"have finished\.$"), locked(tmp_path / "a.lock", "S01", 0):
                pass
    finally:
        os.umask(before)


def test_a_share_whose_lock_service_is_missing_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", failing(errno.ENOLCK))
    with pytest.raises(ActrecError, match="offers no locks"), locked(tmp_path / "a.lock", "S01", 0):
        pass


def test_a_share_without_any_locks_still_keeps_a_second_writer_out(tmp_path, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", failing(errno.ENOSYS))
    for _turn in range(2):
        with (
            locked(tmp_path / "a.lock", "S01", 0),
            pytest.raises(Busy, match="delete"),
            locked(tmp_path / "a.lock", "S01", 0),
        ):
            pass


@pytest.mark.parametrize("refusals", [2, 99])
def test_on_windows_a_file_that_is_open_is_waited_for_or_named(tmp_path, monkeypatch, refusals):
    path, calls, replace = tmp_path / "days.csv", [], Path.replace
    path.write_bytes(b"old")

    def while_open(source, target):
        calls.append(source)
        return replace(source, target) if len(calls) > refusals else failing(errno.EACCES)()

    monkeypatch.setattr(Path, "replace", while_open)
    monkeypatch.setattr(atomic, "_OPEN_FILES_STAY", True)
    monkeypatch.setattr(atomic, "_PAUSES_S", (0,) * 5)
    if refusals == 2:
        atomic.write_bytes(path, b"new")
    else:
        with pytest.raises(ActrecError, match=r"days\.csv is open in another program"):
            atomic.write_bytes(path, b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"new" if refusals == 2 else b"old"]


def test_on_windows_only_drive_letters_are_searched(tmp_path, monkeypatch):
    (tmp_path / "logger" / "GCDC").mkdir(parents=True)
    monkeypatch.setattr(drives, "MOUNT_FOLDERS", (tmp_path,))
    assert drives.sensor_drives() == [tmp_path / "logger"]
    monkeypatch.setattr(sys, "platform", "win32")
    assert drives.sensor_drives() == []
