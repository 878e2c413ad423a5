"""Writes a file whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from fsiw_engine.errors import InputError

_OPEN_ELSEWHERE = "it is open in another program, such as Excel. Close it there and try again, or choose another name"
_NO_ROOM = "the disk is full. Free some space, or choose another folder"
_NO_RIGHTS = "the folder is read-only. Choose another folder"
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


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` when the block ends. If anything fails, the old file stays."""
    with _draft_for(path) as (draft, target):
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # there is no old file, or the disk knows no permissions
            shutil.copymode(target, draft)
        try:
            draft.replace(target)
        except PermissionError:  # the folder took the draft, so it is the old file that can't be touched
            raise _refusal(path, _OPEN_ELSEWHERE) from None


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse now, before long work, what `atomic_write` would refuse afterwards."""
    with _draft_for(path):
        pass


@contextmanager
def _draft_for(path: str | os.PathLike[str]) -> Iterator[tuple[Path, Path]]:
    """An empty file beside the target, removed afterwards; and the target, behind any links."""
    try:
        target = Path(os.path.realpath(path))
        if cause := _obstacle(target):
            raise _refusal(path, cause)
        draft = target.with_name(f".fsiw-{secrets.token_hex(6)}.tmp")
        draft.touch(exist_ok=False)
        try:
            yield draft, target
        finally:
            with suppress(OSError):
                draft.unlink()
    except OSError as error:
        raise _refusal(path, _CAUSES.get(error.errno or 0, (error.strerror or str(error)).lower())) from None


def _obstacle(target: Path) -> str:
    if not target.exists():
        return ""
    if not target.is_file():
        return "it is a folder" if target.is_dir() else "it is not an ordinary file"
    if not os.access(target, os.W_OK):
        return "it is read-only. Choose another name"
    try:
        target.open("r+b").close()
    except PermissionError:  # how Windows tells of a lock
        return _OPEN_ELSEWHERE
    return ""


def _refusal(path: str | os.PathLike[str], cause: str) -> InputError:
    return InputError(f"“{os.fspath(path)}” can't be written: {cause}.")
