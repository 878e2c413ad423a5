"""How soon the window is up, how long it ever stalls, and what it takes to open, drag and optimise a large plan.

Each line of the table comes from a fresh process. It needs a screen to mean much: on a server, use `xvfb-run`.
"""

from __future__ import annotations

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from statistics import median

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks.tables import print_table
from fsiw_engine.files.generate import random_plan
from fsiw_engine.files.plan_file import save_plan
from fsiw_engine.planning.edits.sequence import move_jobs
from fsiw_gui.app import create_application
from fsiw_gui.window import MainWindow

Measures = dict[str, float]

_BARE_WINDOW = """
import json, os, time, pyqtgraph
app = pyqtgraph.mkQApp(); plot = pyqtgraph.PlotWidget(); plot.show(); app.processEvents(); plot.repaint()
print(json.dumps({"window": time.time() - float(os.environ["BEGAN"])}))
"""
_DROPS = 25
_OURS = ("-m", "benchmarks.window", "measure")
_WORK_HEADINGS = {
    "open": "open to chart",
    "open stall": "longest stall in opening",
    "drop": "drop to repaint",
    "search stall": "longest stall in a search",
    "stop": "Stop to result",
}


def longest_stall(until: Callable[[], object]) -> float:
    """Run the event loop until then, and return the longest time for which a 1 ms timer got no turn."""
    loop, pulse, beats = QEventLoop(), QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer), [time.perf_counter()]

    def beat() -> None:
        beats.append(time.perf_counter())
        if until():
            loop.quit()

    pulse.timeout.connect(beat)
    pulse.start()
    loop.exec()
    pulse.stop()
    return max(later - earlier for earlier, later in pairwise(beats))


def pause(seconds: float) -> None:
    end = time.perf_counter() + seconds
    longest_stall(lambda: time.perf_counter() > end)


def since_launch() -> float:
    return time.time() - float(os.environ["BEGAN"])


def paint_now() -> None:
    QApplication.sendPostedEvents()
    QApplication.processEvents()


def start(window: MainWindow) -> Measures:
    longest_stall(lambda: window.windowHandle().isExposed())
    paint_now()
    measures = {"window": since_launch()}
    window.engine.load()
    measures["start stall"] = longest_stall(lambda: window.engine.is_loaded)
    return measures | {"engine": since_launch()}


def work(window: MainWindow, jobs: int, machines: int) -> Measures:
    document, measures = window.document, {}
    with tempfile.TemporaryDirectory() as folder:
        save_plan(random_plan(jobs, machines), path := Path(folder) / "plan.fsiw")
        began = time.perf_counter()
        window.open_path(path)
        measures["open stall"] = longest_stall(lambda: len(document.plan.jobs) == jobs)
        paint_now()
        measures["open"] = time.perf_counter() - began
    pause(1)
    chance, drops = random.Random(1), []
    for _ in range(_DROPS):
        document.select([chance.choice(document.plan.sequence)])
        pause(0.1)
        began = time.perf_counter()
        document.apply(move_jobs(document.plan, document.selection, chance.randrange(jobs)), "Move")
        paint_now()
        drops.append(time.perf_counter() - began)
    window.optimiser.start("best", 5)
    measures["search stall"] = longest_stall(lambda: not window.optimiser.running)
    window.optimiser.start("best", 60)
    pause(1)
    began = time.perf_counter()
    window.optimiser.stop()
    longest_stall(lambda: not window.optimiser.running)
    return measures | {"drop": median(drops), "stop": time.perf_counter() - began, "memory": peak_megabytes()}


def peak_megabytes() -> float:
    if sys.platform == "win32":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measure(size: list[str]) -> None:
    app = create_application()
    window = MainWindow()
    window.show()
    measures = start(window)
    if size:
        measures |= work(window, int(size[0]), int(size[1]))
    print(json.dumps(measures))
    window.document.undo_stack.setClean()
    window.close()
    app.quit()


def in_new_process(*arguments: str, cold: bool = False) -> Measures:
    with tempfile.TemporaryDirectory() as home:
        folders = {f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE")}
        environment = os.environ | folders | ({"FSIW_CACHE": home} if cold else {}) | {"BEGAN": str(time.time())}
        output = subprocess.check_output([sys.executable, *arguments], env=environment)
    return dict(json.loads(output))


def start_row(bare: float, *, cold: bool) -> list[str]:
    got = in_new_process(*_OURS, cold=cold)
    times = [f"{got['window']:.2f} s", f"{got['window'] / bare:.2f}×", f"{got['engine']:.1f} s"]
    return ["to compile" if cold else "cached", *times, f"{1000 * got['start stall']:.0f} ms"]


def work_row(size: str) -> list[str]:
    got = in_new_process(*_OURS, *size.split("×"))
    return [size, *(f"{1000 * got[key]:.0f} ms" for key in _WORK_HEADINGS), f"{got['memory']:.0f} MB"]


def main() -> None:
    in_new_process(*_OURS)  # fills the kernel cache
    bare = median(in_new_process("-c", _BARE_WINDOW)["window"] for _ in range(3))
    headings = ["kernels", "window up", "÷ a bare pyqtgraph window", "all kernels ready", "longest stall"]
    print_table("Starting", headings, (start_row(bare, cold=cold) for cold in (False, True)))
    print_table("Working", ["plan", *_WORK_HEADINGS.values(), "peak memory"], map(work_row, ("200×20", "800×60")))


if __name__ == "__main__":
    if sys.argv[1:2] == ["measure"]:
        measure(sys.argv[2:])
    else:
        main()
