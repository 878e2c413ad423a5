"""Edits of the line's changeovers, downtimes, costs and due-date settings."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from fsiw_engine.model.plan import Plan
from fsiw_engine.model.stations import ChangeoverMatrix
from fsiw_engine.planning.edits.table import with_machines


class CostPreset(NamedTuple):
    explanation: str
    idle: int
    waiting: int
    changeover: int = 0
    last_machine_only: bool = False  # whose idle time is the finish time less a constant


COST_PRESETS = {
    "Balanced": CostPreset("An idle machine costs as much as a waiting job (1:1).", 1, 1),
    "Keep the machines busy": CostPreset("An idle machine costs three times as much as a waiting job (3:1).", 3, 1),
    "Least work in progress": CostPreset("A waiting job costs four times as much as an idle machine (1:4).", 1, 4),
    "Fewest changeovers": CostPreset("As balanced, but changeover time costs 20 extra.", 1, 1, 20),
    "Finish earliest": CostPreset("Only the time at which the last job is done counts.", 1, 0, last_machine_only=True),
}


def with_settings(plan: Plan, **changes: Any) -> Plan:
    """Change fields such as `margin` or `waiting_cost`, and have the jobs that are not frozen timed afresh."""
    changed = replace(plan, **changes)
    return plan if changed == plan else replace(changed, kept=())


def with_machine(plan: Plan, column: int, **changes: Any) -> Plan:
    return with_machines(plan, (replace(old, **changes) if k == column else old for k, old in enumerate(plan.machines)))


def with_cost_preset(plan: Plan, name: str) -> Plan:
    preset, last = COST_PRESETS[name], plan.machines[-1]
    machines = tuple(
        replace(machine, idle_cost=Decimal(0 if preset.last_machine_only and machine is not last else preset.idle))
        for machine in plan.machines
    )
    return with_settings(plan, machines=machines, waiting_cost=preset.waiting, changeover_cost=preset.changeover)


def with_idle_cost(plan: Plan, cost: Decimal) -> Plan:
    return with_machines(plan, (replace(machine, idle_cost=cost) for machine in plan.machines))


def cost_preset_of(plan: Plan) -> str | None:
    """The preset that the plan's costs are, if any."""
    return next((name for name in COST_PRESETS if with_cost_preset(plan, name) == plan), None)


def remove_downtimes(plan: Plan, downtimes: Collection[tuple[int, int]]) -> Plan:
    """Each is given as its machine's column and its place in that machine's list."""
    machines = (
        replace(machine, down=tuple(down for place, down in enumerate(machine.down) if (k, place) not in downtimes))
        for k, machine in enumerate(plan.machines)
    )
    return with_machines(plan, machines)


def families_on(plan: Plan, column: int) -> tuple[str, ...]:
    """Those that a machine works on or is set up for: its matrix needs them all."""
    named = [*(job.family for job in plan.jobs if job.times[column]), plan.machines[column].set_up_for]
    return tuple(dict.fromkeys(filter(None, named)))


def missing_families(plan: Plan) -> dict[int, tuple[str, ...]]:
    """What each incomplete matrix lacks, by its machine's column."""
    return {
        k: missing
        for k, machine in enumerate(plan.machines)
        if isinstance(matrix := machine.changeover, ChangeoverMatrix)
        and (missing := tuple(family for family in families_on(plan, k) if family not in matrix.families))
    }


def add_missing_families(plan: Plan) -> Plan:
    for column, families in missing_families(plan).items():
        plan = with_matrix(plan, column, families)
    return plan


def with_matrix(
    plan: Plan, column: int, families: Iterable[str] = (), times: Mapping[tuple[str, str], Decimal] | None = None
) -> Plan:
    """Give a machine a matrix, or extend the one it has, so that it includes `families` and these (from, to) `times`.

    A pair for which no time is known gets the machine's longest changeover so far, which promises nothing too early.
    """
    present, known = plan.machines[column].changeover, changeover_times(plan, column) | dict(times or {})
    listed = present.families if isinstance(present, ChangeoverMatrix) else families_on(plan, column)
    names = tuple(dict.fromkeys([*listed, *families, *(family for pair in known for family in pair)]))
    return with_machine(plan, column, changeover=_matrix(names, known, longest_changeover(plan, column)))


def remove_families(plan: Plan, column: int, families: Collection[str]) -> Plan:
    """Take rows and their columns out of a machine's matrix."""
    known = changeover_times(plan, column)
    names = tuple(dict.fromkeys(a for a, _ in known if a not in families))
    return with_machine(plan, column, changeover=_matrix(names, known, Decimal(0)))


def longest_changeover(plan: Plan, column: int) -> Decimal:
    changeover = plan.machines[column].changeover
    if isinstance(changeover, ChangeoverMatrix):
        return max((time for (a, b), time in changeover_times(plan, column).items() if a != b), default=Decimal(0))
    return changeover


def changeover_times(plan: Plan, column: int) -> dict[tuple[str, str], Decimal]:
    """A machine's matrix by (from, to); empty if it has none."""
    matrix = plan.machines[column].changeover
    if not isinstance(matrix, ChangeoverMatrix):
        return {}
    rows = zip(matrix.families, matrix.times, strict=True)
    return {(a, b): time for a, row in rows for b, time in zip(matrix.families, row, strict=True)}


def _matrix(names: tuple[str, ...], known: Mapping[tuple[str, str], Decimal], otherwise: Decimal) -> ChangeoverMatrix:
    rows = (tuple(Decimal(0) if a == b else known.get((a, b), otherwise) for b in names) for a in names)
    return ChangeoverMatrix(names, tuple(rows))
