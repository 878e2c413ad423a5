"""Panning and zooming the Gantt chart beside pyqtgraph's BarGraphItem, and how quickly the window answers a drag.

Frames: each widget is 1600×900 and shows a random plan of 800 jobs on 60 machines. It is painted for 12 views of the
whole plan and for 16 that zoom in to a fiftieth of it. The figure is the mean of one pass, so FSIW meets each label for
the first time. The peer draws the bars alone, where FSIW adds idle time, waits, labels and a legend.

Drags: a random job is dragged with the mouse in the whole window, and the figures are medians. Times count from the
first move of the pointer, 40 ms after the press. All plans are made up.

With plan files as arguments, it only drops jobs and single steps in those. Processor time is that of all threads.
"""

from __future__ import annotations

import os
import tempfile
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from random import Random
from statistics import median
from time import perf_counter, process_time

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QEventLoop, QPoint, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QGraphicsView

from benchmarks.plant_lines import WIDE, real_line
from benchmarks.tables import print_table
from fsiw_engine import Plan, Schedule, evaluate
from fsiw_engine.drawing.chart.layout.content import Chart
from fsiw_engine.files.generate import example_plan, random_plan, shop_example_plan
from fsiw_engine.files.plan_file import load_plan
from fsiw_gui import theme
from fsiw_gui.app import create_application
from fsiw_gui.gantt.canvas import Canvas
from fsiw_gui.gantt.dragging.control import Dragging
from fsiw_gui.window import MainWindow

Look = Callable[[float, float], None]  # shows the plan between two shares of its length
_WHOLE_PLAN = [(step / 1000, 0.98 + step / 1000) for step in range(12)]
_ZOOMING_IN = [(0.5 - 0.5 / 1.3**step, 0.5 + 0.5 / 1.3**step) for step in range(16)]
_DRAGS = 9
_HAND = 40  # milliseconds from the press until a quick hand has moved far enough for a drag
_LEFT = Qt.MouseButton.LeftButton


def our_chart(schedule: Schedule, *, by_job: bool = False) -> tuple[QGraphicsView, Look]:
    canvas, chart = Canvas(), Chart.of(schedule, by_job=by_job)
    canvas.show_chart(chart)
    end, rows = chart.extent[1], len(chart.row_names)
    return canvas, lambda first, last: canvas.look_at(first * end, last * end, rows / 2, at=canvas.height() / 2)


def bar_graph(schedule: Schedule) -> tuple[QGraphicsView, Look]:
    """The bars alone, coloured by job."""
    table, plot = schedule.timetable, pg.PlotWidget()
    brushes = [pg.mkBrush(theme.job_colour(index)) for index in range(9)]
    bars = {"x0": table.start, "x1": table.end, "y": table.machine, "height": 0.8, "pen": pg.mkPen("w")}
    plot.addItem(pg.BarGraphItem(**bars, brushes=[brushes[job % 9] for job in table.job]))
    return plot, lambda first, last: plot.setXRange(first * table.makespan, last * table.makespan, padding=0)


def frame_times(widget: QGraphicsView, look: Look) -> list[float]:
    """The mean milliseconds for a frame while panning the whole plan, and while zooming in."""
    widget.resize(1600, 900)
    widget.show()
    QTest.qWaitForWindowExposed(widget)
    means = []
    for views in (_WHOLE_PLAN, _ZOOMING_IN):
        QApplication.processEvents()
        began = perf_counter()
        for view in views:
            look(*view)
            widget.viewport().repaint()  # left to the event loop, frames could be skipped or painted twice
        means.append(1000 * (perf_counter() - began) / len(views))
    widget.hide()
    return means


def milliseconds_until(condition: Callable[[], object], began: float) -> float:
    """Until it holds and the window has been repainted."""
    while not condition():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    QApplication.sendPostedEvents()
    QApplication.processEvents()
    return 1000 * (perf_counter() - began)


def one_drag(window: MainWindow, chance: Random) -> tuple[float, float, float, float]:
    """With the mouse: until the strip's first slots, until all of them, the longest step meanwhile, and the drop."""
    canvas, drag = window.chart.canvas, Dragging.of(window.document, window.runner)
    frame, view, before = canvas.frame, canvas.viewport(), window.document.plan
    assert frame and canvas.chart
    point = canvas.middle_of(chance.choice(np.flatnonzero(canvas.chart.table.station == 0).tolist())).toPoint()
    x = point.x()
    QTest.mousePress(view, _LEFT, pos=point)
    QTest.qWait(_HAND)
    point += QPoint(150 if x < frame.plot.center().x() else -150, 0)
    began = perf_counter()
    QTest.mouseMove(view, point)
    move = drag.move
    assert move
    first = milliseconds_until(lambda: move.ranks, began)
    steps: list[float] = []
    while not (steps and move.complete):
        step, point = perf_counter(), point + QPoint(-5 if len(steps) % 2 else 5, 0)
        QTest.mouseMove(view, point)
        steps.append(milliseconds_until(lambda: True, step))
        whole = first if len(steps) == 1 and move.complete else 1000 * (perf_counter() - began)
        rest = QEventLoop()  # QTest's own waiting would keep the GIL from the worker
        QTimer.singleShot(10, rest, rest.quit)
        rest.exec()
    milliseconds_until(lambda: not window.runner.busy, began)
    began = perf_counter()
    QTest.mouseRelease(view, _LEFT, pos=point)
    return first, whole, max(steps), milliseconds_until(lambda: window.document.plan is not before, began)


