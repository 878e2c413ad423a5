"""A long table's rows as routes: for each job or item, its steps at the stations and the machines that can do them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from itertools import pairwise
from typing import NamedTuple, TypeVar

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import Doubt, listed, text_of
from fsiw_engine.files.reading.cells.numbers import BLANKS, quoted
from fsiw_engine.files.reading.meaning.stations import Stations, group_machines, one_spelling, siblings
from fsiw_engine.files.reading.meaning.values import Values
from fsiw_engine.files.reading.meaning.work import ZERO, Work, is_plain, read_work
from fsiw_engine.files.reading.options import RUN_ROLES, WAIT_ROLES, Role
from fsiw_engine.model.amounts import MOST_ITEMS, MOST_JOBS, MOST_RESOURCES, check_size
from fsiw_engine.model.items import HIGHEST_NUMBER
from fsiw_engine.model.wording import say_count

Choice = tuple[str, Work]  # a machine, or none for any of the station's, and its work
Key = TypeVar("Key")
_GROUP_ROW = re.compile(r"(?P<name>.+) \(\d+\)")


class Details(NamedTuple):
    """What a step may have beside its work, under the names that the plan's steps give it."""

    number: int | None = None
    family: str = ""
    min_wait: Decimal | None = None
    max_wait: Decimal | None = None

    @property
    def need_a_route(self) -> bool:
        return bool(self.family) or self.min_wait is not None or self.max_wait is not None


class Step(NamedTuple):
    """It has no choices where its time was left empty."""

    station: str
    choices: tuple[Choice, ...]
    details: Details = Details()


Route = tuple[Step, ...]


@dataclass
class Routes:
    """The routes of a table's owners, which are its jobs or its items.

    Args:
        rows: Each owner's rows: those that are about it alone, then its steps in order.
        machines: Those of the stations that have named ones.
        plain: The times are as a station keeps them, so no quantity is to be applied here.
        columns: The stations, where a table has a column for each.
    """

    of: dict[str, Route] = field(default_factory=dict)
    rows: dict[str, list[int]] = field(default_factory=dict)
    machines: dict[str, list[str]] = field(default_factory=dict)
    plain: bool = False
    columns: Sequence[str] = ()


def read_routes(values: Values, owner_role: Role, known: Mapping[str, str], notes: list[str]) -> Routes:
    """`known` has the station of each machine or station that another table names."""
    roles = values.roles
    run = next(k for k, role in enumerate(roles) if role in RUN_ROLES)
    setup = roles.index("setup") if "setup" in roles else None
    plain = owner_role == "job" and not values.joined and is_plain(values, run, setup)
    as_work = cache(lambda time: None if time is None else Work(time))
    works = list(map(as_work, values.times(run))) if plain else read_work(values, run, setup)
    machines, labels = (
        one_spelling([name if name not in BLANKS else "" for name in values.names(roles.index(role))], known)
        if role in roles
        else None
        for role in ("machine", "station")
    )
    machines = machines or [""] * len(works)
    steps, heads = _rows_by_owner(values, owner_role, [*map(max, machines, labels or machines)], works, notes)
    _check_counts(owner_role, len(steps), len({machines[row] for rows in steps.values() for row in rows}))
    numbers = _step_numbers(values, steps, machines, notes)
    choose = _are_choices(values, notes) if numbers else values.options.alternatives is not False
    stations = _stations(values, steps, machines, labels, numbers if choose else None, known, works, notes)
    routes = Routes(machines=stations.machines, plain=plain)
    details = read_details(values, numbers)
    by_step = "family" in roles and any(
        len({details[row].family for row in rows} - {""}) > 1 for rows in steps.values()
    )
    for owner, rows in steps.items():
        turns = _turns(values, rows, stations, numbers, works, choose=choose)
        firsts = [next(iter(turn.values())) for turn in turns]
        own = [details[row] for row in firsts]
        if not values.verbatim:
            own = _own_details(own, families_by_step=by_step)
        choices = (tuple((name, work) for name, row in turn.items() if (work := works[row])) for turn in turns)
        routes.of[owner] = tuple(map(Step, (stations.of_row[row] for row in firsts), choices, own))
        routes.rows[owner] = heads.get(owner, []) + rows
    staying = [name for name, route in routes.of.items() if any(a.station == b.station for a, b in pairwise(route))]
    if staying and not values.verbatim:
        said = f"Two steps in a row are at one station, for {listed(staying)}."
        notes.append(Doubt(f"{said} If they are versions of one step, keep only one in the file."))
    return routes


