"""Compiles the kernels that the frozen program ships. Those already in this user's cache are only copied."""

import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from fsiw_engine.levels import LEVELS
from fsiw_engine.warmup import all_overloads
from tools.shell import run


def ship_kernels(folder: Path) -> None:
    """numba keeps one target for the life of a process, so each level gets its own."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)

    def ship(level: str) -> None:
        run(sys.executable, "-m", __name__, folder, env={"FSIW_LEVEL": level})

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(ship, LEVELS))


def _copy_this_level(folder: Path) -> None:
    from fsiw_engine.kernels.cache import cache_folder

    for kernel, signature in all_overloads():
        if not kernel._cache.holds(signature):
            kernel.compile(signature)
        shutil.copy(cache_folder() / kernel._cache.file_name(signature), folder)


if __name__ == "__main__":
    _copy_this_level(Path(sys.argv[1]))
