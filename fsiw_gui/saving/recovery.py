"""Keeps unsaved work aside every few seconds, off the window's thread.

Each running copy locks a slot; a slot that nobody holds was left by a crash.
"""

import json
import shutil
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from threading import Lock
from typing import NamedTuple
from uuid import uuid4

from PySide6.QtCore import QLockFile, QObject

from fsiw_engine import InputError, Plan
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes, read_plan_bytes, write_plan_bytes
from fsiw_engine.files.saving import Origin, own_folders
from fsiw_gui.runner import Runner, Task, abandon, report_unexpected, timer

_PURPOSE = "recovery"
MILLISECONDS_BETWEEN_COPIES = 2000


class Slot:
    """A folder, so that a write that was cut short goes with it, and a lock beside the folder.

    The folder's one file is a line of JSON that says where the plan came from, and then a plan file.
    """

    def __init__(self, folder: Path) -> None:
        self._folder, self._file = folder, folder / "unsaved"
        self._lock = QLockFile(f"{folder}.lock")
        self._lock.setStaleLockTime(0)  # stale only once its process is gone, however old

    def take(self) -> bool:
        # Qt can't judge a lock file that is empty or names another computer. But one that is held can't be removed.
        return self._lock.tryLock(0) or (self._lock.removeStaleLockFile() and self._lock.tryLock(0))

    def release(self) -> None:
        self._lock.unlock()

    def discard(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
        self.release()

    def write(self, plan_bytes: bytes, title: str, origin: Origin | None) -> None:
        label = {"title": title, "origin": origin and [str(origin.path), origin.digest]}
        self._folder.mkdir(parents=True, exist_ok=True)
        write_plan_bytes(json.dumps(label).encode() + b"\n" + plan_bytes, self._file)

    def written(self) -> datetime | None:
        try:
            return datetime.fromtimestamp(self._file.stat().st_mtime)
        except OSError:
            return None

    def label(self) -> tuple[str, Origin | None]:
        try:
            with self._file.open("rb") as file:
                label = json.loads(file.readline())
            return str(label["title"]), label["origin"] and Origin(Path(label["origin"][0]), label["origin"][1])
        except (OSError, ValueError, LookupError, TypeError):
            return "a plan", None

    def plan(self) -> Plan:
        return plan_from_bytes(read_plan_bytes(self._file).partition(b"\n")[2], str(self._file))


def write_in_new_slot(plan_bytes: bytes, title: str, origin: Origin | None) -> Slot:
    """In the first of the folders that takes it."""
    for folder in own_folders(_PURPOSE, create=True):
        slot = Slot(folder / uuid4().hex)
        with suppress(OSError, InputError):
            if slot.take():
                slot.write(plan_bytes, title, origin)
                return slot
        slot.discard()
    raise InputError("Neither the home folder nor the temporary folder can be written.")


def abandoned_slots() -> list[Slot]:
    """The slots with work in them that no running copy holds, the latest first. The caller now holds them."""
    found = []
    for folder in own_folders(_PURPOSE, create=False):
        for name in {path.name.partition(".")[0] for path in folder.glob("[!.]*")}:
            if (slot := Slot(folder / name)).take():
                if written := slot.written():
                    found.append((written, slot))
                else:
                    slot.discard()
    return [slot for _, slot in sorted(found, key=lambda item: item[0], reverse=True)]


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
