"""Compiled kernels on disk, one file each.

numba's own cache overlooks a change in another file, trusts a damaged one and fails in a read-only home. Here a
file's name is a hash of all that its machine code depends on, so checkouts, versions and processes share one folder.
"""

import atexit
import os
import shutil
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any
from uuid import uuid4

from platformdirs import user_cache_path

from fsiw_engine.jit.internals import compiler_identity, rebuilt, serialised
from fsiw_engine.jit.sources import source_stamp
from fsiw_engine.resources import resource_path

_SUFFIX = ".kernel"
_CHECKSUM_BYTES = sha256().digest_size
_KEPT_UNUSED_SECONDS = 30 * 24 * 3600
_namesakes: Counter[str] = Counter()  # tells apart the kernels that one factory makes


class KernelCache:
    """Takes the place of one numba dispatcher's cache."""

    cache_path = None  # numba asks for this in `dispatcher.stats`

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{'.'.join(function.__module__.split('.')[-2:])}.{function.__name__}"
        _namesakes[self._name] += 1
        # Stamped now, while the files are as they were imported.
        self._stamp = source_stamp(function.__module__), _namesakes[self._name]

    def file_name(self, signature: tuple[Any, ...]) -> str:
        key = (self._stamp, [str(argument) for argument in signature], compiler_identity())
        return f"{self._name}-{sha256(repr(key).encode()).hexdigest()[:24]}{_SUFFIX}"

    def holds(self, signature: tuple[Any, ...]) -> bool:
        return self._read(signature) is not None

    def load_overload(self, signature: tuple[Any, ...], context: Any) -> Any:
        content = self._read(signature)
        return None if content is None else rebuilt(content, context)

    def save_overload(self, signature: tuple[Any, ...], result: Any) -> None:
        content = serialised(result)
        if content is None:
            return
        with suppress(OSError):
            folder = cache_folder()
            unfinished = folder / f"{uuid4().hex}{_SUFFIX}"
            unfinished.write_bytes(sha256(content).digest() + content)
            unfinished.replace(folder / self.file_name(signature))
            _remove_unused(folder)

    def _read(self, signature: tuple[Any, ...]) -> bytes | None:
        name = self.file_name(signature)
        with suppress(OSError):
            if shipped := _checked(resource_path("kernels") / name):
                return shipped
        for folder in (_usual_folder, cache_folder):
            with suppress(OSError):
                if content := _checked(folder() / name):
                    with suppress(OSError):
                        os.utime(folder() / name)
                    return content
        return None


@cache
def cache_folder() -> Path:
    """Where new kernels go: the usual folder or, if that can't be written, one that lasts as long as this process."""
    try:
        folder = _usual_folder()
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        probe = folder / f"{uuid4().hex}{_SUFFIX}"
        probe.touch()
        probe.unlink()
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="fsiw-kernels-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _usual_folder() -> Path:
    return Path(os.environ.get("FSIW_CACHE") or user_cache_path("FSIW", appauthor=False) / "kernels")


def _checked(file: Path) -> bytes | None:
    data = file.read_bytes()
    checksum, content = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
    return content if sha256(content).digest() == checksum else None


def _remove_unused(folder: Path) -> None:
    for file in folder.glob(f"*{_SUFFIX}"):
        if time.time() - file.stat().st_mtime > _KEPT_UNUSED_SECONDS:
            file.unlink()
