"""A file of confirmations: Order, Station, Start and End, and perhaps Machine, Good and Scrap."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Literal, TypeVar, get_args

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading import ReadOptions, Source, open_source
from fsiw_engine.files.reading.cells.dates import parse_date
from fsiw_engine.files.reading.cells.grid import Cell, CellGrid, Faults, HeadedTable, Unreadable, text_of
from fsiw_engine.files.reading.cells.numbers import BLANKS, number_or_none, parse_moment, parse_number, quoted
from fsiw_engine.files.reading.meaning.conventions import date_style, decimal_mark
from fsiw_engine.files.reading.sources.source import Part
from fsiw_engine.files.reading.words.headings import understand, words_of
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.values import Moment
from fsiw_engine.planning.day.times import as_time, is_before

Value = TypeVar("Value")
ProgressRole = Literal["order", "station", "machine", "start", "end", "good", "scrap", "ignore"]
MOST_ROWS = 100_000
_ROWS_ABOVE_THE_HEADER = 20
_EXCEL_EPOCH, _SECONDS_A_DAY = datetime(1899, 12, 30), 86_400
_NO_DATE = re.compile(r"[0./: -]{8,}|.*\b(9999|1900|1899|1753)\b[./: -].*|.*[./](9999|1900|1899|1753)")
_WORDS: dict[ProgressRole, str] = {
    "scrap": "scrap scrapped rejects rejected ausschuss ausschussmenge merma desecho rechazo refugo sucata rebut "
    "rebuts scarto scarti braki brak afkeur uitval fire hurda 报废 报废数量 废品",
    "good": "good yield ok gut gutmenge gutteile gutstuck buenas buenos boas bonnes bons buoni buone dobre goed "
    "saglam 合格 合格数量 良品",
    "start": "start started begin beginn anfang iststart istbeginn startzeit startdatum starttime startdate inicio "
    "debut inizio poczatek rozpoczecie baslangic 开始 开始时间",
    "end": "end ended finish finished stop ende istende endzeit enddatum endtime enddate fin fim termino fine koniec "
    "zakonczenie einde eind bitis 结束 结束时间",
    "machine": "machine maschine maquina macchina maszyna makine 机器 设备",
}
_PLANNED = frozenset(("planned", "plan", "scheduled", "soll", "geplant", "previsto", "prevu", "earliest", "latest"))


@dataclass
class ProgressReading:
    """How far a file was understood, for a preview. It has either confirmations or a problem."""

    table: HeadedTable | None = None
    roles: tuple[ProgressRole, ...] = ()
    confirmations: list[Confirmation] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problem: InputError | None = None


def read_progress(path: str | os.PathLike[str], plan: Plan) -> list[Confirmation]:
    """The confirmations in a CSV or XLSX file, for `start_day`.

    Args:
        path: It has the columns Order, Station, Start and End, and may have Machine, Good and Scrap.
        plan: Gives the names of the stations and machines, and the unit of bare numbers.
    """
    return progress_in(Path(path), plan).confirmations


def progress_in(path: Path, plan: Plan, options: ReadOptions | None = None) -> ProgressReading:
    """`read_progress` with the notes on what was assumed."""
    reading = examine_progress(open_source(path), plan, options)
    if reading.problem:
        raise InputError(f"{path.name}: {reading.problem}")
    return reading


def examine_progress(
    source: Source, plan: Plan, options: ReadOptions | None = None, roles: Mapping[int, ProgressRole] | None = None
) -> ProgressReading:
    """Read without raising. `roles` corrects what some columns were taken for."""
    reading, part, options = ProgressReading(), Part(source.name), options or ReadOptions()
    try:
        grid = source.load(replace(options, header=False), part)
        reading.notes += part.notes
        if not isinstance(grid, CellGrid) or not grid.rows:
            raise InputError("The file has no table of confirmations.")
        table = reading.table = _table(grid)
        reading.roles = tuple((roles or {}).get(k, role) for k, role in enumerate(_roles(table.headings)))
        reading.confirmations = _Rows(table, reading.roles, plan, options, reading.notes).confirmations()
    except InputError as error:
        reading.problem = error
    return reading


def _role(heading: str) -> ProgressRole:
    words = set(words_of(heading))
    for role, known in _WORDS.items():
        if words & set(known.split()):
            return "ignore" if words & _PLANNED else role
    general = understand(heading).role
    return "order" if general == "job" else "station" if general in ("machine", "station") else "ignore"


def _roles(headings: Sequence[str]) -> list[ProgressRole]:
    roles = [_role(heading) for heading in headings]
    steps = [k for k, heading in enumerate(headings) if understand(heading).role == "step" and roles[k] == "ignore"]
    if steps and "station" not in roles and "machine" not in roles:
        roles[steps[0]] = "station"
    return roles


def _table(grid: CellGrid) -> HeadedTable:
    tops = [[text_of(cell) for cell in row] for row in grid.rows[:_ROWS_ABOVE_THE_HEADER]]
    top = max(range(len(tops)), key=lambda row: len(set(_roles(tops[row])) - {"ignore"}))
    body, width = grid.only_rows(range(top + 1, len(grid.rows))), len(tops[top])
    if len(body.rows) > MOST_ROWS:
        raise InputError(f"There are {len(body.rows):,} confirmations; the limit is {MOST_ROWS:,}.")
    for index, row in enumerate(body.rows):
        if body.separator and any(cell != "" for cell in row[width:]):
            raise InputError(f"In {body.row_name(index)} there are {len(row)} cells, but the header has {width}.")
    return HeadedTable(tops[top], replace(body, rows=[[*row, *[""] * width][:width] for row in body.rows]))


class _Rows:
    def __init__(
        self, table: HeadedTable, roles: Sequence[ProgressRole], plan: Plan, options: ReadOptions, notes: list[str]
    ) -> None:
        self._table, self._plan, self._notes, self._faults = table, plan, notes, Faults(table)
        self._columns = {role: [k for k, own in enumerate(roles) if own == role] for role in get_args(ProgressRole)}
        self._columns["station"] = self._columns["station"] or self._columns["machine"]
        for role in get_args(ProgressRole)[:-1]:
            if not self._columns[role] and role in ("order", "station", "start", "end"):
                raise InputError(f"There is no column “{role.title()}”. Order, Station, Start and End are needed.")
            if len(self._columns[role]) > (2 if role in ("start", "end") else 1):  # a date, and a time of day
                names = " and ".join(quoted(table.label(k)) for k in self._columns[role])
                raise InputError(f"The columns {names} could each be the {role}. Rename or remove all but one.")
        if ignored := [quoted(table.label(k)) for k in self._columns["ignore"] if table.headings[k]]:
            notes.append(f"Columns that were not read: {', '.join(ignored)}.")
        times, pieces = self._cells("start", "end"), self._cells("good", "scrap")
        numbers = pieces if plan.calendar else pieces + times
        self._decimal = options.decimal or decimal_mark(numbers, table.body.separator, notes)
        self._dates = date_style(set(times), options, Decimal(0), notes) if plan.calendar else "number"
        self._jobs, self._stations = _loosely(plan.job_names), _loosely(plan.machine_names)
        self._machines = _loosely(list(plan.resource_index))

    def confirmations(self) -> list[Confirmation]:
        """Several rows for one step are its parts, as where it ran in two shifts. Identical rows count once."""
        rows = [self._row(row) for row in range(len(self._table.body.rows))]
        self._faults.raise_any()
        parts: dict[tuple[str, str], list[Confirmation]] = {}
        for step in dict.fromkeys(filter(None, rows)):
            parts.setdefault((step.job, step.station), []).append(step)
        if split := sum(len(own) > 1 for own in parts.values()):
            self._notes.append(f"Steps with several rows ({split}) count from their first start to their last end.")
        return [self._joined(own) for own in parts.values()]

    def _cells(self, *roles: ProgressRole) -> list[Cell]:
        return [cell for role in roles for k in self._columns[role] for cell in self._table.columns[k]]

    def _row(self, row: int) -> Confirmation | None:
        def read(role: ProgressRole, parse: Callable[[str], Value], *, needed: bool = False) -> Value | None:
            cells = [self._table.body.rows[row][k] for k in self._columns[role]]
            try:
                for cell in cells:
                    if isinstance(cell, Unreadable):
                        raise InputError(cell.cause)
                if text := " ".join(_as_text(cell) for cell in cells if cell not in BLANKS):
                    return parse(text)
                if needed:
                    raise InputError(f"the {role} is missing.")
            except InputError as error:
                self._faults.add(row, self._columns[role][0], str(error))
            return None

        job, place = read("order", self._job, needed=True), read("station", self._place, needed=True)
        end, good, scrap = read("end", self._moment), read("good", self._pieces), read("scrap", self._pieces)
        start = read("start", self._moment)
        if start is None and (end is not None or good or scrap):
            self._faults.add(row, self._columns["start"][0], "the start is missing.")
        if job is None or place is None or start is None:  # without any times, it has not started
            return None
        station, machine = place
        machine = read("machine", lambda text: self._machine(text, station)) or machine
        if end is not None and is_before(as_time(self._plan, end), as_time(self._plan, start)):
            self._faults.add(row, self._columns["end"][0], f"order {quoted(job)} ends before it starts.")
        unreported = not good and not scrap  # an export writes 0 where nobody has counted
        return Confirmation(job, station, start, end, machine, None if unreported else good, scrap or None)

    def _joined(self, parts: list[Confirmation]) -> Confirmation:
        by_start = {part.start: part for part in sorted(parts, key=lambda part: part.end is not None)}
        parts = sorted(by_start.values(), key=lambda part: as_time(self._plan, part.start))
        good, scrap = [part.good for part in parts], [part.scrap for part in parts]
        return replace(parts[-1], start=parts[0].start, good=_total(good), scrap=_total(scrap))

    def _job(self, text: str) -> str:
        """A name that the plan lacks may be in today's orders or in the history, so it is not refused here."""
        return text if text in self._plan.job_index else self._jobs.get(_loose(text)) or text

    def _place(self, text: str) -> tuple[str, str]:
        plan = self._plan
        if station := text if text in plan.station_index else self._stations.get(_loose(text)):
            return station, ""
        if machine := text if text in plan.resource_index else self._machines.get(_loose(text)):
            return plan.machine_names[plan.resources[plan.resource_index[machine]].station], machine
        raise InputError(f"the line has no station {quoted(text)}.")

    def _machine(self, text: str, station: str) -> str:
        plan = self._plan
        machine = text if text in plan.resource_index else self._machines.get(_loose(text)) or ""
        if plan.resource_index.get(machine, -1) in plan.resources_at[plan.station_index[station]]:
            return machine if plan.machines[plan.station_index[station]].parallel else ""
        if _loose(text) == _loose(station):
            return ""
        raise InputError(f"station {quoted(station)} has no machine {quoted(text)}.")

    def _pieces(self, text: str) -> Decimal:
        if (pieces := parse_number(text, self._decimal)) < 0:
            raise InputError(f"{quoted(text)} is negative.")
        return pieces

    def _moment(self, text: str) -> Moment | None:
        plan, number = self._plan, number_or_none(text, self._decimal)
        if plan.calendar is None or (number is not None and self._dates != "excel"):
            if isinstance(moment := parse_moment(text, plan.unit, self._decimal), date):
                raise InputError(f"{quoted(text)} is a date, but the plan has no calendar.")
            return moment
        if number is not None:
            return _EXCEL_EPOCH + timedelta(seconds=round(number * _SECONDS_A_DAY))
        if _NO_DATE.fullmatch(text):
            return None
        if day := parse_date(text, day_first=self._dates != "month-first", near=plan.calendar.start.date()):
            return day
        raise InputError(f"{quoted(text)} is not a date with a time. Write it like 2026-03-31 14:00.")


def _total(counts: list[Decimal | None]) -> Decimal | None:
    return None if set(counts) == {None} else sum(filter(None, counts), Decimal())


def _as_text(cell: Cell) -> str:
    """A workbook's 1.234 is never a thousand."""
    text = text_of(cell).strip()
    return f"{text}000" if isinstance(cell, Decimal) and re.search(r"\.\d{3}$", text) else text


def _loose(name: str) -> str:
    return " ".join(name.split()).casefold().lstrip("0")


def _loosely(names: Sequence[str]) -> dict[str, str | None]:
    """By their names without case and leading zeros; None where two would be alike."""
    found: dict[str, str | None] = {}
    for name in names:
        found[_loose(name)] = None if _loose(name) in found else name
    return found
