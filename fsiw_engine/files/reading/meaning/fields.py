"""What a table says about its jobs or items beside their times: names, dates, quantities, priorities and texts."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import count, pairwise
from typing import Any

from fsiw_engine.files.reading.cells.grid import Cell, Doubt, Kind, kind, listed, text_of
from fsiw_engine.files.reading.cells.numbers import BLANKS, number_or_none, quoted
from fsiw_engine.files.reading.meaning.values import Values
from fsiw_engine.files.reading.meaning.work import own_quantities
from fsiw_engine.files.reading.words import headings, routing_words
from fsiw_engine.model.amounts import COST_DECIMALS, HIGHEST_COST

Fields = dict[str, list[Any]]  # by role, each with a value for every row, or for every job
_GRADES = {"a": Decimal(10), "b": Decimal(3), "c": Decimal(1), "d": Decimal("0.5")}


def read_fields(values: Values, notes: list[str]) -> Fields:
    """For each row of the table."""
    table, roles = values.table, values.roles
    fields: Fields = {}
    for k, role in enumerate(roles):
        match role:
            case "job":
                fields[role] = values.names(k)
            case "family" | "item":
                fields[role] = ["" if name in BLANKS or name == "NULL" else name for name in values.names(k)]
            case "quantity":
                fields[role] = values.quantities(k)
            case "release" | "due":
                fields[role] = values.moments(k)
            case "note":
                fields[role] = list(map(text_of, table.columns[k]))
            case "batch" if not values.joined and "machine" not in roles:
                fields[role] = values.quantities(k)
            case "priority":
                fields[role] = _priorities(values, k, notes)
    if "family" in roles and "job" in roles[roles.index("family") :] and "machine" not in roles:
        fields["family"] = _filled_down(fields["family"], notes)
    shown = ("extra",) if values.exported else ("extra", "priority")  # the lists say High, not its weight
    if extras := [k for k, role in enumerate(roles) if role in shown]:
        read = [headings.understand(table.label(k)) for k in extras]
        labels = [h.name if h.role == "extra" else table.label(k) for k, h in zip(extras, read, strict=True)]
        labels = unique(labels, "column", [])
        rows = zip(*(map(text_of, table.columns[k]) for k in extras), strict=True)
        fields["extra"] = [tuple(zip(labels, row, strict=True)) for row in rows]
    return fields


def gather_fields(values: Values, fields: Fields, owners: Sequence[Sequence[int]], notes: list[str]) -> Fields:
    """One value of each field for each owner in a long table. `owners` has their rows, in the order of the steps."""
    gathered: Fields = {}
    for field, column in fields.items():
        if field == "extra":
            gathered[field] = [_merged_extras([column[row] for row in rows]) for rows in owners]
        elif field == "note":
            gathered[field] = [_joined(column[row] for row in rows) for rows in owners]
        elif field in ("release", "due") and (dates := _dates_of_operations(column, owners)):
            end, which = (0, "first") if field == "release" else (-1, "last")
            gathered[field] = [given[end] if given else None for given in dates]
            notes.append(f"The operations have {field} dates of their own. Each job got that of its {which} operation.")
        elif field in ("job", "item", "priority") or (field == "quantity" and own_quantities(values)):
            gathered[field] = [next((column[row] for row in rows if column[row]), column[rows[0]]) for rows in owners]
        else:
            k = list(map(str, values.roles)).index(field)
            gathered[field] = [_agreed(column, rows, k, values) for rows in owners]
    return gathered


def are_priorities(cells: Iterable[Cell]) -> bool:
    """All numbers, or all words that are known."""
    given = set(cells)
    return all(kind(cell) is Kind.NUMBER for cell in given) or all(_level(text_of(cell)) for cell in given)


def unique(names: list[str], what: str, notes: list[str]) -> list[str]:
    """The second “A” becomes “A (2)”."""
    repeated = [name for name, times in Counter(names).items() if times > 1]
    if not repeated:
        return names
    notes.append(f"More than one {what} is called {listed(repeated)}. They were told apart by (2), (3) and so on.")
    taken, unseen, told_apart = set(names), set(names), []
    numbers = {name: count(2) for name in repeated}
    for name in names:
        if name in unseen:
            unseen.remove(name)
        else:
            name = next(other for number in numbers[name] if (other := f"{name} ({number})") not in taken)
            taken.add(name)
        told_apart.append(name)
    return told_apart


def _priorities(values: Values, column: int, notes: list[str]) -> list[Decimal | None]:
    """As weights of lateness. A number is its own weight, unless the lowest is to come first."""
    texts, label = [text_of(cell) for cell in values.table.columns[column]], quoted(values.table.label(column))
    levels = {text: level for text in dict.fromkeys(texts) if (level := _level(text))}
    if levels and len(levels) == len(set(texts) - BLANKS):
        said = ", ".join(
            f"{quoted(text)} {level}" for text, level in sorted(levels.items(), key=lambda pair: -pair[1])[:6]
        )
        notes.append(f"{label} weighs each job's lateness: {said}.")
        return list(map(levels.get, texts))
    numbers = values.quantities(column)
    given = {number for number in numbers if number is not None} or {Decimal(1)}
    low, high, order = min(given), max(given), values.options.priorities
    if order == "lowest-first":
        numbers = [None if number is None else high + 1 - number for number in numbers]
    elif low == 0 and not values.exported:  # 0 stands for normal, and a weight of 0 would let a job be late for free
        numbers = [None if number is None else number + 1 for number in numbers]
    if not values.exported and not order:
        said = f"{label} weighs each job's lateness"
        notes.append(Doubt(f"{said}: {high} was taken to be more urgent than {low}.") if low < high else f"{said}.")
    for row, number in enumerate(numbers if high >= HIGHEST_COST else ()):
        if number and number > HIGHEST_COST:
            values.faults.add(row, column, f"a priority can be up to {HIGHEST_COST:,}.")
    return [number and round(number, COST_DECIMALS) for number in numbers]


def _level(text: str) -> Decimal | None:
    """Of “High”, “1 - Urgent” or “A”."""
    if number_or_none(text) is not None:
        return None
    word = re.sub(r"\d", "", headings.key(text))
    return routing_words.PRIORITY_LEVELS.get(word) or _GRADES.get(word)


def _filled_down(families: list[str], notes: list[str]) -> list[str]:
    """A pivot table, or a merged cell, names each family once, to the left of its first job."""
    named = list(filter(None, families))
    if not (named and families[0] and 1 < len(named) == len(set(named)) < len(families)):
        return families
    notes.append("Each family is named just once, so jobs without one got that of the job above.")
    above = ""
    return [above := family or above for family in families]


def _dates_of_operations(column: list[Any], jobs: Sequence[Sequence[int]]) -> list[list[date]]:
    """Each job's dates, if they move on from step to step as an ERP system's do. Else empty."""
    dates = [[column[row] for row in rows if column[row] is not None] for rows in jobs]
    steps = [pair for given in dates for pair in pairwise(given) if pair[0] != pair[1]]
    rising = all(isinstance(a, date) and isinstance(b, date) and a.toordinal() <= b.toordinal() for a, b in steps)
    return dates if steps and rising else []


def _agreed(column: list[Any], rows: Sequence[int], k: int, values: Values) -> Any:
    """The value that all of a job's rows give, as far as they give one."""
    given = [row for row in rows if column[row] not in (None, "")] or rows[:1]
    owner = "job" if "job" in values.roles else "item"
    for row in given:
        if column[row] != column[given[0]]:
            values.faults.add(row, k, f"another row of this {owner} has {quoted(text_of(column[given[0]]))} here.")
    return column[given[0]]


def _joined(texts: Iterable[str]) -> str:
    return "; ".join(filter(None, dict.fromkeys(texts)))


def _merged_extras(rows: Sequence[tuple[tuple[str, str], ...]]) -> tuple[tuple[str, str], ...]:
    return tuple((cells[0][0], _joined(text for _, text in cells)) for cells in zip(*rows, strict=True))
