"""Compiles the kernels that the frozen program ships. Those already in this user's cache are only copied."""

import shutil
import sys
from pathlib import Path

from fsiw_engine.jit.levels import LEVELS
from fsiw_engine.jit.warmup import all_overloads
from tools.shell import announce, run


def ship_kernels(folder: Path) -> None:
    """numba keeps one target for the life of a process, so each level gets its own."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for level in LEVELS:
        announce(f"Kernels for the level {level}")
        for command in (["fsiw_engine.kernels"], [__name__, str(folder)]):
            run(sys.executable, "-m", *command, env={"FSIW_LEVEL": level})


def _copy_this_level(folder: Path) -> None:
    from fsiw_engine.jit.cache import cache_folder
    from fsiw_engine.jit.internals import cache_of

    for kernel, signature in all_overloads():
        shutil.copy(cache_folder() / cache_of(kernel).file_name(signature), folder)


if __name__ == "__main__":
    _copy_this_level(Path(sys.argv[1]))
