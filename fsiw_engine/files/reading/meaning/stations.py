"""Which of a long table's machines stand side by side, and what their station is called."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from fsiw_engine.files.reading.cells.dates import fold
from fsiw_engine.files.reading.cells.grid import Doubt, listed
from fsiw_engine.files.reading.words import headings

_NUMBERED = re.compile(r"(?P<stem>.*[^-_ ./#])(?:[-_ ./#]+(?:\d{1,3}|[A-Z])|(?<!\d)\d{1,3})")
_ALIKE = 2  # the times of machines that do the same work are seldom further apart than this factor


@dataclass
class Stations:
    """Each row's station and machine. The machine is empty where any of the station's will do."""

    of_row: Sequence[str]
    machine_of_row: Sequence[str]
    machines: dict[str, list[str]]  # of the stations that have named ones


def stem_of(machine: str) -> str:
    """“EAF” of “EAF-2”, and empty for a name without a number or a letter at its end."""
    match = _NUMBERED.fullmatch(machine[:100])
    return match["stem"] if match else ""


def one_spelling(names: Sequence[str], known: Iterable[str] = ()) -> list[str]:
    """“saw” and “Saw” are one machine. The `known` spellings come first."""
    spelling = {name: name for name in known}
    first = {plain_name(name): name for name in reversed(spelling)}
    for name in dict.fromkeys(names):
        if name not in spelling:
            spelling[name] = first.setdefault(plain_name(name), name.replace("\N{NO-BREAK SPACE}", " "))
    return [spelling[name] for name in names]


def plain_name(name: str) -> str:
    """Without case, accents, double spaces and a full stop."""
    return " ".join(fold(name).rstrip(".").split())


def group_machines(
    machines: Sequence[str], labels: Sequence[str] | None, choices: Iterable[Sequence[str]], known: Mapping[str, str]
) -> Stations:
    """Machines are of one station if a step can choose between them, or if they alone share a label.

    Args:
        machines, labels: For each row; a label is the name of its station or operation.
        choices: Sets of machines between which some step can choose.
        known: The station of each machine that a table of work centres names.
    """
    names = [name for name in dict.fromkeys(machines) if name]
    called: dict[str, dict[str, None]] = defaultdict(dict)
    for machine, label in dict.fromkeys(zip(machines, labels or (), strict=False)):
        if machine and label:
            called[machine][label] = None
    called |= {name: {known[name]: None} for name in names if name in known}
    by_label = defaultdict(list)
    for name in names if all(len(labels) == 1 for labels in called.values()) else ():
        by_label[next(iter(called.get(name, ())), (name,))].append(name)
    groups = _merged(names, [*choices, *by_label.values()])
    station_of: dict[str, str] = {}
    members: dict[str, list[str]] = {}
    for group in groups:
        shared = {label for name in group for label in called.get(name, ())}
        label = shared.pop() if len(shared) == 1 and (by_label or len(group) > 1) else ""
        taken = {*station_of.values(), *names}.difference(group)
        station = next(
            name
            for name in (label, _common_stem(group), " / ".join(group))
            if (name and name not in taken) or name == " / ".join(group)
        )
        station_of |= dict.fromkeys(group, station)
        if group != [station]:
            members[station] = group
    of_row = [station_of.get(name, "") for name in machines]
    if labels and "" in of_row:
        of_row = [station or label for station, label in zip(of_row, labels, strict=True)]
    return Stations(of_row, [name if station_of.get(name) in members else "" for name in machines], members)


def siblings(
    routes: Iterable[Sequence[tuple[str, Decimal]]], names: Sequence[str], wanted: bool | None, notes: list[str]
) -> list[list[str]]:
    """The machines that only their names show to stand side by side: EAF-1 to EAF-4, then CC-1 and CC-2.

    Args:
        routes: Each job's machines with their times.
        names: All machines.
        wanted: The planner's answer, if there is one.
    """
    by_stem = defaultdict(list)
    for name in names:
        by_stem[stem_of(name)].append(name)
    general = [
        stem for stem in by_stem if not stem or (headings.is_numbered_machine(f"{stem} 1") and not stem[-1].isdigit())
    ]
    groups = [group for stem, group in by_stem.items() if len(group) > 1 and stem and (wanted or stem not in general)]
    if not groups or wanted is False:
        return []
    shown = "; ".join(listed(group, 4) for group in groups[:3]) + (" and more" if len(groups) > 3 else "")
    everywhere = sum(map(len, groups)) == len(names)
    if wanted or (len(groups) > 1 and (everywhere or _take_alike(routes))):
        notes.append(Doubt(f"Only their names say so, but these were taken for machines to choose from: {shown}."))
        return groups
    notes.append(Doubt(f"These were taken for steps that follow each other, not for machines to choose from: {shown}."))
    return []


def _take_alike(routes: Iterable[Sequence[tuple[str, Decimal]]]) -> bool:
    alike = []
    for route in routes:
        times = defaultdict(list)
        for machine, time in route:
            times[stem_of(machine) or machine].append(time)
        alike += [max(group) <= _ALIKE * min(group) for group in times.values() if len(group) > 1]
    return 10 * sum(alike) >= 9 * len(alike)


def _merged(names: Sequence[str], sets: Iterable[Sequence[str]]) -> list[list[str]]:
    """The sets, joined wherever they overlap, and each other name alone; all in the order of `names`."""
    group_of = {name: frozenset([name]) for name in names}
    for together in {frozenset(members) for members in sets}:
        group = frozenset[str]().union(*(group_of[name] for name in together if name))
        group_of |= dict.fromkeys(group, group)
    groups = defaultdict(list)
    for name in names:
        groups[group_of[name]].append(name)
    return list(groups.values())


def _common_stem(group: Sequence[str]) -> str:
    stems = set(map(stem_of, group))
    stem = stems.pop() if len(stems) == 1 < len(group) else ""
    return "" if headings.is_numbered_machine(f"{stem} 1") and not stem[-1:].isdigit() else stem
