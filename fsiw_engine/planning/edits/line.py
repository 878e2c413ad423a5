"""Edits of the line's changeovers, costs and settings, and of the chart's colours."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from fsiw_engine.errors import InputError
from fsiw_engine.model.colours import WRITTEN
from fsiw_engine.model.decision import Queue
from fsiw_engine.model.items import RoutingStep
from fsiw_engine.model.jobs import Job, RouteStep
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.stations import ChangeoverMatrix, Machine
from fsiw_engine.model.work import step_family
from fsiw_engine.planning.edits.places import Place, with_place
from fsiw_engine.planning.edits.routes import against_the_line, is_in_line, parts_of, why_overtaking
from fsiw_engine.planning.odds import DEFAULT_SPREAD
from fsiw_engine.timing.schedule import Schedule, evaluate


class CostPreset(NamedTuple):
    """An aim, as the costs of a unit of idle, waiting and changeover time."""

    explanation: str
    idle: int
    waiting: int
    changeover: int = 0
    last_machine_only: bool = False  # whose idle time is the finish time less a constant


BALANCED = "Balanced"
# As mere idle time a changeover is free wherever its machine would stand anyway. On a made-up sauce plant, ten times
# nearly halves the cleanings at the same dates, and more than that mainly adds waiting.
COST_PRESETS = {
    BALANCED: CostPreset("An idle machine counts as much as a waiting job, and a changeover ten times.", 1, 1, 9),
    "Keep the machines busy": CostPreset("An idle machine counts three times as much as a waiting job (3:1).", 3, 1),
    "Least work in progress": CostPreset("A waiting job counts four times as much as an idle machine (1:4).", 1, 4),
    "Fewest changeovers": CostPreset("As balanced, but changeover time counts 21 times.", 1, 1, 20),
    "Finish earliest": CostPreset("Only the time at which the last job is done counts.", 1, 0, last_machine_only=True),
}


def with_machine(plan: Plan, column: int, **changes: Any) -> Plan:
    """`with_settings` for the station in this column."""
    return with_settings(plan, Place(column), **changes)


def with_settings(plan: Plan, place: Place, **changes: Any) -> Plan:
    """`with_place`, and what follows when a station becomes a subcontractor, an oven or a tank, or ceases to be one.

    The open jobs are then queued afresh. A lorry makes its station one that is outside.
    """
    if changes.get("departures"):
        changes["outside"] = True
    elif changes.get("outside") is False:
        changes["departures"] = ()
    if changes.get("outside") or changes.get("capacity") is not None:
        plan = with_overtaking(plan, True)
    changed = still_balanced(plan, with_place(plan, place, **changes))
    if changed is plan or changes.keys().isdisjoint({"outside", "capacity", "tank"}):
        return changed
    return without_needless_choices(changed.with_sequence(changed.sequence))


def with_overtaking(plan: Plan, overtaking: bool) -> Plan:
    """Whether jobs can pass each other. Frozen jobs keep their times, and the others are queued afresh."""
    if overtaking == plan.overtaking:
        return plan
    if not overtaking and (reason := why_overtaking(plan)):
        what = "its steps" if reason == against_the_line(plan) else "that"
        raise InputError(f"{reason}, so jobs must be able to pass each other. Change {what} first.")
    plan = with_frozen_steps_fixed(plan).with_sequence(plan.sequence)
    queues = {queue.station: queue for queue in plan.queues if queue.jobs}
    if overtaking and (frozen := tuple(entry.job for entry in plan.frozen)):  # until now the sequence was their order
        queues = {station: Queue(station, frozen) for station in plan.machine_names} | queues
    return without_needless_choices(replace(plan, overtaking=overtaking, queues=tuple(queues.values())))


def ready_for(plan: Plan, routes: Iterable[Sequence[RouteStep | RoutingStep]], line: Sequence[str] = ()) -> Plan:
    """With overtaking, if one of these needs it on the plan's line, or with its stations in this order."""
    places = {name: k for k, name in enumerate(line)} or plan.station_index
    if plan.overtaking or all(is_in_line(places, steps) for steps in routes):
        return plan
    return with_overtaking(plan, True)


