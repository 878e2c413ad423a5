"""Saves a plan as the window and the command line do: never over a change unseen, and keeping what it replaces."""

from __future__ import annotations

import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_state_path

from fsiw_engine.errors import InputError
from fsiw_engine.files.atomic import atomic_write, real_path, taking_turns
from fsiw_engine.files.plan_file import SUFFIX, load_plan, read_plan_bytes, write_plan_bytes
from fsiw_engine.model.plan import Plan

MOST_VERSIONS = 5
_KEPT_UNUSED_SECONDS = 180 * 24 * 3600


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


class Version(NamedTuple):
    saved: datetime
    plan: Plan


def keep_version(path: Path, data: bytes) -> None:
    """`data` is what the file now holds. If it can't be kept, the plan is no worse off."""
    for root in own_folders("versions", create=True):
        with suppress(OSError, InputError):
            folder = root / _key(path)
            folder.mkdir(exist_ok=True)
            known = _newest_first(folder)
            if not (known and known[0].read_bytes() == data):
                number = int(known[0].stem) + 1 if known else 1
                write_plan_bytes(data, copy := folder / f"{number}{SUFFIX}")
                os.utime(copy, (time.time(), path.stat().st_mtime))
            for old in _newest_first(folder)[MOST_VERSIONS:]:
                old.unlink()
            os.utime(folder)
            for other in root.iterdir():
                if time.time() - other.stat().st_mtime > _KEPT_UNUSED_SECONDS:
                    shutil.rmtree(other, ignore_errors=True)
            return


def versions_of(path: Path) -> Iterator[Version]:
    """Those that can be read, the newest first."""
    for root in own_folders("versions", create=False):
        for file in _newest_first(root / _key(path)):
            with suppress(OSError, InputError):
                yield Version(datetime.fromtimestamp(file.stat().st_mtime), load_plan(file))


def _key(path: Path) -> str:
    return sha256(os.fsencode(os.path.normcase(real_path(path)))).hexdigest()[:24]


def _newest_first(folder: Path) -> list[Path]:
    numbered = [file for file in folder.glob(f"*{SUFFIX}") if file.stem.isdecimal()]
    return sorted(numbered, key=lambda file: int(file.stem), reverse=True)


def own_folders(purpose: str, *, create: bool) -> Iterator[Path]:
    """The user's own folder, and then, for a home that can't be written, a private one among the temporary files."""
    user = os.getuid() if hasattr(os, "getuid") else None  # Windows gives each user a temporary folder
    places: tuple[Callable[[], Path], ...] = (
        lambda: user_state_path("FSIW", appauthor=False) / purpose,
        lambda: Path(tempfile.gettempdir(), f"FSIW-{purpose}-{user or 0}"),
    )
    for place in places:
        try:
            folder = place()
            if create:
                folder.mkdir(0o700, parents=True, exist_ok=True)
            ours = folder.stat().st_uid == user or user is None
        except OSError:
            continue
        if ours:
            yield folder