def read_details(values: Values, steps: Sequence[Decimal | None]) -> list[Details]:
    """For each row. `steps` has the column of step numbers, which in FSIW's own sheets only gives the order."""
    roles = values.roles
    nothing = [None] * len(values.table.body.rows)
    if values.verbatim or "number" in roles:
        steps = values.quantities(roles.index("number")) if "number" in roles else ()
    numbers = [None if n is None or n % 1 or n > HIGHEST_NUMBER else int(n) for n in steps] or nothing
    names = values.names(roles.index("family")) if "family" in roles else [""] * len(nothing)
    families = ["" if name in BLANKS or name == "NULL" else name for name in names]
    waits = [values.times(roles.index(role)) if role in roles else nothing for role in WAIT_ROLES]
    if not values.verbatim:  # an ERP writes 0 where there is none
        waits = [[wait or None for wait in column] for column in waits]
    return list(map(cache(Details), numbers, families, *waits))


def _own_details(details: list[Details], *, families_by_step: bool) -> list[Details]:
    """A family that all steps share is their owner's, and numbers that repeat or merely count are none."""
    families = {step.family for step in details}
    if any(families) and (len(families) == 1 or not families_by_step):
        details = [step._replace(family="") for step in details]
    numbers = [step.number for step in details]
    if 0 < len(set(numbers) - {None}) < len(numbers) or numbers == list(range(1, len(numbers) + 1)):
        details = [step._replace(number=None) for step in details]
    return details


def _check_counts(owner_role: Role, owners: int, machines: int) -> None:
    if owner_role == "job" and owners > MOST_JOBS:
        check_size(owners, 1)
    if owners > MOST_ITEMS:
        raise InputError(f"There are {owners:,} items; the limit is {MOST_ITEMS:,}.")
    if machines > MOST_RESOURCES:
        check_size(1, machines)


def _rows_by_owner(
    values: Values, owner_role: Role, places: Sequence[str], works: Sequence[Work | None], notes: list[str]
) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
    """Each owner's steps, and the rows that a report gives it above them."""
    column, machine_column = values.roles.index(owner_role), values.roles.index("machine")
    steps: dict[str, list[int]] = defaultdict(list)
    heads: dict[str, list[int]] = defaultdict(list)
    owner, unnamed, groups = "", 0, 0
    for row, name in enumerate(values.names(column)):
        if not places[row] or not name or column:
            first = text_of(values.table.body.rows[row][0])
            if (not places[row] or machine_column == 0) and (not name or not column) and _GROUP_ROW.fullmatch(first):
                owner, groups = first.rpartition(" ")[0] if not column else "", groups + 1
                continue
        owner, unnamed = name or owner, unnamed + (not name)
        if owner and places[row]:
            steps[owner].append(row)
        elif name and (works[row] is None or _is_sum_of_next(row, places, works)):
            heads[owner].append(row)
            steps.setdefault(owner, [])
        else:
            values.faults.add(row, machine_column if owner else column, "the name is missing.")
    if groups:
        notes.append(f"Not read, as they only count and add up a group: {say_count(groups, 'row')}.")
    if unnamed:
        whose = "a job's name went to the job" if owner_role == "job" else "an item went to the item"
        notes.append(f"{say_count(unnamed, 'row')} without {whose} above.")
    return steps, heads


def _is_sum_of_next(row: int, places: Sequence[str], works: Sequence[Work | None]) -> bool:
    end = next((below for below in range(row + 1, len(places)) if not places[below]), len(places))
    total, *parts = (work.run if work else ZERO for work in works[row:end])
    return bool(parts) and abs(total - sum(parts)) < Decimal("0.02")


