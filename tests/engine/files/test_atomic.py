import errno
import os
from pathlib import Path

import pytest

from fsiw_engine import InputError
from fsiw_engine.files.atomic import atomic_write, check_writable


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_bytes(b"old")
    return path


def failing(error):
    def fail(*arguments, **options):
        raise error

    return fail


def test_the_old_file_stands_until_the_new_one_is_whole(old):
    with atomic_write(old) as file:
        file.write(b"new")
        file.flush()
        assert old.read_bytes() == b"old"
    assert old.read_bytes() == b"new"
    assert list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize(
    ("owner", "name", "error", "cause"),
    [
        (os, "fsync", OSError(errno.ENOSPC, "No space"), "disk is full"),
        (Path, "touch", PermissionError(errno.EACCES, "Denied"), "folder is read-only"),
        (Path, "replace", PermissionError(errno.EACCES, "Denied"), "open in another program, such as Excel"),
        (Path, "open", PermissionError(errno.EACCES, "Denied"), "open in another program, such as Excel"),
    ],
)
def test_a_failure_is_explained_and_leaves_only_the_old_file(old, monkeypatch, owner, name, error, cause):
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, failing(error))
        with pytest.raises(InputError, match=cause), atomic_write(old) as file:
            file.write(b"new")
    assert old.read_bytes() == b"old"
    assert list(old.parent.iterdir()) == [old]


def test_an_interruption_passes_through_and_leaves_nothing(tmp_path):
    with pytest.raises(KeyboardInterrupt), atomic_write(tmp_path / "new.csv"):
        raise KeyboardInterrupt
    assert not list(tmp_path.iterdir())


def test_a_read_only_file_is_not_replaced(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)
    with pytest.raises(InputError, match="it is read-only"):
        check_writable(old)


def test_the_check_names_what_is_wrong_and_creates_nothing(tmp_path):
    check_writable(tmp_path / "fine.csv")
    assert not list(tmp_path.iterdir())
    with pytest.raises(InputError, match="folder does not exist"):
        check_writable(tmp_path / "missing" / "a.csv")
    with pytest.raises(InputError, match="it is a folder"):
        check_writable(tmp_path)


def test_permissions_survive(old):
    old.chmod(0o640)
    before = old.stat().st_mode
    with atomic_write(old) as file:
        file.write(b"new")
    assert old.stat().st_mode == before
