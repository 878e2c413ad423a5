"""Results and optima from elsewhere: a table in any form that the reader of orders takes."""

from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from fsiw_engine.errors import InputError, blaming
from fsiw_engine.files.reading import ReadOptions, open_source
from fsiw_engine.files.reading.cells.grid import CellGrid, filled, text_of
from fsiw_engine.files.reading.cells.numbers import BLANKS, DecimalMark, number_or_none, quoted
from fsiw_engine.files.reading.meaning.conventions import decimal_mark
from fsiw_engine.files.reading.sources.source import Part
from fsiw_engine.files.reading.words.headings import is_total
from fsiw_engine.files.reading.words.vocabulary import NO_VALUE
from fsiw_engine.model.amounts import amount
from fsiw_engine.model.wording import say_count
from fsiw_engine.study.results import Row

_HIGHEST = 10**20


class _Line(NamedTuple):
    cells: dict[str, str]  # by heading
    place: str
    mark: DecimalMark

    def number(self, column: str) -> Decimal | None:
        text = self.cells.get(column, "")
        if _is_missing(text):
            return None
        if (number := number_or_none(text, self.mark)) is None:
            raise InputError(f"{self.place}: {quoted(text)} under “{column}” is not a number such as 1186 or 12.5.")
        return amount(float(number), f"{self.place}: the number under “{column}”", most=_HIGHEST, decimals=6)


def read_outside(path: Path, timing: str, notes: list[str]) -> list[Row]:
    """Someone else's results. Sizes that the file does not give are 0; another timing is named beside the method."""
    rows = []
    for line in _lines(path, notes):
        jobs, machines, cost, seconds = map(line.number, ("jobs", "machines", "cost", "seconds"))
        own_timing = line.cells.get("timing", "").lower() or timing
        origin = path.stem if own_timing == timing else f"{path.stem} ({own_timing})"
        method = f"{origin}:{line.cells.get('method', '').lower() or 'cost'}"
        size, time = (int(jobs or 0), int(machines or 0)), None if seconds is None else float(seconds)
        rows.append(Row(line.cells["instance"], *size, method, own_timing, cost or Decimal(0), None, time))
    return rows


def read_optima(path: Path, notes: list[str]) -> dict[str, Decimal]:
    """Each instance's least cost. If there is a column “proven”, only the rows that say yes count."""
    optima: dict[str, Decimal] = {}
    for line in _lines(path, notes):
        if line.cells.get("proven", "yes").lower() in ("yes", "true", "1"):
            name, cost = line.cells["instance"], line.number("cost") or Decimal(0)
            if optima.setdefault(name, cost) != cost:
                raise InputError(f"{line.place}: “{name}” has a second optimum. Give one for each instance.")
    return optima


def _lines(path: Path, notes: list[str]) -> list[_Line]:
    """Those that give a cost."""
    source, part = open_source(path), Part(path.stem)
    with blaming(f"“{path.name}”"):
        grid = source.load(ReadOptions(header=False), part)
    assert isinstance(grid, CellGrid)  # without a header, no benchmark is looked for
    records = _records(grid, f"“{path.name}”")
    costed = {place: cells for place, cells in records.items() if not _is_missing(cells.get("cost", ""))}
    if len(costed) < len(records):
        part.notes.append(f"Left out, for want of a cost: {say_count(len(records) - len(costed), 'row')}.")
    numbers = {cells.get(column, "") for cells in costed.values() for column in ("cost", "seconds")}
    mark = decimal_mark(numbers, grid.separator, [] if grid.separator == "," else part.notes)
    notes += [f"{path.name}: {note}" for note in part.notes]
    return [_Line(cells, place, mark) for place, cells in costed.items()]


def _records(grid: CellGrid, name: str) -> dict[str, dict[str, str]]:
    """For each row below the header, words for where it is, and its cells by heading."""
    tops = ([text_of(cell).lower() for cell in row] for row in grid.rows)
    at, header = next(((at, top) for at, top in enumerate(tops) if {"instance", "cost"} <= set(top)), (0, []))
    if not header:
        raise InputError(f"{name} needs the columns “instance” and “cost”.")
    records = {}
    for index, row in enumerate(grid.rows[at + 1 :], at + 1):
        place, cells = f"{name}, {grid.row_name(index)}", dict(zip(header, map(text_of, row), strict=False))
        if filled(row[len(header) :]):
            raise InputError(f"{place} has {len(row)} cells for {len(header)} columns.")
        if row != grid.rows[at] and not is_total(cells.get("instance", "")):  # files joined with cat repeat the header
            if not cells.get("instance") and not _is_missing(cells.get("cost", "")):
                raise InputError(f"{place}: the instance's name is missing.")
            records[place] = cells
    return records


def _is_missing(text: str) -> bool:
    return text in BLANKS or text.lower() in NO_VALUE
