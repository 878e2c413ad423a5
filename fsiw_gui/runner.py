"""Background work, and work that is put off. The only file that knows about QThreadPool."""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Callable
from functools import partial
from threading import Event
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QThread, QThreadPool, QTimer, Signal
from shiboken6 import isValid

Value = TypeVar("Value")
Answer = Callable[[], None]


class Task:
    """One piece of background work, as both the worker and the window see it."""

    def __init__(self, send: Callable[[Task, object], None], awaited_as: str = "", unasked: bool = False) -> None:
        self.awaited_as, self.unasked = awaited_as, unasked
        self.cancel = Event()
        self.abandoned = False
        self._send = send

    def report(self, value: object) -> None:
        """From the worker: hand `value` to the window's `progress` callback."""
        self._send(self, value)

    def stop(self) -> None:
        """Ask the work to end early. Its result still arrives."""
        self.cancel.set()

    def abandon(self) -> None:
        """Stop the work, and hear nothing more from it."""
        self.abandoned = True
        self.cancel.set()


class Runner(QObject):
    """Runs functions on the pool and calls back on the window's thread.

    Whatever a piece of work refers to is also freed there: PySide crashes if a worker frees an object that a signal is
    connected to. So work and answers pass through queues, and the pool itself is never given either.
    """

    _answered = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._pool = QThreadPool(self)
        self._pool.setMaxThreadCount(QThread.idealThreadCount() + 4)  # short tasks never queue behind a search
        self._tasks: dict[Task, Callable[[], Answer]] = {}  # each keeps its work alive until it has answered
        self._waiting: deque[Callable[[], Answer]] = deque()
        self._answers: deque[Answer] = deque()
        self._answered.connect(self._take_answer, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        """Whether any work is under way that was asked for."""
        return not all(task.unasked for task in self._tasks)

    @property
    def awaited(self) -> list[str]:
        """The work under way that the planner would miss if the window closed now."""
        return sorted(task.awaited_as for task in self._tasks if task.awaited_as and not task.cancel.is_set())

    def start(
        self,
        work: Callable[[Task], Value],
        done: Callable[[Value], None],
        *,
        progress: Callable[[Any], None] | None = None,
        failed: Callable[[Exception], None] | None = None,
        awaited_as: str = "",
        unasked: bool = False,
    ) -> Task:
        """Run `work` in the background, and hand its result to `done`.

        Args:
            progress: Gets what the work reports.
            failed: Gets its exception, which is otherwise handled like any unexpected one.
            awaited_as: Names the work, if the planner should be asked before closing the window stops it.
            unasked: Such work is stopped as soon as any other starts.
        """

        def send(task: Task, value: object) -> None:
            if progress:
                self._answers.append(partial(self._deliver, task, progress, value))
                self._answered.emit()

        def run() -> Answer:
            try:
                return partial(finish, done, work(task))
            except Exception as error:
                return partial(finish, failed or report_unexpected, error)

        def finish(callback: Callable[[Any], None], value: object) -> None:
            self._tasks.pop(task, None)
            self._deliver(task, callback, value)

        for other in self._tasks:
            if other.unasked:
                other.stop()
        task = Task(send, awaited_as, unasked)
        self._tasks[task] = run
        self._waiting.append(run)
        self._pool.start(self._run_next)
        return task

    def close(self) -> None:
        abandon(*self._tasks)
        self._pool.clear()
        self._pool.waitForDone()
        self._tasks.clear()
        self._waiting.clear()

    def _run_next(self) -> None:
        self._answers.append(self._waiting.popleft()())
        self._answered.emit()

    def _take_answer(self) -> None:
        self._answers.popleft()()

    @staticmethod
    def _deliver(task: Task, callback: Callable[[Any], None], value: object) -> None:
        method = callback.func if isinstance(callback, partial) else callback
        if not isValid(getattr(method, "__self__", None)):  # a dialog that was closed meanwhile
            task.abandon()
        if not task.abandoned:
            callback(value)


def abandon(*tasks: Task | None) -> None:
    for task in filter(None, tasks):
        task.abandon()


def timer(parent: QObject, milliseconds: int, do: Callable[[], object], *, repeat: bool = False) -> QTimer:
    """It is yet to be started."""
    result = QTimer(parent, singleShot=not repeat, interval=milliseconds)
    result.timeout.connect(do)
    return result


def report_unexpected(error: Exception) -> None:
    sys.excepthook(type(error), error, error.__traceback__)
