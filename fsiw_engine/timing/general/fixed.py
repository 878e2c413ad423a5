"""Every way of holding work still, as one record on a step: its firmness, its bounds, and the machines it may use."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.shop import CHANGING, FROZEN, KEPT, NONE, OPEN, STARTED, Shop
from fsiw_engine.model.crews import PHASES
from fsiw_engine.model.decision import Entry
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.routes import StepName
from fsiw_engine.model.values import Moment
from fsiw_engine.timing.general.layout import classified, own_copy
from fsiw_engine.timing.general.started import Stint
from fsiw_engine.timing.hours import Hours
from fsiw_engine.timing.scale import Scale


def fixed_ticks(plan: Plan, fine: Scale) -> Iterator[int]:
    """The times that steps are held to, for choosing a tick that fits them."""
    for entry in plan.frozen + plan.kept:
        for moment in (entry.time, *(moment for _, moment in entry.holds), *_edges(entry)):
            yield max(fine.ticks(moment, f"The fixed time of job “{entry.job}”"), 0)
    if calm := plan.calm:
        usual = (step.start for step in calm.steps.values())
        yield from map(fine.ticks, {*usual, *calm.not_before.values(), *calm.firm.values()})


def _edges(entry: Entry) -> Iterator[Moment]:
    return (moment for stint in entry.stints for moment in (stint.start, stint.end))


def fixed_stints(plan: Plan, shop: Shop, scale: Scale, step_in: Ints) -> dict[int, list[Stint]]:
    """By step, for those that are held to the start that their stints have."""
    found = defaultdict(list)
    for entry in plan.frozen + plan.kept:
        for stint in entry.stints:
            rows = plan.steps.rows_at(plan.job_index[entry.job], plan.station_index[stint.station])[stint.visit :]
            since, until = scale.ticks(stint.start), scale.ticks(stint.end)
            if rows and stint.during in PHASES and 0 <= since < until:
                found[int(step_in[rows[0]])].append(Stint(since, until, PHASES.index(stint.during)))
    kept = {}
    for v, stints in found.items():
        facts, start = shop.facts[v], min((own.since for own in stints if own.phase != CHANGING), default=NONE)
        if facts["firmness"] != STARTED and facts["earliest"] == facts["latest"] == start:
            kept[v] = sorted(stints, key=lambda own: (own.phase != CHANGING, own.since))
    return kept


def keep_to_machines(plan: Plan, time: Ints) -> None:
    """Clear the times [mode] that the machine pins rule out."""
    steps = plan.steps
    for name, machine in sorted(plan.machine_pins):
        if name in plan.job_index and machine in plan.resource_index:
            k = plan.resources[plan.resource_index[machine]].station
            pinned = plan.resources_at[k].index(plan.resource_index[machine])
            for row in steps.rows_at(plan.job_index[name], k):
                modes = time[steps.first_mode[row] : steps.first_mode[row + 1]]
                if modes[pinned]:
                    modes[np.arange(len(modes)) != pinned] = 0


def hold_still(plan: Plan, shop: Shop, scale: Scale, step_in: Ints, now: int) -> None:
    """Write the pins, and the entries of frozen and kept jobs. `step_in` is [row of `plan.steps`], or 0."""
    facts, jobs = shop.facts, shop.jobs
    firmness, starts = np.full(len(jobs), OPEN), np.full(len(facts), NEVER)
    for position, entry in enumerate(plan.frozen + plan.kept):
        job = plan.job_index[entry.job]
        firmness[job] = FROZEN if position < len(plan.frozen) else KEPT
        enters, rows = max(scale.ticks(entry.time), 0), range(*plan.steps.first[job : job + 2])
        has_passed_in = plan.progress and enters < now and plan.has_passes and plan.steps.station[rows[:1]].any()
        if plan.done_through(entry.job) < 0 and not has_passed_in:
            starts[jobs["first"][job]] = enters
        later: Counter[str] = Counter()
        for at, (station, moment) in reversed(list(enumerate(entry.holds))):
            later[station] += 1
            k = plan.station_index[station]
            visits = [step_in[row] for row in plan.steps.rows_at(job, k)] or [shop.step_of[job, k] * shop.in_line]
            is_a_filler = len(visits) > 1 and (station, moment) in entry.holds[:at]  # for a visit that has no time
            if later[station] <= len(visits) and not is_a_filler:
                starts[visits[-later[station]]] = max(scale.ticks(moment), 0)
    is_planned = facts["firmness"] != STARTED
    facts["firmness"][is_planned] = firmness[shop.steps["job"][is_planned]]
    is_fixed = is_planned & (starts != NEVER)
    facts["latest"][is_fixed] = starts[is_fixed]
    facts["earliest"][is_fixed] = np.maximum(facts["earliest"], starts)[is_fixed]
    jobs["frozen"] = firmness == FROZEN
    stays = np.array([name in plan.pins for name in plan.sequence], np.bool_) | (firmness[shop.order] == FROZEN)
    jobs["pin"][shop.order] = np.where(stays, np.arange(len(jobs)), NONE)


def without_kept_times(shop: Shop) -> Shop:
    """For any other decision than the plan's own."""
    shop = own_copy(shop)
    facts, kept = shop.facts, shop.facts["firmness"] == KEPT
    facts["earliest"][kept] = facts["release"][kept]
    facts["latest"][kept], facts["firmness"][kept] = NEVER, OPEN
    return classified(shop._replace(reserving=shop.reserving[~kept[shop.reserving]]))


def keep_to_published(plan: Plan, shop: Shop, scale: Scale, step_in: Ints, plant: Hours, ticks_per_cost: float) -> None:
    """Write `plan.calm`, which makes the published plan part of the rank. Steps with a fixed time keep it."""
    calm, facts = plan.calm, shop.facts
    if calm is None:
        return

    def planned_step(name: StepName) -> int:
        rows = plan.steps.rows_at(plan.job_index[name[0]], plan.station_index[name[1]])
        v = int(step_in[rows[name[2]]]) if name[2] < len(rows) else 0
        return v if facts["firmness"][v] != STARTED else 0

    def raised(v: int, moment: Moment) -> int:
        return max(scale.ticks(moment), int(facts["earliest"][v]))

    for name, moment in calm.firm.items():
        if (v := planned_step(name)) and facts["latest"][v] == NEVER:
            facts["earliest"][v] = facts["latest"][v] = raised(v, moment)
    is_free = facts["latest"] == NEVER
    for name, moment in calm.not_before.items():
        if (v := planned_step(name)) and is_free[v]:
            facts["earliest"][v] = raised(v, moment)
    for name, step in calm.steps.items():
        shop.jobs["move_cost"][plan.job_index[name[0]]] = max(round(float(calm.move_cost) * ticks_per_cost), 1)
        if v := planned_step(name):
            facts["usual_machine"][v] = plan.resource_index.get(step.machine, NONE)
            facts["usual_from"][v], facts["usual_until"][v] = scale.ticks(step.since), scale.ticks(step.until) - 1
            if is_free[v]:
                facts["latest"][v] = raised(v, step.start)
    shop.machines["is_new"] = [own.name in calm.new_machines for own in plan.resources]
    for job, finish in calm.accepted.items():
        due = shop.jobs["due"][plan.job_index[job] :][:1]
        np.maximum(due, plant.worked(scale.ticks(finish, end_of_day=True)), out=due)
