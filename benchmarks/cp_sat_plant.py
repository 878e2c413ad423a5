"""A real line as a user would give it to OR-Tools CP-SAT. The solver is free to start any step at any time."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, permutations
from typing import Any, NamedTuple

from fsiw_engine.kernels.arrays import NEVER
from fsiw_engine.kernels.general.shop import NONE, PLANT, Shop

_LATENESS_WEIGHT = 1_000_000
Known = dict[tuple[int, int], tuple[int, int, int]]  # by job and station: the machine, the start and the end


class Solved(NamedTuple):
    """In the shop's ticks."""

    lateness: int
    cost: int
    proven: bool


@dataclass(frozen=True)
class _Step:
    job: int
    station: int
    start: Any
    end: Any
    leave: Any
    on: dict[int, Any]  # by machine: whether it is the one


def cp_sat_plant(shop: Shop, known: Known, horizon: int, seconds: float) -> Solved | None:
    """For jobs that overtake, all have a family and none of which is frozen. `known` is the solver's hint."""
    from ortools.sat.python import cp_model

    plant = _PlantModel(cp_model, shop, horizon)
    plant.hint(known)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8  # fewer lack its local searches
    status = solver.solve(plant.model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return Solved(solver.value(plant.lateness), solver.value(plant.cost), status == cp_model.OPTIMAL)


class _PlantModel:
    def __init__(self, cp_model: Any, shop: Shop, horizon: int) -> None:
        self.model, self._domain = cp_model.CpModel(), cp_model.Domain.from_intervals
        self._shop, self._horizon = shop, horizon
        self._open_time: dict[tuple[int, int, int], Any] = {}
        self._costs: list[Any] = []
        self._buffered: dict[int, list[Any]] = {k: [] for k, places in enumerate(shop.buffer) if places != NONE}
        routes = [[self._step(j, k) for k, time in enumerate(row) if time] for j, row in enumerate(shop.shortest)]
        self._steps = [step for route in routes for step in route]
        self.lateness = sum(self._route(route) for route in routes if route)
        for k in range(len(shop.buffer)):
            self._station(k, [step for step in self._steps if step.station == k])
        self.cost = sum(self._costs)
        self.model.minimize(_LATENESS_WEIGHT * self.lateness + self.cost)

    def hint(self, known: Known) -> None:
        for step in self._steps:
            machine, start, end = known[step.job, step.station]
            for variable, value in (
                (step.start, start),
                (step.end, end),
                *((v, i == machine) for i, v in step.on.items()),
            ):
                self.model.add_hint(variable, value)

    def _time(self) -> Any:
        return self.model.new_int_var(0, self._horizon, "")

    def _periods(self, calendar: int) -> list[tuple[int, int]]:
        hours = self._shop.calendars
        own = slice(hours.first[calendar], hours.first[calendar + 1])
        periods = zip(hours.opens[own].tolist(), hours.closes[own].tolist(), strict=True)
        return [(opens, min(closes, 2 * self._horizon)) for opens, closes in periods if opens <= self._horizon]

    def _worked(self, calendar: int, time: Any, later: int = 0) -> Any:
        """The calendar's open time before `time` + `later`."""
        periods, key = self._periods(calendar), (calendar, time.index, later)
        if periods == [(0, 2 * self._horizon)]:
            return time + later
        if key not in self._open_time:
            parts = [self.model.new_int_var(0, closes - opens, "") for opens, closes in periods]
            for part, (opens, closes) in zip(parts, periods, strict=True):
                since = self.model.new_int_var(0, 2 * self._horizon, "")
                self.model.add_max_equality(since, [time + later - opens, 0])
                self.model.add_min_equality(part, [since, closes - opens])
            self._open_time[key] = sum(parts)
        return self._open_time[key]

    def _lies_in(self, calendar: int, time: Any, length: int, on: Any) -> None:
        starts = [[opens, closes - length] for opens, closes in self._periods(calendar) if closes - opens >= length]
        self.model.add_linear_expression_in_domain(time, self._domain(starts)).only_enforce_if(on)

    def _step(self, job: int, k: int) -> _Step:
        shop, model, start, end = self._shop, self.model, self._time(), self._time()
        able = [i for i in range(shop.first_machine[k], shop.first_machine[k + 1]) if shop.time[job, i]]
        step = _Step(job, k, start, end, self._time(), {i: model.new_bool_var("") for i in able})
        model.add_exactly_one(step.on.values())
        model.add(end >= start + int(shop.shortest[job, k]))
        gain = model.new_int_var(-NEVER >> 24, NEVER >> 24, "")  # what its work takes off the idle and waiting time
        for i, on in step.on.items():
            calendar, time = int(shop.calendar[i]), int(shop.time[job, i])
            self._lies_in(calendar, start, 1, on)
            busy = spent = time
            if shop.unbroken_in[i] == NONE:
                self._lies_in(calendar, end - 1, 1, on)
                model.add(self._worked(calendar, end) == self._worked(calendar, start) + time).only_enforce_if(on)
            else:
                self._lies_in(int(shop.unbroken_in[i]), start, time, on)
                model.add(end == start + time).only_enforce_if(on)
                busy, spent = (self._worked(c, end) - self._worked(c, start) for c in (calendar, PLANT))
            slowdown = time - int(shop.shortest[job, k])
            model.add(gain == int(shop.idle_cost[i]) * (busy - slowdown) + shop.wait_cost * spent).only_enforce_if(on)
        self._costs.append(-gain)
        return step

    def _route(self, steps: Sequence[_Step]) -> Any:
        """Returns the job's weighted lateness."""
        shop, model, job = self._shop, self.model, steps[0].job
        model.add(steps[0].start >= int(shop.release[job]))
        model.add(steps[-1].leave == steps[-1].end)
        finish = self._worked(PLANT, steps[-1].end)
        waiting = finish - self._worked(PLANT, steps[0].start)
        for step, following in pairwise(steps):
            least, longest = int(shop.min_wait[step.station]), int(shop.max_wait[step.station])
            model.add_linear_constraint(following.start - step.end, least, min(longest, self._horizon))
            if least:
                waiting -= self._worked(PLANT, step.end, least) - self._worked(PLANT, step.end)
            if following.station in self._buffered:
                model.add(step.leave >= step.end)
                stay = model.new_interval_var(step.leave, self._time(), following.start, "")
                self._buffered[following.station].append(stay)
            else:
                model.add(step.leave == step.end)
        self._costs.append(shop.wait_cost * waiting)
        late = self._time()
        model.add(late >= finish - min(int(shop.due[job]), self._horizon))
        return int(shop.priority[job]) * late

    def _station(self, k: int, steps: Sequence[_Step]) -> None:
        shop, model, last_end = self._shop, self.model, self._time()
        model.add_max_equality(last_end, [0, *(step.end for step in steps)])
        if stays := self._buffered.get(k):
            model.add_cumulative(stays, [1] * len(stays), int(shop.buffer[k]))
        for i in range(shop.first_machine[k], shop.first_machine[k + 1]):
            own = [step for step in steps if i in step.on]
            model.add_no_overlap(
                model.new_optional_interval_var(s.start, self._time(), s.leave, s.on[i], "") for s in own
            )
            if shop.setup[k].any():
                self._changeovers(i, own)
            self._costs.append(int(shop.idle_cost[i]) * self._worked(int(shop.calendar[i]), last_end))

    def _changeovers(self, machine: int, steps: Sequence[_Step]) -> None:
        shop, model, calendar = self._shop, self.model, int(self._shop.calendar[machine])
        arcs = [(0, 0, model.new_bool_var(""))]
        for node, step in enumerate(steps, 1):
            arcs += [
                (0, node, model.new_bool_var("")),
                (node, 0, model.new_bool_var("")),
                (node, node, ~step.on[machine]),
            ]
        for (a, ahead), (b, behind) in permutations(enumerate(steps, 1), 2):
            k, follows = ahead.station, model.new_bool_var("")
            time = int(shop.setup[k, shop.family[ahead.job, k], shop.family[behind.job, k]])
            free = self._worked(calendar, ahead.leave) + time
            model.add(self._worked(calendar, behind.start) >= free).only_enforce_if(follows)
            arcs.append((a, b, follows))
            self._costs += [shop.changeover_cost * time * follows] if shop.changeover_cost else []
        model.add_circuit(arcs)
