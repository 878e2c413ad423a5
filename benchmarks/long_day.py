"""Does the window's memory stay level through a long day? `python -m benchmarks.long_day [--minutes 1]`

The tests' seeded random user works in one real window, off screen, without a pause: edits, drags, dialogs, undos, saves
and runs, each followed by its checks. It takes the two made-up examples and seeded lines and shops in turn, each cut
to 20 orders. At the end of each of six equal stretches it opens the example again, and the memory is read after a
collection. The first stretch also loads fonts, kernels and caches. For hours, give `--minutes 240`. Linux only.
"""

from __future__ import annotations

import argparse
import ctypes
import gc
import mmap
import os
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from time import monotonic

from PySide6.QtCore import QObject, QSettings

from benchmarks.tables import print_table
from fsiw_engine import Plan
from fsiw_engine.files.generate import example_plan, shop_example_plan
from fsiw_engine.planning.edits.table import remove_jobs
from fsiw_gui.app import create_application
from fsiw_gui.window import MainWindow

_STRETCHES, _STEPS_FOR_A_PLAN, _ORDERS = 6, 250, 20


class _Statistics(ctypes.Structure):
    _names = "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keepcost"
    _fields_ = tuple((name, ctypes.c_size_t) for name in _names.split())


def resident_megabytes() -> float:
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE / 1e6


def allocated_megabytes() -> float:
    """What glibc has handed out and not got back. It keeps some of the rest for later, which stays resident."""
    statistics = ctypes.CDLL(None).mallinfo2
    statistics.restype = _Statistics
    found = statistics()
    return float(found.hblkhd + found.uordblks) / 1e6


def plan_number(number: int) -> Plan:
    line, shop = import_module("tests.support.plants").random_plant, import_module("tests.support.tied_shops").tied_shop
    kinds = example_plan, shop_example_plan, partial(line, number, jobs=_ORDERS), partial(shop, number, jobs=_ORDERS)
    plan: Plan = kinds[number % len(kinds)]()
    return remove_jobs(plan, plan.job_names[_ORDERS:])


def stretches(window: MainWindow, folder: Path, minutes: float, seed: int) -> Iterator[list[object]]:
    support, faults = import_module("tests.support.random_user"), list[BaseException]()
    sys.excepthook = lambda kind, error, trace: faults.append(error)
    support.wait_until(lambda: window.engine.is_loaded)
    user, steps, began = support.RandomUser(window, folder / "plan.fsiw", seed), 0, monotonic()
    for stretch in range(1, _STRETCHES + 1):
        while monotonic() - began < 60 * minutes * stretch / _STRETCHES:
            if steps % _STEPS_FOR_A_PLAN == 0:
                user.start(plan_number(seed + steps // _STEPS_FOR_A_PLAN))
            user.step()
            steps += 1
            if faults:
                raise RuntimeError(f"After {user.log}") from faults[0]
        user.look()
        user.start(example_plan())
        support.wait_until(lambda: not window.runner.busy)
        yield [
            f"{(monotonic() - began) / 60:.1f}",
            f"{steps:,}",
            f"{resident_megabytes():.0f}",
            f"{allocated_megabytes():.0f}",
            f"{sys.getallocatedblocks():,}",
            f"{len(window.findChildren(QObject)):,}",
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(QT_QPA_PLATFORM="offscreen", XDG_DATA_HOME=home, XDG_STATE_HOME=home)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, home)
        create_application()
        window = MainWindow()
        window.showNormal()
        window.resize(1366, 700)
        window.engine.load()
        try:
            rows = stretches(window, Path(home), options.minutes, options.seed)
            print_table(
                "A random user's long day",
                ["minutes", "steps", "resident MB", "allocated MB", "Python's blocks", "Qt objects"],
                rows,
            )
        finally:
            sys.excepthook = sys.__excepthook__
            window.files.close()
            window.runner.close()


if __name__ == "__main__":
    main()