def frames() -> Iterator[list[str]]:
    schedule = evaluate(random_plan(800, 60, 1))
    peer = frame_times(*bar_graph(schedule))
    yield ["48,000 bars, `BarGraphItem`", *(f"{taken:.0f} ms" for taken in peer)]
    for name, by_job in (("48,000 bars, FSIW", False), ("48,000 bars, FSIW by job", True)):
        times = zip(frame_times(*our_chart(schedule, by_job=by_job)), peer, strict=True)
        yield [name, *(f"{ours:.1f} ms, {theirs / ours:.1f}× as fast" for ours, theirs in times)]
    million = frame_times(*our_chart(evaluate(random_plan(10_000, 100, 1))))
    yield ["a million bars, FSIW", *(f"{taken:.1f} ms" for taken in million)]


def one_drop(window: MainWindow, chance: Random, keys: Qt.KeyboardModifier) -> tuple[float, float] | None:
    """From the release until the repaint, on the clock and in processor time. None if the drop changes nothing."""
    canvas, drag = window.chart.canvas, Dragging.of(window.document, window.runner)
    frame, view, before = canvas.frame, canvas.viewport(), window.document.plan
    assert frame and canvas.chart
    window.document.select(())
    point = canvas.middle_of(chance.randrange(len(canvas.chart.table.row)), 0.1).toPoint()
    QTest.mousePress(view, _LEFT, keys, point)
    point += QPoint(60 if point.x() < frame.plot.center().x() else -60, 0)
    move = QMouseEvent(QEvent.Type.MouseMove, point, view.mapToGlobal(point), Qt.MouseButton.NoButton, _LEFT, keys)
    QApplication.sendEvent(view, move)
    milliseconds_until(lambda: not window.runner.busy, 0)
    outcome = drag.gesture.outcome if drag.gesture else None
    began, used = perf_counter(), process_time()
    QTest.mouseRelease(view, _LEFT, keys, point)
    if not isinstance(outcome, Schedule) or outcome.plan == before:
        return None
    return milliseconds_until(lambda: window.document.plan is not before, began), 1000 * (process_time() - used)


def drops(plans: dict[str, Plan]) -> Iterator[list[str]]:
    window = loaded_window()
    for name, plan in plans.items():
        for what, keys in (("a job", Qt.KeyboardModifier.NoModifier), ("a step", Qt.KeyboardModifier.AltModifier)):
            window.files.start(plan)
            window.chart.canvas.fit()
            QTest.qWait(500)
            chance = Random(1)
            times = islice(filter(None, (one_drop(window, chance, keys) for _ in range(10 * _DRAGS))), _DRAGS)
            yield [name, what, *(f"{median(column):.0f} ms" for column in zip(*times, strict=True))]
            window.document.undo_stack.setClean()
    window.close()


def loaded_window() -> MainWindow:
    window = MainWindow()
    window.showNormal()
    window.resize(1366, 728)
    window.engine.load()
    milliseconds_until(lambda: window.engine.is_loaded, 0)
    return window


def drags() -> Iterator[list[str]]:
    window = loaded_window()
    plans: dict[str, Plan] = {
        "the example, with dates": example_plan(),
        "200×20": random_plan(200, 20, 1),
        "200 jobs, 20 machines with calendars": real_line(1, WIDE, 200),
        "800×60": random_plan(800, 60, 1),
    }
    for name, plan in plans.items():
        window.files.start(plan)
        window.chart.canvas.fit()
        QTest.qWait(500)
        chance = Random(1)
        columns = zip(*(one_drag(window, chance) for _ in range(_DRAGS)), strict=True)
        yield [name, *(f"{median(column):.0f} ms" for column in columns)]
        window.document.undo_stack.setClean()
    window.close()


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("plans", nargs="*", type=Path, help="plan files")
    plans = {path.stem: load_plan(path) for path in parser.parse_args().plans}
    with tempfile.TemporaryDirectory() as home:
        os.environ.update({f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE")})
        app = create_application()
        if not plans:
            print_table("A frame at 1600×900", ["chart", "panning the whole plan", "zooming in"], frames())
            headings = ["plan", "strip begun", "strip complete", "slowest step of the pointer", "drop to repaint"]
            print_table("A drag in the whole window", headings, drags())
        headings = ["plan", "dragged", "drop to repaint", "processor time"]
        print_table("A drop in a shop", headings, drops(plans or {"the sheet-metal shop": shop_example_plan()}))
        app.quit()


if __name__ == "__main__":
    main()
