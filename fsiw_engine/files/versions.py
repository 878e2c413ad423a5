"""The last few versions of each plan that was opened, saved or replaced on this computer."""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from fsiw_engine.errors import InputError
from fsiw_engine.files.atomic import real_path
from fsiw_engine.files.own_folders import own_folders
from fsiw_engine.files.plan_file import SUFFIX, load_plan, write_plan_bytes
from fsiw_engine.model.plan import Plan

MOST_VERSIONS = 5
_KEPT_UNUSED_SECONDS = 180 * 24 * 3600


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
