"""The commands of run.py."""

import os
import signal
import subprocess
import sys
from pathlib import Path

from tools import system, wine
from tools.environment import PYTHON, prepare
from tools.shell import DIST, ROOT, Failure, announce, run
from tools.windows import make_packages

_CHECKS = {
    "Style": ("ruff", "check"),
    "Formatting": ("ruff", "format", "--check"),
    "Types": ("mypy",),
    "Layers": ("lint-imports",),
}


def main(arguments: list[str], usage: str) -> int:
    try:
        match arguments:
            case ["-h" | "--help"]:
                print(usage)
            case ["fsiw", *rest]:
                return _start("-m", "fsiw_engine", *rest)
            case ["test", *rest]:
                _test(rest)
            case ["build"]:
                _build()
            case ["build-windows"]:
                _build_windows()
            case _:
                return _start(ROOT / "main.py", *arguments)
    except Failure as failure:
        print(failure, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _start(*arguments: str | Path) -> int:
    prepare(system.APP)
    _compile_kernels()
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the program to answer
    return subprocess.call([PYTHON, *arguments], env=os.environ | {"PYTHONPATH": str(ROOT)})


def _test(pytest_arguments: list[str]) -> None:
    prepare(system.TESTS, "test")
    _compile_kernels()
    steps = {**_CHECKS, "Tests": ("pytest", "--numprocesses=auto", "--dist=worksteal", *pytest_arguments)}
    failed = [name for name, command in steps.items() if not _passes(name, *command)]
    if failed:
        raise Failure(f"Failed: {', '.join(failed)}")


def _build() -> None:
    prepare(system.LINUX_BUILD, "test", "build")
    announce("Freezing")
    run(PYTHON, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", "build.spec")
    if sys.platform == "win32":
        make_packages(DIST / "FSIW")
        _test_program("test_folder.py")
    else:
        _test_program("test_folder.py", "test_linux.py")


def _build_windows() -> None:
    if sys.platform != "linux":
        raise Failure("This command is for Linux. On Windows, run: python run.py build")
    prepare({**system.APP, **system.WINDOWS_BUILD}, "test")
    make_packages(wine.freeze())
    _test_program("test_installer.py")


def _compile_kernels() -> None:
    run(PYTHON, "-m", "fsiw_engine.kernels")


def _test_program(*files: str) -> None:
    if not _passes("Testing the program", "pytest", *(f"tests/program/{file}" for file in files)):
        raise Failure(f"The program in {DIST} was built, but failed its tests.")


def _passes(step: str, tool: str, *arguments: str) -> bool:
    announce(step)
    return not subprocess.call([PYTHON.with_name(tool), *arguments], cwd=ROOT)
