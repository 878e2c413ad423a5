"""Finds a study's instances in files, folders, zip archives and the built-in Taillard set."""

import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from zipfile import BadZipFile, ZipFile

from fsiw_engine.errors import InputError
from fsiw_engine.files.generate import TAILLARD_NAMES, taillard_plan
from fsiw_engine.files.plan_file import SUFFIX
from fsiw_engine.files.reading import ReadOptions, instance_names, read_bytes
from fsiw_engine.files.reading.cells.grid import MOST_BYTES
from fsiw_engine.files.reading.sources.source import check_bytes
from fsiw_engine.model.plan import Plan

TAILLARD = "taillard"


class Source(NamedTuple):
    """Where an instance is."""

    name: str
    path: str = ""  # none: built in
    member: str = ""  # of a zip archive
    part: str = ""  # of a file with several instances
    digest: str = ""  # of the file's content, so that results for other data are never taken for its own

    def load(self) -> Plan:
        if not self.path:
            return taillard_plan(self.name)
        with _plain_errors(self.member or self.path):
            if self.member:
                with ZipFile(self.path) as archive:
                    data = _member_bytes(archive, self.member)
            else:
                data = _file_bytes(Path(self.path))
        if _digest(data) != self.digest:
            raise InputError(f"“{self.member or self.path}” has changed since the study began.")
        return read_bytes(data, Path(self.member or self.path).name, ReadOptions(instance=self.part or None))


def find_sources(paths: Iterable[str], out: Path) -> tuple[list[Source], list[str]]:
    """The instances, and a message for each file that can't be used. What lies in the folder `out` is no instance."""
    finder = _Finder()
    for given in paths:
        path = Path(given)
        if path.is_dir():
            inside = [file for file in sorted(path.rglob("*")) if not _is_clutter(file.relative_to(path).parts)]
            if path.resolve() == out.resolve():
                raise InputError(f"“{given}” holds the instances. Choose another folder for the results.")
            skipped = set(out.resolve().rglob("*")) if out.resolve().is_relative_to(path.resolve()) else set()
            for file in inside:
                if file.is_file() and file.resolve() not in skipped:
                    finder.add_file(file)
        elif path.is_file():
            finder.add_file(path)
        elif given.lower() in (TAILLARD, *TAILLARD_NAMES):
            finder.sources += [Source(name) for name in TAILLARD_NAMES if given.lower() in (TAILLARD, name)]
        else:
            raise InputError(f"There is no file or folder “{given}”. For Taillard's 120 instances, write {TAILLARD}.")
    return _told_apart(finder.sources), finder.problems


class _Finder:
    def __init__(self) -> None:
        self.sources: list[Source] = []
        self.problems: list[str] = []

    def add_file(self, path: Path) -> None:
        with self._noting_errors(str(path)):
            if path.suffix.lower() != ".zip":
                self._add(_file_bytes(path), path)
                return
            with ZipFile(path) as archive:
                for member in archive.namelist():
                    if not (member.endswith("/") or _is_clutter(PurePosixPath(member).parts)):
                        with self._noting_errors(member):
                            self._add(_member_bytes(archive, member), path, member)

    def _add(self, data: bytes, path: Path, member: str = "") -> None:
        file, digest = Path(member or path), _digest(data)
        for part in instance_names(data, file.name) or [""]:
            name = part if part.startswith(file.stem) else "/".join(filter(None, (file.stem, part)))
            self.sources.append(Source(_printable(name), str(path.absolute()), member, part, digest))

    @contextmanager
    def _noting_errors(self, name: str) -> Iterator[None]:
        try:
            with _plain_errors(name):
                yield
        except InputError as error:
            self.problems.append(_printable(str(error)))


@contextmanager
def _plain_errors(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"“{name}” can't be read: {error.strerror or error}.") from None
    except (BadZipFile, EOFError, KeyError, RuntimeError, zlib.error):
        raise InputError(f"“{name}” can't be unpacked: it is damaged, or has a password.") from None


def _file_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        if path.suffix.lower() == SUFFIX:  # the limit is for imports, and a long history passes it
            return file.read()
        return file.read(MOST_BYTES + 1)  # enough for the reader to refuse it


def _member_bytes(archive: ZipFile, member: str) -> bytes:
    check_bytes(archive.getinfo(member).file_size, f"Unpacked, “{member}” has")
    with archive.open(member) as file:
        return file.read(MOST_BYTES + 1)


def _digest(data: bytes) -> str:
    return sha256(data).hexdigest()[:16]


def _printable(text: str) -> str:
    """A file's name may hold bytes that are no text."""
    return text.encode(errors="replace").decode()


def _is_clutter(parts: Iterable[str]) -> bool:
    return any(part.startswith((".", "~$", "__MACOSX")) and part not in (".", "..") for part in parts)


def _told_apart(sources: list[Source]) -> list[Source]:
    """The same file counts once. Different ones of one name get their folder's name, and if need be a number."""
    distinct = list({(source.name, source.digest): source for source in sources}.values())
    count, result = Counter(source.name for source in distinct), {}
    for source in distinct:
        name = wanted = source.name
        if count[name] > 1 and source.path:
            name = wanted = _printable(f"{Path(source.path, source.member).parent.name}/{name}")
        number = 1
        while name in result:
            number += 1
            name = f"{wanted} #{number}"
        result[name] = source._replace(name=name)
    return list(result.values())
