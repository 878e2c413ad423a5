"""Saves a plan as the window and the command line do: never over a change unseen, and keeping what it replaces."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from fsiw_engine.errors import InputError
from fsiw_engine.files.atomic import atomic_write, real_path
from fsiw_engine.files.plan_file import read_plan_bytes
from fsiw_engine.files.swapping import taking_turns
from fsiw_engine.files.versions import keep_version


class Origin(NamedTuple):
    """Which file a plan belongs to, and what was in it when it was last read or written."""

    path: Path
    digest: str  # clocks of network drives are too rough, and too often wrong, to go by

    @classmethod
    def of(cls, path: Path, data: bytes) -> Origin:
        return cls(path, sha256(data).hexdigest())

    def would_lose(self, data: bytes) -> bool:
        """Whether `data`, found in the file now, is somebody's change. A file that is gone has none to lose."""
        return bool(data) and Origin.of(self.path, data) != self


def contents(path: Path) -> bytes:
    """What saving there would replace: nothing where there is no file."""
    try:
        is_file = path.is_file()
    except OSError:  # a place that is out of reach, which saving will report
        return b""
    return read_plan_bytes(path) if is_file else b""


def save_over(seen: Origin, data: bytes) -> Origin:
    """Put `data` into the file, unless that has changed since it was `seen`. Both become earlier versions."""
    path = seen.path

    def replaced() -> bytes:
        found = contents(path)
        if found != data and seen.would_lose(found):
            raise InputError(f"“{path}” has been changed by someone else in the meantime, and was left as it is.")
        return found

    @contextmanager
    def still_unchanged() -> Iterator[None]:
        with taking_turns(real_path(path).parent):
            replaced()
            yield

    with atomic_write(path, around_swap=still_unchanged) as file:
        if old := replaced():
            keep_version(path, old)
        file.write(data)
    keep_version(path, data)
    return Origin.of(path, data)
