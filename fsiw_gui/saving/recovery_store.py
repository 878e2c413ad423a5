"""Where unsaved work is kept aside. Each running copy locks a slot; a slot that nobody holds was left by a crash."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from uuid import uuid4

from platformdirs import user_state_path
from PySide6.QtCore import QLockFile

from fsiw_engine import InputError, Plan
from fsiw_engine.files.plan_file import plan_from_bytes, read_plan_bytes, write_plan_bytes
from fsiw_gui.messages import APP_NAME
from fsiw_gui.saving.origin import Origin


class Slot:
    """A folder, so that a write that was cut short goes with it, and a lock beside the folder.

    The folder's one file is a line of JSON that says where the plan came from, and then a plan file.
    """

    def __init__(self, folder: Path) -> None:
        self._folder, self._file = folder, folder / "unsaved"
        self._lock = QLockFile(f"{folder}.lock")
        self._lock.setStaleLockTime(0)  # stale only once its process is gone, however old

    def take(self) -> bool:
        return self._lock.tryLock(0)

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
    for folder in _folders(create=True):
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
    for folder in _folders(create=False):
        for name in {path.name.partition(".")[0] for path in folder.glob("[!.]*")}:
            if (slot := Slot(folder / name)).take():
                if written := slot.written():
                    found.append((written, slot))
                else:
                    slot.discard()
    return [slot for _, slot in sorted(found, key=lambda item: item[0], reverse=True)]


def _folders(*, create: bool) -> Iterator[Path]:
    """The user's own folder, and then, for a home that can't be written, a private one among the temporary files."""
    user = os.getuid() if hasattr(os, "getuid") else None  # Windows gives each user a temporary folder
    places: tuple[Callable[[], Path], ...] = (
        lambda: user_state_path(APP_NAME, appauthor=False) / "recovery",
        lambda: Path(tempfile.gettempdir(), f"{APP_NAME}-recovery-{user or 0}"),
    )
    for place in places:
        try:
            folder = place()
            if create:
                folder.mkdir(0o700, parents=True, exist_ok=True)
            ours = folder.stat().st_uid == user or user is None
        except OSError:
            continue
        if ours:
            yield folder
