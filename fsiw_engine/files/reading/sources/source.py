"""What kind of file this is, and the parts that it offers: sheets, instances, or the members of a zip."""

import re
import zipfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from io import BytesIO
from pathlib import PurePosixPath

from fsiw_engine.errors import InputError, LimitError
from fsiw_engine.files.reading.cells.grid import MOST_BYTES, CellGrid, filled, has_number, listed
from fsiw_engine.files.reading.cells.numbers import quoted
from fsiw_engine.files.reading.options import ReadOptions
from fsiw_engine.files.reading.sources.delimited import split, unwrapped
from fsiw_engine.files.reading.sources.growing import Guard
from fsiw_engine.files.reading.sources.research import Block, find_blocks
from fsiw_engine.files.reading.sources.workbook import ZIP_FAULTS, Workbook
from fsiw_engine.files.reading.words import vocabulary
from fsiw_engine.files.reading.words.headings import key

_SAVE_AGAIN = "Save it as an Excel workbook (.xlsx) or as CSV."
_OTHER_FORMATS = {
    b"%PDF": "This is a PDF, not a table. Export the orders as an Excel workbook (.xlsx) or as CSV.",
    b"\x1f\x8b": "This file is packed with gzip. Unpack it first.",
    b"<?xml": f"This is an XML file. {_SAVE_AGAIN}",
    b"<html": f"This is a web page. {_SAVE_AGAIN}",
    b"<!DOCTYPE": f"This is a web page. {_SAVE_AGAIN}",
}
# What spreadsheets and ERP systems write. Among all that chardet knows, a few letters could be almost anything.
# Big5, Mac Roman and Baltic are left to be chosen: a Western file with “Säge” or “Tabú” would be taken for them.
_ENCODINGS = (
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp850"),
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256"),
    *("cp874", "cp932", "cp949", "gb18030"),
)
_OTHER_SUFFIXES = (".xls", ".xlsb", ".ods")
HEAD_ROWS = 100  # enough to tell what a table holds
_NO_CELLS = CellGrid((), ())
_MEMBER_SUFFIXES = ("", ".txt", ".csv", ".tsv", ".dat", ".fsp", ".fjs", ".jsp", ".xlsx", ".xlsm", *_OTHER_SUFFIXES)


@dataclass
class Part:
    """The chosen sheet or instance, and what there was to choose from. `Source.load` fills it in as far as it gets."""

    name: str
    cells: CellGrid | Block = _NO_CELLS
    sheets: Sequence[str] = ()
    sheet: str = ""
    instances: Sequence[str] = ()
    instance: str = ""
    encoding: str = ""  # where it had to be guessed
    notes: list[str] = field(default_factory=list)
    book: Workbook | None = None  # where the other sheets are
    sheet_notes: list[str] = field(default_factory=list)  # those of `notes` on the choice of the sheet


