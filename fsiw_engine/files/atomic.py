"""Writes a file whole or not at all: a finished draft takes its place, and keeps its permissions and its owner."""

import ctypes
import errno
import os
import re
import secrets
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import BinaryIO

from fsiw_engine.errors import InputError

_OPEN_ELSEWHERE = "it is open in another program, such as Excel. Close it there and try again, or choose another name"
_NO_ROOM = "the disk is full. Free some space, or choose another folder"
_NO_RIGHTS = "the folder is read-only, or you have no permission to write in it. Choose another folder"
_DENIED = "you have no permission to change it. Choose another name"
_NO_FOLDER = "the folder does not exist"
_CAUSES = {
    errno.ENOSPC: _NO_ROOM,
    errno.EDQUOT: _NO_ROOM,
    errno.EACCES: _NO_RIGHTS,
    errno.EPERM: _NO_RIGHTS,
    errno.EROFS: _NO_RIGHTS,
    errno.ENOENT: _NO_FOLDER,
    errno.ENOTDIR: _NO_FOLDER,
    errno.EBUSY: _OPEN_ELSEWHERE,
}
_DRAFT = re.compile(r"\.fsiw-[0-9a-f]{12}\.tmp")  # never a spare, which may be a plan's only copy
_ABANDONED_AFTER_SECONDS = 3600
_cleared: set[Path] = set()
# Windows' error numbers
ACCESS_DENIED = 5
IN_USE = (32, 33, 1175, 1176)  # sharing and lock violations, and ReplaceFileW's two that leave both files as they were
_HALF_REPLACED = 1177  # the old file already has the spare name
_NOT_ON_THIS_DRIVE = (1, 50, 87)

_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.6)  # seconds; a scanner or a sync program lets go in well under one
_LOOKS_AT_A_LOCK, _SECONDS_BETWEEN_LOOKS = 250, 0.02  # longer than a patient swap holds one
_ACCESS_LIST = "system.posix_acl_access"
_IGNORE_MERGE_ERRORS = 2


@contextmanager
def atomic_write(
    path: str | os.PathLike[str], *, around_swap: Callable[[], AbstractContextManager[None]] = nullcontext
) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` when the block ends. If anything fails, the old file stays.

    `around_swap` is entered once the new file is whole, and may still refuse.
    """
    with _draft_for(path) as (draft, target):
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with around_swap():
            try:
                swap(draft, target)
            except OSError as error:  # the folder took the draft, so it is the old file that can't be touched
                cause = _why_untouchable(error)
                if (spare := spare_of(draft)).exists():
                    cause += f". The old file is whole, but is now called “{spare}”: give it its name back"
                raise _refusal(path, cause) from None


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse now, before long work, what `atomic_write` would refuse afterwards."""
    with _draft_for(path):
        pass


def real_path(path: str | os.PathLike[str]) -> Path:
    """The absolute path behind any links. Some virtual drives can't tell, and then it is taken as it stands."""
    try:
        return Path(os.path.realpath(path))
    except OSError:
        return Path(path).absolute()


def clear_leftovers(folder: Path, new_file: Path) -> None:
    """Remove the drafts that a crash has left, once for each folder. `new_file` tells the time on that drive."""
    if folder not in _cleared:
        _cleared.add(folder)
        with suppress(OSError), os.scandir(folder) as entries:
            long_ago = new_file.stat().st_mtime - _ABANDONED_AFTER_SECONDS
            for entry in entries:
                with suppress(OSError):
                    abandoned = _DRAFT.fullmatch(entry.name) and entry.stat().st_mtime < long_ago
                    if abandoned and not spare_of(Path(entry.path)).exists():  # with one, it is whole and the newer
                        Path(entry.path).unlink()


@contextmanager
def _draft_for(path: str | os.PathLike[str]) -> Iterator[tuple[Path, Path]]:
    """An empty file beside the target, removed afterwards; and the target, behind any links."""
    try:
        target = real_path(path)
        if target.exists() and not target.is_file():
            raise _refusal(path, "it is a folder" if target.is_dir() else "it is not an ordinary file")
        draft = target.with_name(f".fsiw-{secrets.token_hex(6)}.tmp")
        draft.touch(exist_ok=False)  # first, so that a folder without permission is named as such
        try:
            clear_leftovers(target.parent, draft)
            if cause := _obstacle(target):
                raise _refusal(path, cause)
            yield draft, target
        finally:
            with suppress(OSError):
                draft.unlink()
    except OSError as error:
        raise _refusal(path, _cause(error)) from None


def _obstacle(target: Path) -> str:
    if not target.exists():
        return ""
    if not os.access(target, os.W_OK):
        return "it is read-only. Choose another name"
    try:
        patiently(lambda: open_for_writing(target))
    except OSError as error:
        return _why_untouchable(error)
    return ""


def _why_untouchable(error: OSError) -> str:
    if windows_error(error) == ACCESS_DENIED:
        return _DENIED
    return _OPEN_ELSEWHERE if windows_error(error) in IN_USE or error.errno == errno.EACCES else _cause(error)


def _cause(error: OSError) -> str:
    return _CAUSES.get(error.errno or 0, (error.strerror or str(error)).lower())


def _refusal(path: str | os.PathLike[str], cause: str) -> InputError:
    return InputError(f"“{os.fspath(path)}” can't be written: {cause}.")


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
