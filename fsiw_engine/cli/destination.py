"""A plan file that --out names: what it held when the command began, and what the command may do to it."""

from argparse import ArgumentParser
from contextlib import suppress
from itertools import chain, count
from pathlib import Path

from fsiw_engine.cli.questions import Unanswered
from fsiw_engine.errors import InputError
from fsiw_engine.files.atomic import check_writable
from fsiw_engine.files.plan_file import SUFFIX, plan_from_bytes, write_plan_bytes
from fsiw_engine.files.saving import Origin, contents, own_folders, save_over

_LONGEST_STEM = 50  # letters of up to four bytes, in a name of 255


def add_replace_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--replace",
        action="store_true",
        help="let --out replace another plan that has bookings, a history or a published revision",
    )


class Destination:
    """Make it before `source` is read, so that no change falls between the two."""

    def __init__(self, path: Path, source: Path, *, replace: bool) -> None:
        check_writable(path)
        self._path = path
        self._held = contents(path)
        # By its contents, the plan that is read is known under any path or link, and so is a copy of it.
        is_source = source.suffix.lower() == SUFFIX and self._held == contents(source)
        self._may_replace = replace or is_source or not self._held

    def ask_before_replacing(self, result: bytes | None = None) -> None:
        """Raise the question, if there is one. Before a search, the `result` is not known."""
        if self._may_replace or result == self._held:
            return
        if worth := _worth_keeping(self._held, str(self._path)):
            question = f"{worth} Replace it? To keep it, choose another name for --out."
            raise Unanswered([(question, [(f"Replace “{self._path}”", ["--replace"])])])
        self._may_replace = True

    def save(self, result: bytes) -> None:
        """If the file can't take it, the result is kept under another name, which the error gives."""
        self.ask_before_replacing(result)
        try:
            save_over(Origin.of(self._path, self._held), result)
        except InputError as error:
            kept = _keep_aside(result, self._path)
            outcome = f"The result is in “{kept}”." if kept else "The result could not be kept anywhere else."
            raise InputError(f"{error} {outcome}") from None


def _worth_keeping(data: bytes, name: str) -> str:
    """A sentence on what the file holds that no new import would bring back; empty if there is nothing."""
    try:
        plan = plan_from_bytes(data, name)
    except InputError as error:
        return f"{error} There is no telling what would be lost with it."
    parts = {"bookings": plan.progress, "a history": plan.history, "a published revision": plan.published}
    held = [words for words, part in parts.items() if part]
    return f"“{name}” is another plan, with {' and '.join(held)}." if held else ""


def _keep_aside(data: bytes, path: Path) -> Path | None:
    """Beside the plan, or else among FSIW's own files."""
    for folder in chain([path.parent], own_folders("results", create=True)):
        with suppress(OSError):
            aside = _new_file(folder, path.stem[:_LONGEST_STEM])
            try:
                write_plan_bytes(data, aside)
            except InputError:
                aside.unlink()
            else:
                return aside
    return None


def _new_file(folder: Path, stem: str) -> Path:
    """It is made at once, so that no other command takes the same name."""
    numbers = count(1)
    while True:
        path = folder / f"{stem}-result-{next(numbers)}{SUFFIX}"
        with suppress(FileExistsError):
            path.touch(exist_ok=False)
            return path
