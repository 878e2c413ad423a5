"""A table that has a job's whole route in one row becomes a long one, with a row for each step."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from fsiw_engine.files.reading.cells.grid import Cell, Faults, HeadedTable, Kind, Row, check_extent, kind, text_of
from fsiw_engine.files.reading.cells.numbers import BLANKS, quoted
from fsiw_engine.files.reading.words import headings
from fsiw_engine.files.reading.words.routing_headings import is_routing_number, routing_role

_SAMPLE = 200
_STEP_NUMBER = re.compile(r"(?<![\d/])\d{1,3}(?!\d)(?:st|nd|rd|th|\.)?")
_BETWEEN_STEPS = tuple(map(re.compile, (r"-+>|=>|[>→⇒»]", r"[;|\n]", ", ", " [-–] ", "/", "-", ",", r"\+", r"\s+")))
_STATION_AND_TIME = re.compile(r"(?P<station>.*?[^\s:=(])\s*(?:[:=(]\s*|\s)(?P<time>\d[^()]*?)\)?")

Steps = list[tuple[Row, Sequence[int]]]  # of one job: each step's cells, and the columns that they come from


def unfolded(table: HeadedTable, notes: list[str]) -> HeadedTable:
    """The table itself, unless it has pairs such as “Op 1, Time 1”, or cells such as “Saw > Drill”."""
    head = HeadedTable(table.headings, table.body.only_rows(range(min(len(table.body.rows), _SAMPLE))))
    if not table.has_header:
        return table
    if groups := _repeated_columns(head):
        labels = [" ".join(_STEP_NUMBER.sub(" ", table.headings[group[0]]).split()).strip("_ ") for group in groups]
        if len(labels) == 2 and not (headings.mentions_time(labels[1]) or routing_role(labels[1])):
            labels[1] = _as_time(labels[1])
        notes.append(f"Each row has a whole route, from {quoted(table.headings[groups[0][0]])} on.")
        used = [k for group in groups for k in group]
        return _long(
            table, used, ["Machine", *labels[1:]], [list(_steps_in_columns(r, groups)) for r in table.body.rows]
        )
    return _with_cells_split(table, head, notes)


def _repeated_columns(table: HeadedTable) -> list[list[int]]:
    """The columns of each kind that repeats from step to step; first those that name the stations."""
    alike: dict[str, list[int]] = defaultdict(list)
    for k, heading in enumerate(table.headings):
        alike[headings.key(_STEP_NUMBER.sub(" ", heading))].append(k)
    groups = [group for stem, group in alike.items() if len(group) > 1 and stem]
    if len(groups) < 2:
        return []
    steps = max(map(len, groups))
    groups = [group for group in groups if len(group) == steps]

    def kinds(group: Sequence[int]) -> set[Kind]:
        return {kind(cell) for k in group for cell in table.columns[k]} - {Kind.BLANK}

    def role(group: Sequence[int]) -> str | None:
        return headings.understand(_STEP_NUMBER.sub(" ", table.headings[group[0]]).strip("_ ")).role

    def names_stations(group: Sequence[int]) -> bool:
        if kinds(group) == {Kind.TEXT}:
            return role(group) in ("machine", "step") or headings.is_numbered_machine(table.headings[group[0]])
        varies = any(len(set(table.columns[k])) > 1 for k in group)
        return role(group) == "machine" and varies and any(role(other) == "time" for other in groups)

    named = sorted(filter(names_stations, groups), key=lambda group: role(group) != "machine")
    timed = [group for group in groups if group not in named and Kind.NUMBER in kinds(group)]
    return [named[0], *timed] if named and timed else []


def _steps_in_columns(row: Row, groups: Sequence[Sequence[int]]) -> Iterator[tuple[Row, Sequence[int]]]:
    for columns in zip(*groups, strict=True):
        cells = [row[k] for k in columns]
        if cells[0] not in BLANKS or any(text_of(cell).strip("0.,-") for cell in cells):
            yield cells, columns


def _with_cells_split(table: HeadedTable, head: HeadedTable, notes: list[str]) -> HeadedTable:
    texts = {k: [text_of(cell) for cell in column] for k, column in enumerate(head.columns)}
    for k, heading in enumerate(table.headings):
        is_route = headings.understand(heading).role in ("step", "machine") or is_routing_number(heading)
        for between in _BETWEEN_STEPS if is_route else _BETWEEN_STEPS[:1]:
            routes = [_parts(text, between) for text in texts[k]]
            if max(map(len, routes)) < 2 or (not is_route and _are_numbers(routes)):
                continue
            others = [other for other in texts if other != k and _go_with(texts[other], routes)]
            paired = all(_STATION_AND_TIME.fullmatch(part) for route in routes for part in route)
            paired = paired and is_route and all(re.search("[:=(]", text) for text in texts[k] if text)
            if others or paired:
                notes.append(f"{quoted(heading)} was read as each job's route.")
                return _split(table, k, between, others)
    return table


def _parts(text: str, between: re.Pattern[str]) -> list[str]:
    return [part.strip() for part in between.split(text.strip("[] "))] if text not in BLANKS else []


def _are_numbers(lists: Sequence[Sequence[str]]) -> bool:
    return all(kind(part) is Kind.NUMBER for parts in lists for part in parts)


def _times_in(text: str, count: int) -> list[str]:
    """Split in the first way that gives `count` numbers; else empty."""
    splits = (_parts(text, between) for between in _BETWEEN_STEPS)
    return next((parts for parts in splits if len(parts) == count and _are_numbers([parts])), [])


def _go_with(texts: Sequence[str], routes: Sequence[Sequence[str]]) -> bool:
    """Do most cells of a column have a time for each step? Neither 1,5 nor 2027-03-01 is several of them."""
    several = [(text, len(route)) for text, route in zip(texts, routes, strict=True) if len(route) > 1]
    if all(kind(text) in (Kind.NUMBER, Kind.DATE) for text, _ in several):
        return False
    return 2 * sum(bool(_times_in(*pair)) for pair in several) >= len(several)


def _split(table: HeadedTable, route: int, between: re.Pattern[str], others: Sequence[int]) -> HeadedTable:
    faults, steps = Faults(table), list[Steps]()
    for index, row in enumerate(table.body.rows):
        stations = _parts(text_of(row[route]), between)
        if others:
            times = [_times_in(text_of(row[k]), len(stations)) for k in others]
        else:
            pairs = [match for part in stations if (match := _STATION_AND_TIME.fullmatch(part))]
            times = [[match["time"] for match in pairs]]
            stations = [match["station"] for match in pairs] if len(pairs) == len(stations) else stations
        for k, given in zip(others or [route], times, strict=True):
            if len(given) != len(stations):
                faults.add(index, k, f"the route has {len(stations)} steps, and each needs a time.")
        steps.append([(cells, [route, *(others or [route])]) for cells in zip(stations, *times, strict=False)])
    faults.raise_any()
    labels = (
        [table.headings[k] for k in others] if len(others) > 1 else [_as_time(table.headings[[route, *others][-1]])]
    )
    return _long(table, [route, *others], ["Machine", *labels], steps)


def _as_time(heading: str) -> str:
    """A heading that says “time”, and keeps what this one says in brackets."""
    understood = headings.understand(heading)
    return heading if understood.role == "time" else f"Time{heading.removeprefix(understood.name)}"


def _long(table: HeadedTable, used: Sequence[int], labels: list[str], steps: Sequence[Steps]) -> HeadedTable:
    """`used` are the columns that `steps` replace. A job without any keeps one row."""
    body = table.body
    kept = [k for k in range(len(table.headings)) if k not in used]
    check_extent(rows=sum(map(len, steps)), cells=sum(map(len, steps)) * (len(kept) + len(labels)))
    named = any(
        headings.understand(table.headings[k]).role == "job"
        or headings.is_naming(table.headings[k])
        or routing_role(table.headings[k]) == "item"
        for k in kept
    ) or kept[:1] == [0]
    rows: list[list[Cell]] = []
    numbers, places = [], []
    for index, (row, route) in enumerate(zip(body.rows, steps, strict=True)):
        for cells, columns in route or [([""] * len(labels), [used[0]] * len(labels))]:
            rows.append([*([] if named else [str(index + 1)]), *(row[k] for k in kept), *cells])
            numbers.append(body.row_numbers[index])
            places.append([body.column_numbers[k] for k in (*([] if named else [0]), *kept, *columns)])
    header = [*([] if named else ["Job"]), *(table.headings[k] for k in kept), *labels]
    return HeadedTable(header, replace(body, rows=rows, row_numbers=numbers, unfolded=places), table.title)
