"""A real line as a user would give it to OR-Tools CP-SAT. The solver is free to start any step at any time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, permutations, product
from typing import Any, NamedTuple

import numpy as np

from fsiw_engine.kernels.general.shop import NONE, RUNNING, Shop
from fsiw_engine.timing.general.crews import sizes_of
from fsiw_engine.timing.general.layout import calendars_of

_LATENESS_WEIGHT = 1_000_000


class Solved(NamedTuple):
    """In the shop's ticks."""

    lateness: int
    cost: int
    proven: bool


@dataclass(frozen=True)
class _Step:
    number: int
    station: int
    start: Any
    end: Any
    leave: Any
    on: dict[int, Any]  # by machine: whether it is the one
    busy: dict[int, Any]  # by machine: the open time that it takes there, or 0


def cp_sat_plant(shop: Shop, horizon: int, seconds: float) -> Solved | None:
    """For jobs that overtake, all have a family and none of which is frozen. The shop's times are the hint.

    Of ties it knows parts, and crews in a shop without shifts and changeovers.
    """
    from ortools.sat.python import cp_model

    plant = _PlantModel(cp_model, shop, horizon)
    plant.hint()
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8  # fewer lack its local searches
    status = solver.solve(plant.model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return Solved(solver.value(plant.lateness), solver.value(plant.cost), status == cp_model.OPTIMAL)


class _PlantModel:
    def __init__(self, cp_model: Any, shop: Shop, horizon: int) -> None:
        self.model, self._domain = cp_model.CpModel(), cp_model.Domain.from_intervals
        self._shop, self._horizon, self._calendars = shop, horizon, calendars_of(shop)
        self._open_time: dict[tuple[int, int, int], Any] = {}
        self._costs: list[Any] = []
        self._buffered: dict[int, list[Any]] = {
            k: [] for k, places in enumerate(shop.stations["buffer"]) if places != NONE
        }
        routes = [[self._step(v) for v in range(job["first"], job["last"] + 1) if v] for job in shop.jobs]
        self._steps = [step for route in routes for step in route]
        self.lateness = sum(self._route(route) for route in routes if route)
        for k in range(len(shop.stations)):
            self._station(k, [step for step in self._steps if step.station == k])
        if shop.has_ties:
            self._parts()
            self._crews()
        self.cost = sum(self._costs)
        self.model.minimize(_LATENESS_WEIGHT * self.lateness + self.cost)

    def hint(self) -> None:
        for step in self._steps:
            machine, times = int(self._shop.steps["machine"][step.number]), self._shop.held[step.number]
            for variable, value in (
                (step.start, int(times["start"])),
                (step.end, int(times["end"])),
                *((v, i == machine) for i, v in step.on.items()),
            ):
                self.model.add_hint(variable, value)

    def _time(self) -> Any:
        return self.model.new_int_var(0, self._horizon, "")

    def _periods(self, calendar: int) -> list[tuple[int, int]]:
        periods = self._calendars[calendar].spans()
        return [(opens, min(closes, 2 * self._horizon)) for opens, closes in periods if opens <= self._horizon]

    def _worked(self, calendar: int, time: Any, later: int = 0) -> Any:
        """The calendar's open time before `time` + `later`."""
        periods, key = self._periods(calendar), (calendar, time.index, later)
        if periods == [(0, 2 * self._horizon)]:
            return time + later
        if key not in self._open_time:
            worked = self._open_time[key] = self.model.new_int_var(0, 2 * self._horizon, "")
            edges, before, choices = [0, *(edge for period in periods for edge in period), 3 * self._horizon], 0, []
            for number, (since, until) in enumerate(pairwise(edges)):  # closed and open stretches in turn
                choices.append(lies := self.model.new_bool_var(""))
                self.model.add_linear_constraint(time + later, since, until - 1).only_enforce_if(lies)
                self.model.add(worked == before + number % 2 * (time + later - since)).only_enforce_if(lies)
                before += number % 2 * (until - since)
            self.model.add_exactly_one(choices)
        return self._open_time[key]

    def _lies_in(self, calendar: int, time: Any, length: int, on: Any) -> None:
        starts = [[opens, closes - length] for opens, closes in self._periods(calendar) if closes - opens >= length]
        self.model.add_linear_expression_in_domain(time, self._domain(starts)).only_enforce_if(on)

    def _step(self, v: int) -> _Step:
        shop, model, start, end = self._shop, self.model, self._time(), self._time()
        k, modes = int(shop.steps["station"][v]), shop.steps["modes"][v]
        able = [i for i in self._machines(k) if shop.time[modes + i]]
        step = _Step(v, k, start, end, self._time(), {i: model.new_bool_var("") for i in able}, {})
        model.add_exactly_one(step.on.values())
        model.add(end >= start + sum(int(shop.time[modes + i]) * on for i, on in step.on.items()))
        for i, on in step.on.items():
            machine = shop.machines[i]
            calendar, time = int(machine["calendar"]), int(shop.time[modes + i])
            self._lies_in(calendar, start, 1, on)
            self._costs.append(int(machine["idle_cost"] * (time - shop.facts["shortest"][v])) * on)
            open_time = self._worked(calendar, end) - self._worked(calendar, start)
            if not machine["unbroken"]:
                self._lies_in(calendar, end - 1, 1, on)
                model.add(open_time == time).only_enforce_if(on)
                step.busy[i] = time * on
            else:
                self._lies_in(int(machine["unbroken_in"]), start, time, on)
                model.add(end == start + time).only_enforce_if(on)
                step.busy[i] = model.new_int_var(0, time, "")
                model.add(step.busy[i] == open_time).only_enforce_if(on)
                model.add(step.busy[i] == 0).only_enforce_if(~on)
        if not shop.machines["unbroken"][able].any():  # it waits while its machine is closed and the plant is not
            self._lose(
                shop.wait_cost,
                self._worked(shop.plant, end) - self._worked(shop.plant, start) - sum(step.busy.values()),
            )
        return step

    def _machines(self, k: int) -> range:
        station = self._shop.stations[k]
        return range(station["first_machine"], station["last_machine"] + 1)

    def _lose(self, cost: int, time: Any) -> None:
        """A variable of its own tells the solver that lost time is never negative."""
        lost = self._time()
        self.model.add(lost == time)
        self._costs.append(cost * lost)

    def _route(self, steps: Sequence[_Step]) -> Any:
        """Returns the job's weighted lateness."""
        shop, model = self._shop, self.model
        job = shop.jobs[shop.steps["job"][steps[0].number]]
        model.add(steps[0].start >= int(job["release"]))
        model.add(steps[-1].leave == steps[-1].end)
        finish = self._worked(shop.plant, steps[-1].end)
        for step, following in pairwise(steps):
            least, longest = int(shop.steps["rest"][step.number]), int(shop.facts["limit"][step.number])
            model.add_linear_constraint(following.start - step.end, least, min(longest, self._horizon))
            self._lose(
                shop.wait_cost, self._worked(shop.plant, following.start) - self._worked(shop.plant, step.end, least)
            )
            if following.station in self._buffered:
                model.add(step.leave >= step.end)
                stay = model.new_interval_var(step.leave, self._time(), following.start, "")
                self._buffered[following.station].append(stay)
            else:
                model.add(step.leave == step.end)
        late = self._time()
        model.add(late >= finish - min(int(job["due"]), self._horizon))
        return int(job["priority"]) * late

    def _parts(self) -> None:
        shop, step_of = self._shop, {step.number: step for step in self._steps}
        for part in self._steps:
            ties = shop.ties[part.number]
            if uses := shop.arcs[ties["first_use"] : ties["stop_use"]].tolist():
                taken = self._time()
                self.model.add_min_equality(taken, [step_of[use].start for use in uses])
                self._lose(shop.wait_cost, taken - part.end)

    def _crews(self) -> None:
        shop, used = self._shop, defaultdict(list)
        for step in self._steps:
            ties = shop.ties[step.number]
            for need, (i, on) in product(shop.needs[ties["first_need"] : ties["stop_need"]], step.on.items()):
                times = shop.time if need["during"] == RUNNING else shop.setup_time
                length = int(times[shop.steps["modes"][step.number] + i])
                stint = self.model.new_optional_fixed_size_interval_var(step.start, length, on, "")
                used[int(need["crew"])].append((stint, int(need["adds"])))
        for crew, stints in used.items():
            self.model.add_cumulative(*zip(*stints, strict=True), int(sizes_of(shop)[crew].at(np.zeros(1, int))[0]))

    def _station(self, k: int, steps: Sequence[_Step]) -> None:
        shop, model, last_end = self._shop, self.model, self._time()
        model.add_max_equality(last_end, [0, *(step.end for step in steps)])
        if stays := self._buffered.get(k):
            model.add_cumulative(stays, [1] * len(stays), int(shop.stations["buffer"][k]))
        for i in self._machines(k):
            own = [step for step in steps if i in step.on]
            model.add_no_overlap(
                model.new_optional_interval_var(s.start, self._time(), s.leave, s.on[i], "") for s in own
            )
            if shop.setup[k].any():
                self._changeovers(i, own)
            open_time = self._worked(int(shop.machines["calendar"][i]), last_end)
            self._lose(int(shop.machines["idle_cost"][i]), open_time - sum(step.busy[i] for step in own))

    def _changeovers(self, machine: int, steps: Sequence[_Step]) -> None:
        shop, model, calendar = self._shop, self.model, int(self._shop.machines["calendar"][machine])
        arcs = [(0, 0, model.new_bool_var(""))]
        for node, step in enumerate(steps, 1):
            arcs += [
                (0, node, model.new_bool_var("")),
                (node, 0, model.new_bool_var("")),
                (node, node, ~step.on[machine]),
            ]
        for (a, ahead), (b, behind) in permutations(enumerate(steps, 1), 2):
            k, follows = ahead.station, model.new_bool_var("")
            time = int(shop.setup[k, shop.steps["family"][ahead.number], shop.steps["family"][behind.number]])
            free = self._worked(calendar, ahead.leave) + time
            model.add(self._worked(calendar, behind.start) >= free).only_enforce_if(follows)
            arcs.append((a, b, follows))
            self._costs += [shop.changeover_cost * time * follows] if shop.changeover_cost else []
        model.add_circuit(arcs)