class Source:
    """A file's bytes. It keeps the cells that it last made, so that trying other options is quick."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self._data = data
        self._last: tuple[ReadOptions, Part] | None = None

    def load(self, options: ReadOptions, part: Part, guard: Guard | None = None) -> CellGrid | Block:
        """The cells that `options` choose. `guard` may refuse them while they are being read."""
        wanted = ReadOptions(
            sheet=options.sheet, instance=options.instance, encoding=options.encoding, header=options.header
        )
        if self._last and self._last[0] == wanted:
            vars(part).update(vars(self._last[1]), notes=list(self._last[1].notes))
        else:
            _load(self._data, wanted, part, guard)
            self._last = wanted, replace(part, notes=list(part.notes))
        return part.cells


def check_bytes(size: int, what: str = "The file has") -> None:
    if size > MOST_BYTES:
        raise LimitError(f"{what} {size / 2**20:,.1f} MB; the limit is {MOST_BYTES >> 20} MB.")


def _load(data: bytes, options: ReadOptions, part: Part, guard: Guard | None) -> None:
    check_bytes(len(data))
    for mark, refusal in _OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InputError(refusal)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        _load_archive(data, options, part, guard)
    elif data.startswith(b"\xd0\xcf\x11\xe0"):  # .xls, or any Excel file with a password
        _load_workbook(_other_workbook(data), options, part, guard)
    elif options.sheet:
        raise InputError(f"There is no sheet {quoted(options.sheet)}: this is not a workbook.")
    else:
        _choose_block(split(_text(data, options.encoding, part), guard), options, part)


def _text(data: bytes, chosen: str | None, part: Part) -> str:
    import chardet  # only here, so that the program starts without it

    encoding = chosen or chardet.detect(data, max_bytes=MOST_BYTES, include_encodings=_ENCODINGS)["encoding"]
    if encoding is None:
        raise InputError("This is not a table. FSIW reads CSV, text, Excel and OpenDocument files.")
    if not chosen and not encoding.lower().startswith(("ascii", "utf")):
        part.encoding = encoding
        part.notes.append(f"The file is not in UTF-8, and was read as {encoding}. Check the names.")
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except LookupError:
        raise InputError(f"There is no text encoding called “{encoding}”.") from None
    except UnicodeError:
        raise InputError(f"The text is damaged, or is not in {encoding}. Choose its encoding.") from None


def _load_archive(data: bytes, options: ReadOptions, part: Part, guard: Guard | None) -> None:
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            names = set(archive.namelist())
            is_other = not names.isdisjoint(("mimetype", "xl/workbook.bin"))
            if is_other or "[Content_Types].xml" in names:
                check_bytes(sum(member.file_size for member in archive.infolist()), "Unpacked, the workbook has")
                member = None
            elif "Index/Document.iwa" in names:
                raise InputError(f"FSIW can't read this kind of spreadsheet. {_SAVE_AGAIN}")
            else:
                chosen, within = _choose_member(archive, options, part)
                member = archive.read(chosen)
    except InputError:
        raise
    except ZIP_FAULTS:
        raise InputError("The file is damaged, incomplete or locked with a password.") from None
    if member is None:
        _load_workbook(_other_workbook(data) if is_other else Workbook(data), options, part, guard)
    else:
        _load(member, replace(options, instance=within), part, guard)


def _other_workbook(data: bytes) -> Workbook:
    from fsiw_engine.files.reading.sources.other_workbook import OtherWorkbook  # Wine 8 can't load its library

    return OtherWorkbook(data)


def _load_workbook(book: Workbook, options: ReadOptions, part: Part, guard: Guard | None) -> None:
    part.book = book
    part.sheets, part.sheet = book.sheet_names, _choose_sheet(book, options)
    if not options.sheet and not any(map(_is_named_for_jobs, book.visible_names)):
        _choose(part.sheets, None, "sheet", part.sheet, part.sheet_notes)
    part.notes += part.sheet_notes
    _choose_block(book.grid(part.sheet, part.notes, guard), options, part)


def _choose_member(archive: zipfile.ZipFile, options: ReadOptions, part: Part) -> tuple[zipfile.ZipInfo, str | None]:
    """The member, and the instance that is wanted within it: “flowshop1/car2”."""
    if part.instances:
        raise InputError("This is a zip within a zip. Unpack it first.")
    paths = {PurePosixPath(member.filename): member for member in archive.infolist() if not member.is_dir()}
    usable = [path for path in paths if path.suffix.lower() in _MEMBER_SUFFIXES and not path.name.startswith(".")]
    if not usable:
        raise InputError("The zip holds no CSV, text or Excel file.")
    usable.sort(key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(path)))  # 9 before 10
    stems = Counter(path.stem for path in usable)
    members = {path.stem if stems[path.stem] == 1 else str(path): path for path in usable}
    spellings = {spelling: name for name, path in members.items() for spelling in (str(path), path.name, name)}
    part.instances = tuple(members)
    wanted, within = spellings.get(options.instance or "", options.instance), None
    if wanted and wanted not in members and (file := wanted.rpartition("/")[0]) in spellings:
        wanted, within = spellings[file], wanted.rpartition("/")[2]
    part.name = part.instance = _choose(part.instances, wanted, "instance", part.instances[0], part.notes)
    member = paths[members[part.instance]]
    check_bytes(member.file_size, f"Unpacked, {quoted(part.instance)} has")
    return member, within


def _choose_sheet(book: Workbook, options: ReadOptions) -> str:
    if not book.sheet_names:
        raise InputError("The workbook has no sheet with cells.")
    named = list(filter(_is_named_for_jobs, book.visible_names))
    if options.sheet or named:
        return _choose(book.sheet_names, options.sheet or named[-1], "sheet", "", [])
    fullness: dict[str, int] = {}
    for name in book.visible_names or book.sheet_names:
        rows = [row for row in book.head(name, HEAD_ROWS).rows if has_number(row)]
        fullness[name] = sum(max(len(filled(row)) - 2, 0) * 100 + 1 for row in rows)
        if fullness[name] >= 200:  # two rows of three cells: a table, where a cover sheet has labels and values
            break
    return max(fullness, key=fullness.__getitem__)


def _is_named_for_jobs(sheet: str) -> bool:
    return key(sheet) in vocabulary.SHEET_NAMES


def _choose_block(grid: CellGrid, options: ReadOptions, part: Part) -> None:
    grid = unwrapped(grid)
    blocks = {block.name: block for block in find_blocks(grid, part.name) if options.header is not False}
    names = tuple(blocks) or (part.name,)
    name = _choose(names, options.instance, "instance", names[0], part.notes)
    if len(names) > 1 and not part.instances:
        part.instances, part.instance = names, name
    elif len(names) > 1:  # in a zip, they take the place of their file
        offered, at = list(part.instances), part.instances.index(part.instance)
        offered[at : at + 1] = [f"{part.instance}/{inner}" for inner in names]
        part.instances, part.instance = tuple(offered), f"{part.instance}/{name}"
    part.name, part.cells = name, blocks.get(name, grid)


def _choose(names: Sequence[str], wanted: str | None, what: str, default: str, notes: list[str]) -> str:
    """By name, in any case, or by number from 1."""
    if not wanted:
        if len(names) > 1:
            notes.append(f"There are {len(names)} {what}s ({listed(names, 4)}); {quoted(default)} was read.")
        return default
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    spellings = by_number | {name.casefold(): name for name in names}
    if found := wanted if wanted in names else spellings.get(wanted.strip().casefold()):
        return found
    raise InputError(f"There is no {what} {quoted(wanted)}. Choose from {listed(names, 40)}.")
