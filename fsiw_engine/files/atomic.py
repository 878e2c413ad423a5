"""Writes a file whole or not at all."""

import errno
import os
import re
import secrets
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import BinaryIO

from fsiw_engine.errors import InputError
from fsiw_engine.files.swapping import ACCESS_DENIED, IN_USE, open_for_writing, patiently, spare_of, swap, windows_error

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
