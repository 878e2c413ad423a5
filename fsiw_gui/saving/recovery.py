"""Keeps unsaved work aside every few seconds, off the window's thread."""

from collections.abc import Callable
from contextlib import suppress
from threading import Lock
from typing import NamedTuple

from PySide6.QtCore import QObject

from fsiw_engine import InputError, Plan
from fsiw_engine.files.plan_file import plan_to_bytes
from fsiw_engine.files.saving import Origin
from fsiw_gui.runner import Runner, Task, abandon, report_unexpected, timer
from fsiw_gui.saving.recovery_store import Slot, write_in_new_slot

MILLISECONDS_BETWEEN_COPIES = 2000


class Work(NamedTuple):
    plan: Plan
    title: str
    origin: Origin | None


class Recovery(QObject):
    def __init__(
        self, runner: Runner, unsaved: Callable[[], Work | None], warn: Callable[[str], None], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._runner, self._unsaved, self._warn = runner, unsaved, warn
        self._slot: Slot | None = None
        self._disk = Lock()  # guards the slot, which the worker writes and the window's thread gives up
        self._kept: Work | None = None
        self._task: Task | None = None
        self._failing = False
        self._timer = timer(self, MILLISECONDS_BETWEEN_COPIES, self.catch_up, repeat=True)
        self._timer.start()

    def catch_up(self) -> None:
        """Bring the copy in line with the document: write it, or remove it if nothing is unsaved."""
        work = self._unsaved()
        if work is None:
            self.adopt(None)
        elif work != self._kept and not self._task:
            self._task = self._runner.start(lambda task: self._write(work, task), self._written, failed=self._failed)

    def write_now(self) -> None:
        """Without waiting for a worker, for when the system is about to end the program."""
        if work := self._unsaved():
            with suppress(InputError), self._disk:
                self._store(plan_to_bytes(work.plan), work)

    def adopt(self, slot: Slot | None) -> None:
        """Give up the present copy. Work that was recovered stays in its `slot` until a newer copy replaces it."""
        abandon(self._task)
        self._task = self._kept = None
        with self._disk:
            if self._slot:
                self._slot.discard()
            self._slot = slot

    def close(self) -> None:
        self._timer.stop()
        self.adopt(None)

    def _write(self, work: Work, task: Task) -> Work:
        content = plan_to_bytes(work.plan)
        with self._disk:
            if not task.abandoned:
                self._store(content, work)
        return work

    def _store(self, content: bytes, work: Work) -> None:
        with suppress(OSError, InputError):
            if self._slot:
                self._slot.write(content, work.title, work.origin)
                return
        older, self._slot = self._slot, write_in_new_slot(content, work.title, work.origin)
        if older:
            older.discard()

    def _written(self, work: Work) -> None:
        self._task, self._kept, self._failing = None, work, False

    def _failed(self, error: Exception) -> None:
        self._task, first = None, not self._failing
        self._failing = True
        if first and isinstance(error, InputError):
            self._warn(f"Unsaved work can't be kept aside in case of a crash, so save often. {error}")
        elif first:
            report_unexpected(error)