def ready_for_jobs(plan: Plan, jobs: Sequence[Job]) -> Plan:
    """With overtaking, if their parts or their steps need it."""
    if plan.overtaking or any(parts_of(job) for job in jobs if job.after or job.route):
        return with_overtaking(plan, True)
    routings = (plan.item_named[job.item].routing for job in jobs if not job.route and job.item in plan.item_named)
    return ready_for(plan, [*(job.route for job in jobs if job.route), *routings])


def without_needless_choices(plan: Plan) -> Plan:
    """Drops the queues and machine pins that decide nothing, so that a line which is simple again is saved as one."""
    several = {station.name for station in plan.machines if len(station.parallel) > 1}
    sisters = {machine.name for station in plan.machines if station.name in several for machine in station.parallel}
    queues = tuple(
        queue
        for queue in plan.queues
        if queue.jobs and (plan.overtaking or queue.station in several or _has_turns(plan, queue))
    )
    pins = frozenset((job, machine) for job, machine in plan.machine_pins if machine in sisters)
    return (
        plan if (queues, pins) == (plan.queues, plan.machine_pins) else replace(plan, queues=queues, machine_pins=pins)
    )


def _has_turns(plan: Plan, queue: Queue) -> bool:
    """Which say who gets a crew first."""
    return bool(plan.crews and queue.turns)


def with_frozen_steps_fixed(plan: Plan) -> Plan:
    """With a time for every open step of the frozen jobs: an edit brings none forward, and flags any that it pushes."""
    if not (plan.frozen and (schedule := schedule_if_any(plan))):
        return plan
    table, frozen = schedule.timetable, []
    for entry in plan.frozen:
        steps = [step for step in table.steps_of(plan.job_index[entry.job]) if table.planned[step]]
        given, holds = list(entry.holds), []
        for step, start in reversed(list(zip(steps, table.scale.moments(table.start[steps]), strict=True))):
            station = plan.machine_names[table.station[step]]
            if places := [place for place, (name, _) in enumerate(given) if name == station]:
                holds.append(given.pop(places[-1]))
            elif table.visit[step] or not table.moved[step]:
                holds.append((station, start))
        frozen.append(replace(entry, holds=(*given, *reversed(holds))))
    return replace(plan, frozen=tuple(frozen))


def schedule_if_any(plan: Plan) -> Schedule | None:
    """None for a plan that can't be timed: the edit that asks may be what mends it."""
    try:
        return evaluate(plan)
    except InputError:
        return None


def with_cost_preset(plan: Plan, name: str) -> Plan:
    """Aim for one of `COST_PRESETS`."""
    preset, machines = COST_PRESETS[name], priced(plan.machines, name)
    changeover = 0 if name == BALANCED and not has_changeovers(plan) else preset.changeover
    return plan.edited(machines=machines, waiting_cost=preset.waiting, changeover_cost=changeover)


def has_changeovers(plan: Plan) -> bool:
    """Whether any station is changed over."""
    return any(station.changeover for station in plan.machines)


def still_balanced(before: Plan, after: Plan) -> Plan:
    """`after`, in which a balanced plan's first changeovers count as that aim says. Bare numbers keep their costs."""
    if after.unit and has_changeovers(after) and not has_changeovers(before) and cost_preset_of(before) == BALANCED:
        return replace(after, changeover_cost=Decimal(COST_PRESETS[BALANCED].changeover))
    return after


def priced(stations: Sequence[Machine], name: str) -> tuple[Machine, ...]:
    """The stations with the idle costs of one of `COST_PRESETS`, and no machine with a cost of its own."""
    preset, last = COST_PRESETS[name], len(stations) - 1
    costs = (0 if preset.last_machine_only and k < last else preset.idle for k in range(len(stations)))
    return tuple(map(_with_one_cost, stations, map(Decimal, costs)))


