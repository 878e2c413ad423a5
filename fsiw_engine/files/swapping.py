"""Puts a finished draft in the place of a file, so that the file keeps its permissions and its owner."""

import ctypes
import errno
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# Windows' error numbers
ACCESS_DENIED = 5
IN_USE = (32, 33, 1175, 1176)  # sharing and lock violations, and ReplaceFileW's two that leave both files as they were
_HALF_REPLACED = 1177  # the old file already has the spare name
_NOT_ON_THIS_DRIVE = (1, 50, 87)

_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.6)  # seconds; a scanner or a sync program lets go in well under one
_LOOKS_AT_A_LOCK, _SECONDS_BETWEEN_LOOKS = 250, 0.02  # longer than a patient swap holds one
_ACCESS_LIST = "system.posix_acl_access"
_IGNORE_MERGE_ERRORS = 2


def swap(draft: Path, target: Path) -> None:
    """If it fails, the old file is back in its place, or else it is the `spare_of` the draft."""
    spare = spare_of(draft)
    try:
        patiently(lambda: _swap_once(draft, target, spare))
    except BaseException:
        with suppress(OSError):
            if not target.exists():
                patiently(lambda: spare.replace(target))
        raise
    with suppress(OSError):
        patiently(spare.unlink)


def spare_of(draft: Path) -> Path:
    """Where Windows puts the old file during the swap. Without such a name, a failure can lose it."""
    return draft.with_name(f"{draft.stem}-old{draft.suffix}")


@contextmanager
def taking_turns(folder: Path) -> Iterator[None]:
    """Keeps any other FSIW from saving a plan in this folder between a last look at a file and its swap."""
    lock = folder / ".fsiw-saving.tmp"
    for _ in range(_LOOKS_AT_A_LOCK):  # after which it is one that a crash has left
        try:
            lock.touch(exist_ok=False)
            break
        except (FileExistsError, PermissionError):  # Windows says the latter while a file is being removed
            time.sleep(_SECONDS_BETWEEN_LOOKS)
    try:
        yield
    finally:
        with suppress(OSError):
            lock.unlink()


def patiently(action: Callable[[], object]) -> None:
    """Tries again for two seconds while another program holds a file."""
    for pause in (*_PAUSES, None):
        try:
            action()
            return
        except OSError as error:
            if pause is None or not (error.errno in (errno.EACCES, errno.EBUSY) or windows_error(error) in IN_USE):
                raise
            time.sleep(pause)


def windows_error(error: OSError) -> int | None:
    return getattr(error, "winerror", None)


def open_for_writing(path: Path) -> None:
    """Opens and closes it. On Windows, only the system's own call tells a lock from a missing permission."""
    if sys.platform == "win32":
        import _winapi

        shared_with_all = 7
        _winapi.CloseHandle(
            _winapi.CreateFile(str(path), _winapi.GENERIC_WRITE, shared_with_all, 0, _winapi.OPEN_EXISTING, 0, 0)
        )
    else:
        path.open("r+b").close()


def _swap_once(draft: Path, target: Path, spare: Path) -> None:
    if _replace_file and target.exists():
        try:
            _replace_file(target, draft, spare)
        except OSError as error:
            if windows_error(error) not in (_HALF_REPLACED, *_NOT_ON_THIS_DRIVE):
                raise
        else:
            return
    _copy_rights(spare if spare.exists() else target, draft)
    draft.replace(target)


def _copy_rights(old: Path, new: Path) -> None:
    """As far as there is an old file, the disk knows of rights, and this user may give them."""
    if sys.platform == "linux":
        with suppress(OSError):
            owner = old.stat()
            os.chown(new, -1, owner.st_gid)
            os.chown(new, owner.st_uid, -1)
        with suppress(OSError):
            os.setxattr(new, _ACCESS_LIST, os.getxattr(old, _ACCESS_LIST))
    with suppress(OSError):
        shutil.copymode(old, new)


_replace_file: Callable[[Path, Path, Path], None] | None = None
if sys.platform == "win32":

    def _replace_file(target: Path, draft: Path, spare: Path) -> None:
        """Unlike `os.replace`, this keeps the old file's access list."""
        replace = ctypes.WinDLL("kernel32", use_last_error=True).ReplaceFileW
        if not replace(str(target), str(draft), str(spare), _IGNORE_MERGE_ERRORS, None, None):
            raise ctypes.WinError(ctypes.get_last_error())
