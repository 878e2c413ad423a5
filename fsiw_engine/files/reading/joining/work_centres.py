"""A table of work centres: how many machines each has or what they are called, and its other settings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, get_args

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import Doubt, listed, text_of
from fsiw_engine.files.reading.cells.numbers import BLANKS, quoted
from fsiw_engine.files.reading.joining.tables import FileTable, Lookup
from fsiw_engine.files.reading.layout.table import find_table, verbatim_table
from fsiw_engine.files.reading.meaning.column import ColumnProfile, profiles
from fsiw_engine.files.reading.meaning.values import Values
from fsiw_engine.files.reading.options import ReadOptions, Role
from fsiw_engine.files.reading.words import headings, routing_words
from fsiw_engine.files.reading.words.own_sheets import DURATIONS, MACHINE, SETTINGS
from fsiw_engine.model.amounts import MOST_RESOURCES
from fsiw_engine.model.stations import AtClosing, Machine, ParallelMachine
from fsiw_engine.model.values import Unit

_TEXTS = ("changeover_by", "at_closing", "overtaking")
_FIELD_OF = {headings.key(heading): name for heading, name in SETTINGS.items()} | {
    "changeovertime": "changeover",
    "setup": "changeover",
    "setuptime": "changeover",
    "rustzeit": "changeover",
}
_MOST_BY_CAPACITY = 20  # more than this is a capacity in hours or pieces


@dataclass
class WorkCentre:
    """One station as the table gives it. Its `machines` each have their own settings."""

    count: int | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    machines: dict[str, dict[str, Any]] = field(default_factory=dict)


def holds_work_centres(table: FileTable) -> bool:
    """A list of stations or machines, with nothing about jobs or items."""
    if not table.has("machine") or table.has("job", "item", "due", "release") or table.names_items:
        return False
    first = table.columns[0]
    if first.heading.role != "machine" and first.repeats and table.timed:
        return False  # a long table with other words for its jobs
    return (
        any(map(_is_count, table.columns))
        or any(_setting(column) for column in table.columns)
        or not (table.timed or table.has_unknown_numbers)
    )


class WorkCentres:
    """Reads `source`. `names` are the stations and machines that the routes speak of."""

    def __init__(self, source: FileTable, names: Iterable[str], options: ReadOptions) -> None:
        self._source, self._options = source, options
        grid = source.load(source.notes)
        source.table = self._table = (
            verbatim_table(grid) if source.verbatim else find_table(grid, ReadOptions(jobs_in="rows"), source.notes)
        )
        self._columns = profiles(self._table)
        self._station, self._machine = self._name_columns(Lookup(names))
        self._stations = [text_of(cell) for cell in self._station.filled_down]
        self._machines = list(map(text_of, self._machine.cells)) if self._machine else [""] * len(self._stations)

    def station_of(self) -> dict[str, str]:
        """For each station and machine that it names."""
        stations = {name: name for name in self._stations if name}
        return stations | {
            machine: at for machine, at in zip(self._machines, self._stations, strict=True) if machine and at
        }

    def read(self, unit: Unit | None) -> dict[str, WorkCentre]:
        """By the stations' names, in the table's order."""
        free = [column for column in self._columns if column not in (self._station, self._machine)]
        count = next(filter(_is_count, sorted(free, key=lambda column: "capacity" in column.text.lower())), None)
        settings = {name: column for column in reversed(free) if (name := _setting(column))}
        roles: list[Role] = ["extra"] * len(self._columns)
        for name, column in settings.items():
            roles[column.index] = "time" if name in DURATIONS else "extra" if name in _TEXTS else "base"
        values = Values(
            self._table, roles, replace(self._options, unit=unit), self._source.notes, verbatim=self._source.verbatim
        )
        values.settle_unit()
        cells = {name: self._cells(values, name, column.index) for name, column in settings.items()}
        counts = values.quantities(count.index) if count else [None] * len(self._stations)
        centres: dict[str, WorkCentre] = {}
        for row, (station, machine) in enumerate(zip(self._stations, self._machines, strict=True)):
            centre = centres.setdefault(station, WorkCentre())
            given = {name: column[row] for name, column in cells.items() if column[row] not in (None, "")}
            if machine:
                centre.machines[machine] = {
                    name: given.pop(name) for name in ("time_factor", "idle_cost") if name in given
                }
            centre.settings |= given
            if count and (number := counts[row]) is not None and not machine:
                if number % 1 or not 0 < number <= MOST_RESOURCES:
                    values.faults.add(row, count.index, f"the number of machines must be from 1 to {MOST_RESOURCES}.")
                centre.count = int(number)
        values.faults.raise_any()
        self._note(count, settings, [c for c in free if c is not count and c not in settings.values()])
        centres.pop("", None)
        return centres

    def _cells(self, values: Values, name: str, column: int) -> Sequence[object]:
        if name not in _TEXTS:
            return values.times(column) if name in DURATIONS else values.quantities(column)
        texts = ["" if text in BLANKS else text for text in values.names(column)]
        for row, text in enumerate(texts if name == "at_closing" else ()):
            if text and text not in get_args(AtClosing):
                values.faults.add(row, column, f"write one of {', '.join(get_args(AtClosing))}.")
        return texts

    def _name_columns(self, known: Lookup) -> tuple[ColumnProfile, ColumnProfile | None]:
        """That of the stations, and that of their machines if there is one."""
        if self._source.verbatim:
            return self._columns[0], next((column for column in self._columns if column.text == MACHINE), None)
        named = [c for c in self._columns if c.sample and not _is_count(c) and not _setting(c) and not c.heading.unit]
        if not named:
            raise InputError("No column names the work centres.")
        used = max(named, key=lambda column: (known.share_of(column), column.heading.role == "machine"))
        for other in named:
            if other is used or other.heading.role != "machine" or other.distinct == used.distinct:
                continue
            station, machine = (other, used) if other.distinct < used.distinct else (used, other)
            if station is used or headings.key(station.text) not in routing_words.DEPARTMENTS:
                return station, machine
        return used, None

    def _note(
        self, count: ColumnProfile | None, settings: dict[str, ColumnProfile], rest: Sequence[ColumnProfile]
    ) -> None:
        notes = self._source.notes
        if self._source.verbatim:
            return
        if count:
            said = f"{quoted(count.text)} was read as the number of machines."
            notes.append(Doubt(said) if "capacity" in count.text.lower() else said)
        if self._machine:
            notes.append(f"{quoted(self._machine.text)} names the machines of each {quoted(self._station.text)}.")
        if "changeover" in settings:
            notes.append(Doubt(f"{quoted(settings['changeover'].text)} was read as the time for a change of family."))
        if numbers := [column.text for column in rest if column.numeric]:
            notes.append(Doubt(f"These numbers were not used: {listed(numbers, 12)}."))


def with_centre(station: Machine, centre: WorkCentre, taken: set[str]) -> Machine:
    """`station` with the machines and settings of `centre`. New machines get names that are not yet `taken`."""
    settings = {name: value for name, value in centre.settings.items() if name != "overtaking"}
    factor = settings.pop("time_factor", Decimal(1))
    names = list(dict.fromkeys([*centre.machines, *(machine.name for machine in station.parallel)]))
    wanted = centre.count or 1
    if not names and wanted == 1 and factor != 1:
        names = [station.name]
    number = 0
    while wanted > 1 and len(names) < wanted:
        if (name := f"{station.name} {(number := number + 1)}") not in taken:
            names.append(name)
    taken.update(names)
    machines = tuple(
        ParallelMachine(name, **{"time_factor": factor, **centre.machines.get(name, {})}) for name in names
    )
    return replace(station, parallel=machines, **settings)


def _is_count(column: ColumnProfile) -> bool:
    key = headings.key(column.text)
    if key not in routing_words.MACHINE_COUNTS or (column.sample and not column.numeric):
        return False
    return "capacity" not in key or (bool(column.wholes) and max(column.wholes) <= _MOST_BY_CAPACITY)


def _setting(column: ColumnProfile) -> str | None:
    return _FIELD_OF.get(headings.key(column.heading.name))