def _step_numbers(
    values: Values, steps: Mapping[str, list[int]], machines: Sequence[str], notes: list[str]
) -> Sequence[Decimal | None]:
    """Also puts each owner's rows into their order. Steps with one number stand in the same order for all."""
    if "step" not in values.roles:
        return ()
    numbers = values.quantities(values.roles.index("step"))
    place = {name: k for k, name in enumerate(dict.fromkeys(machines))}
    unnumbered = []
    for owner, rows in steps.items():
        if all(numbers[row] is not None for row in rows):
            rows.sort(key=lambda row: (numbers[row] or 0, 0 if values.verbatim else place[machines[row]]))
        elif len(rows) > 1:
            unnumbered.append(owner)
    if unnumbered:
        notes.append(
            Doubt(f"A step has no number, so the steps follow each other as the rows do: {listed(unnumbered)}.")
        )
    return numbers


def _are_choices(values: Values, notes: list[str]) -> bool:
    """Are rows with one step number machines to choose from? Not if a later step waits for each of them."""
    if values.options.alternatives is not None or "after" not in values.roles:
        return values.options.alternatives is not False
    after, step = values.roles.index("after"), values.roles.index("step")
    numbers = {text_of(cell).lstrip("0") for cell in values.table.columns[step]} | {"", "none", "start", "-", "-1"}
    if all(text_of(cell).strip("[]'\" ").lstrip("0").lower() in numbers for cell in set(values.table.columns[after])):
        return True
    notes.append(f"{quoted(values.table.label(after))} shows that all steps are needed, also those with one number.")
    return False


def _stations(
    values: Values,
    steps: Mapping[str, list[int]],
    machines: Sequence[str],
    labels: Sequence[str] | None,
    numbers: Sequence[Decimal | None] | None,
    known: Mapping[str, str],
    works: Sequence[Work | None],
    notes: list[str],
) -> Stations:
    """`numbers` is empty without step numbers, and None where they are not to be taken for choices."""
    if values.verbatim and labels:
        named = dict.fromkeys(pair for pair in zip(labels, machines, strict=True) if pair[1])
        return Stations(labels, machines, _by_first(named))
    marks: Sequence[object] = numbers or (labels if numbers is not None and labels else ())
    choices: list[Sequence[str]] = []
    for rows in steps.values() if marks else ():
        tied = _by_first((marks[row], machines[row]) for row in rows if marks[row] is not None)
        choices += [names for names in tied.values() if len(set(names)) > 1]
    used = {machines[row] for rows in steps.values() for row in rows}
    machines = [name if name in used else "" for name in machines]
    if choices and numbers:
        notes.append(
            Doubt(f"Rows with one step number were taken for machines to choose from, such as {listed(choices[0])}.")
        )
    elif not labels and "step" not in values.roles and not any(known.get(name, name) != name for name in used):
        timed = ([(machines[row], work.run) for row in rows if (work := works[row])] for rows in steps.values())
        choices += siblings(timed, [*filter(None, dict.fromkeys(machines))], values.options.alternatives, notes)
    own = {name: station for name, station in known.items() if name != station}
    return group_machines(machines, labels, choices, own)


def _by_first(pairs: Iterable[tuple[Key, str]]) -> dict[Key, list[str]]:
    grouped = defaultdict(list)
    for first, second in pairs:
        grouped[first].append(second)
    return grouped


def _turns(
    values: Values,
    rows: Sequence[int],
    stations: Stations,
    numbers: Sequence[Decimal | None],
    works: Sequence[Work | None],
    *,
    choose: bool,
) -> list[dict[str, int]]:
    """An owner's steps, each with the row of every machine that can do it."""
    turns: list[dict[str, int]] = []
    above = None
    for row in rows:
        machine, number = stations.machine_of_row[row], numbers[row] if numbers else None
        same = choose and above == (stations.of_row[row], number)
        repeated = same and machine in turns[-1]
        if repeated and number is not None and works[row] and works[turns[-1][machine]]:
            cause = "this step is given a second time. If there are several versions of a routing, keep one."
            values.faults.add(row, values.roles.index("step"), cause)
        if repeated or not same:
            turns.append({})
        turns[-1][machine] = row
        above = stations.of_row[row], number
    return turns
