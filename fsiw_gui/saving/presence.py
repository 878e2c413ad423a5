"""Tells colleagues who has a plan open, by a small file beside it. It is a courtesy, and never shuts anyone out."""

import getpass
import json
import socket
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

from PySide6.QtCore import QLockFile, QObject

from fsiw_engine.files.atomic import clear_leftovers
from fsiw_engine.files.saving import own_folders
from fsiw_engine.model.wording import say_day
from fsiw_gui.runner import timer

_MILLISECONDS_BETWEEN_SIGNS = 300_000
_FORGOTTEN_AFTER_SECONDS = 4 * 3600  # generous, since the computers' clocks may differ
_LONGEST_NOTE = 1000  # bytes


class Holder(NamedTuple):
    user: str
    computer: str
    token: str  # tells one running FSIW from another
    since: float  # seconds since 1970
    seen: float

    @property
    def is_this_user(self) -> bool:
        return (self.user, self.computer) == _who_and_where()

    def __str__(self) -> str:
        since = datetime.fromtimestamp(self.since)
        where = "in another FSIW window" if self.is_this_user else f"with {self.user} on {self.computer}"
        return f"{where}, since {say_day(since)}, {since:%H:%M}"


class Presence(QObject):
    """This window's note beside the one plan that it has open."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._token = uuid4().hex
        self._plan: Path | None = None
        self._since = 0.0
        self._alive: QLockFile | None = None  # held while there is a note, so that this computer can tell a crash
        self._timer = timer(self, _MILLISECONDS_BETWEEN_SIGNS, self._renew, repeat=True)
        self._timer.start()

    def other_holder(self, plan: Path) -> Holder | None:
        """Who else has the plan open, as far as can be told."""
        holder = _read(plan)
        if holder is None or holder.token == self._token or time.time() - holder.seen > _FORGOTTEN_AFTER_SECONDS:
            return None
        if holder.is_this_user and (lock := _sign_of_life(holder.token)):  # nobody held it
            lock.unlock()
            return None
        return holder

    def move_to(self, plan: Path | None) -> None:
        """Take the note away from the plan that was open, and leave one beside this."""
        if plan != self._plan:
            if self._plan and (holder := _read(self._plan)) and holder.token == self._token:
                with suppress(OSError):
                    _note_of(self._plan).unlink()
            self._plan, self._since = plan, time.time()
        if plan:
            self._alive = self._alive or _sign_of_life(self._token)
            self._write(plan)
        elif self._alive:
            self._alive.unlock()
            self._alive = None

    def _renew(self) -> None:
        if self._plan and not self.other_holder(self._plan):
            self._write(self._plan)

    def _write(self, plan: Path) -> None:
        holder = Holder(*_who_and_where(), self._token, self._since, time.time())
        with suppress(OSError):  # a folder that can't be written has no plan that could be overwritten
            _note_of(plan).write_text(json.dumps(holder._asdict()), encoding="ascii")
            clear_leftovers(plan.parent, _note_of(plan))


def _note_of(plan: Path) -> Path:
    return plan.with_name(f".~{plan.name}.open")


def _read(plan: Path) -> Holder | None:
    try:
        with _note_of(plan).open("rb") as file:
            note = Holder(**json.loads(file.read(_LONGEST_NOTE)))
        holder = Holder(str(note.user), str(note.computer), str(note.token), float(note.since), float(note.seen))
        return holder if holder.token.isalnum() and str(holder) else None
    except (OSError, ValueError, TypeError, OverflowError):  # none, or one that a power cut has spoiled
        return None


def _sign_of_life(token: str) -> QLockFile | None:
    """The token's lock, now held; None if a running program holds it."""
    for folder in own_folders("running", create=True):
        lock = QLockFile(str(folder / f"{token}.lock"))
        lock.setStaleLockTime(0)
        return lock if lock.tryLock(0) or (lock.removeStaleLockFile() and lock.tryLock(0)) else None
    return None


def _who_and_where() -> tuple[str, str]:
    try:
        return getpass.getuser(), socket.gethostname()
    except (OSError, KeyError, ImportError):
        return "someone", socket.gethostname()
