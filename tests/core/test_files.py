import errno
import os
from pathlib import Path

import pytest

from analysis.core import files
from analysis.core.errors import FishwheelError


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    target = tmp_path / "study"
    target.write_bytes(b"old")

    def full(_):
        raise OSError(errno.ENOSPC, "No space")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(FishwheelError, match="the disk is full"):
        files.write_bytes(target, b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_file_held_briefly_by_windows_is_tried_again(tmp_path, monkeypatch):
    refusals, replace = [1, 2], Path.replace

    def busy(self, target):
        if refusals and refusals.pop():
            error = PermissionError(errno.EACCES, "In use")
            error.winerror = 32
            raise error
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", busy)
    files.write_bytes(tmp_path / "study", b"new")
    assert (tmp_path / "study").read_bytes() == b"new"