def with_idle_cost(plan: Plan, cost: Decimal) -> Plan:
    """The same for every machine."""
    return plan.edited(machines=tuple(_with_one_cost(station, cost) for station in plan.machines))


def cost_preset_of(plan: Plan) -> str | None:
    """The preset that the plan's costs are, if any."""
    for name, preset in COST_PRESETS.items():
        is_unpriced = name == BALANCED and not (plan.changeover_cost or has_changeovers(plan))
        alike = plan.waiting_cost == preset.waiting and (is_unpriced or plan.changeover_cost == preset.changeover)
        if alike and priced(plan.machines, name) == plan.machines:
            return name
    return None


def with_changeover_by(plan: Plan, column: int, heading: str) -> Plan:
    """Let another column decide a station's changeovers; "" is the family.

    A matrix that has none of the new texts gives way to its longest time, and the machines are set up for nothing.
    """
    station = plan.machines[column]
    if heading == station.changeover_by:
        return plan
    sisters = tuple(replace(machine, set_up_for="") for machine in station.parallel)
    changed = with_machine(plan, column, changeover_by=heading, set_up_for="", parallel=sisters)
    matrix, needed = station.changeover, families_on(changed, column)
    if isinstance(matrix, ChangeoverMatrix) and needed and set(needed).isdisjoint(matrix.families):
        return with_machine(changed, column, changeover=longest_changeover(plan, column))
    return changed


def families_on(plan: Plan, column: int) -> tuple[str, ...]:
    """Those that a station works on or is set up for, in the column that it changes over by. Its matrix needs all."""
    worked_on = (step_family(plan, row) for row in (plan.steps.station == column).nonzero()[0].tolist())
    set_up_for = (plan.resources[i].set_up_for for i in plan.resources_at[column])
    return tuple(dict.fromkeys(filter(None, (*worked_on, *set_up_for))))


def missing_families(plan: Plan) -> dict[int, tuple[str, ...]]:
    """What each incomplete matrix lacks, by its machine's column."""
    return {
        k: missing
        for k, machine in enumerate(plan.machines)
        if isinstance(matrix := machine.changeover, ChangeoverMatrix)
        and (missing := tuple(family for family in families_on(plan, k) if family not in matrix.families))
    }


def add_missing_families(plan: Plan) -> Plan:
    """Complete every matrix, as `with_matrix` does."""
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
    """A station's one time, or the longest in its matrix."""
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


def _with_one_cost(station: Machine, cost: Decimal) -> Machine:
    if station.idle_cost == cost and all(machine.idle_cost is None for machine in station.parallel):
        return station
    return replace(station, idle_cost=cost, parallel=tuple(replace(own, idle_cost=None) for own in station.parallel))


def _matrix(names: tuple[str, ...], known: Mapping[tuple[str, str], Decimal], otherwise: Decimal) -> ChangeoverMatrix:
    rows = (tuple(Decimal(0) if a == b else known.get((a, b), otherwise) for b in names) for a in names)
    return ChangeoverMatrix(names, tuple(rows))


def with_spreads(plan: Plan, of_line: Decimal, of_stations: Mapping[str, Decimal]) -> Plan:
    """How far the real times may be off. No planned time changes.

    Args:
        of_line: A share, such as 0.2.
        of_stations: By the station's name. The others take the line's.
    """
    return replace(
        plan,
        spread=None if plan.spread is None and of_line == DEFAULT_SPREAD else of_line,
        machines=tuple(replace(station, spread=of_stations.get(station.name)) for station in plan.machines),
    )


def with_colour(plan: Plan, family: str, colour: str) -> Plan:
    """Draw a family, or a text of a changeover column, in a colour that is written as "#rrggbb"."""
    if not WRITTEN.fullmatch(colour):
        raise InputError(f"The colour of “{family}” must be written like #1667c9, not “{colour}”.")
    return replace(plan, colours={**plan.colours, family: colour.lower()})


def with_usual_colours(plan: Plan) -> Plan:
    """Forget all chosen colours."""
    return replace(plan, colours={})
