import errno
import os
from pathlib import Path

import pytest

from fsiw_engine import InputError
from fsiw_engine.files import atomic
from fsiw_engine.files.atomic import atomic_write, check_writable


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_bytes(b"old")
    return path


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(atomic.time, "sleep", lambda seconds: None)


def windows_error(number):
    error = PermissionError(errno.EACCES, "Denied") if number in (5, 32) else OSError(errno.EINVAL, "Failed")
    error.winerror = number
    return error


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
        (Path, "open", windows_error(32), "open in another program, such as Excel"),
        (Path, "open", windows_error(5), "no permission to change it"),
        (Path, "replace", windows_error(5), "no permission to change it"),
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


def test_a_folder_without_permission_is_not_blamed_on_excel(old, monkeypatch):
    monkeypatch.setattr(Path, "touch", failing(windows_error(5)))
    monkeypatch.setattr(Path, "open", failing(windows_error(5)))
    with pytest.raises(InputError, match="no permission to write in it"):
        check_writable(old)


@pytest.mark.parametrize("answers", [[], [32, 5, 1175, 1176], [1177], [50]])
def test_on_windows_the_file_is_replaced_in_place_however_that_goes(old, monkeypatch, answers):
    """ReplaceFileW as its documentation describes it, with a scanner in the way, failing halfway, or unsupported."""
    calls = []

    def replace_file(target, draft, spare):
        calls.append(answer := answers[len(calls)] if len(calls) < len(answers) else 0)
        if answer in (0, 1177):
            target.rename(spare)
        if answer:
            raise windows_error(answer)
        draft.rename(target)

    monkeypatch.setattr(atomic, "_replace_file", replace_file)
    with atomic_write(old) as file:
        file.write(b"new")
    assert calls == (answers if answers in ([1177], [50]) else [*answers, 0])
    assert (old.read_bytes(), list(old.parent.iterdir())) == (b"new", [old])


def halfway(target, draft, spare):
    os.rename(target, spare)  # noqa: PTH104, since the tests make Path's own moves fail
    raise windows_error(1177)


def test_after_half_a_replacement_the_old_file_is_put_back_if_the_new_one_is_held(old, monkeypatch):
    move = Path.replace
    monkeypatch.setattr(atomic, "_replace_file", halfway)
    monkeypatch.setattr(Path, "replace", lambda a, b: (move if "-old" in a.name else failing(windows_error(32)))(a, b))
    with pytest.raises(InputError, match="open in another program"), atomic_write(old) as file:
        file.write(b"new")
    assert (old.read_bytes(), list(old.parent.iterdir())) == (b"old", [old])


def test_an_old_file_that_cannot_be_put_back_is_named_and_never_cleared_away(old, monkeypatch):
    os.utime(old, (0, 0))
    monkeypatch.setattr(atomic, "_replace_file", halfway)
    monkeypatch.setattr(Path, "replace", failing(windows_error(32)))
    with pytest.raises(InputError, match="give it its name back") as refusal, atomic_write(old) as file:
        file.write(b"new")
    monkeypatch.setattr(atomic, "_cleared", set())
    check_writable(old)
    [spare] = old.parent.iterdir()
    assert spare.read_bytes() == b"old" and spare.name in str(refusal.value)


def test_both_files_of_a_swap_that_a_crash_cut_short_stay(tmp_path):
    left = {tmp_path / f".fsiw-{'a' * 12}{ending}.tmp" for ending in ("", "-old")}
    for path in left:
        path.touch()
        os.utime(path, (0, 0))
    check_writable(tmp_path / "other.fsiw")
    assert set(tmp_path.iterdir()) == left


def test_a_drive_that_cannot_resolve_paths_is_written_to(old, monkeypatch):
    monkeypatch.setattr(os.path, "realpath", failing(windows_error(1005)))
    with atomic_write(old) as file:
        file.write(b"new")
    assert old.read_bytes() == b"new"


def test_old_drafts_are_cleared_away_and_nothing_else(old):
    crashed, under_way, theirs = (old.with_name(n) for n in (f".fsiw-{'a' * 12}.tmp", f".fsiw-{'b' * 12}.tmp", "x.tmp"))
    for path in (crashed, under_way, theirs):
        path.touch()
    for path in (crashed, theirs):
        os.utime(path, (0, 0))
    check_writable(old)
    assert set(old.parent.iterdir()) == {old, under_way, theirs}
