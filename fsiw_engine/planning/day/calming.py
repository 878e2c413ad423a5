"""What a change to a published plan must bring, and what each search of a calm re-plan may change."""

from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum, auto
from functools import cache

from fsiw_engine.model.calm import Calm, UsualStep
from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.day.comparing import Changes, finishes, shift_of, steps_by_name, time_between
from fsiw_engine.planning.day.times import as_time, is_before
from fsiw_engine.timing.schedule import Schedule, Step


class Stage(Enum):
    """The search puts lateness before any number of moves. So it runs several times, and the price decides."""

    FIT_IN = auto()  # only the dates of new orders, and dates that have changed, are worth a move
    RESCUE = auto()  # so is all lateness that was not published
    TAKE_GAPS = auto()  # so is the rest of it, and orders that wait long may go sooner
    RETIME = auto()  # any step may start anywhere in its shift


@dataclass(frozen=True)
class CalmParameters:
    """Prices count in moves: one order that goes to another shift or machine."""

    move_in_orders: Decimal = Decimal(3)  # a move must save the cost of so many average orders
    retimed_price: Decimal = Decimal("0.03")  # of an order whose times change within their shifts
    new_machine_price: Decimal = Decimal("0.1")  # of one that only goes to a new machine
    late_price: Decimal = Decimal(5)  # of a late order
    lateness_weight: Decimal = Decimal(2)  # lateness counts so many times as much as idle time


_CALM = CalmParameters()


def _added_machines(old: Plan, plan: Plan) -> frozenset[str]:
    """One that has only been renamed is not among them."""
    widths = dict(zip(old.machine_names, map(len, old.resources_at), strict=True))
    stations = zip(plan.machine_names, plan.resources_at, strict=True)
    widened = (i for station, own in stations if len(own) > widths.get(station, len(own)) for i in own)
    return frozenset(plan.resources[i].name for i in widened).difference(old.resource_index)


class Judge:
    """Prices schedules against the published one."""

    def __init__(self, published: Schedule, present: Schedule) -> None:
        self._published, plan, table = published, present.plan, present.timetable
        self.price = cache(self._price)
        same_clock = (published.plan.calendar is None) == (plan.calendar is None)
        self._steps = steps_by_name(published) if same_clock else {}
        promised = finishes(published) if same_clock else {}
        self._accepted = {
            name: promised[name]
            for name in published.late_jobs
            if name in plan.job_index and name in promised and self._same_due(name, plan)
        }
        work = present.scale.units(table.duration.sum()) / max(len(plan.jobs), 1)
        self._step_time = work / len(plan.machines)
        mean_step = int(table.duration.sum()) // max(len(table.row), 1)
        self._near = present.scale.units(2 * mean_step + 1)  # stands for a shift, where there are none
        self._rate = max(plan.waiting_cost, sum(own.idle_cost for own in plan.resources) / Decimal(len(plan.resources)))
        of_one_order = max(published.timetable.cost / max(len(published.plan.jobs), 1), self._step_time * self._rate)
        self._move = _CALM.move_in_orders * (self._step_time if table.by_makespan else of_one_order)
        # A search that can afford more moves loses the published outline, and does not find it again.
        self._move_in_search = (
            self._move if table.by_makespan else max(self._move, _CALM.move_in_orders * work * self._rate)
        )
        self.new_machines = _added_machines(published.plan, plan)

    def calmed(self, plan: Plan, schedule: Schedule, stage: Stage) -> Plan:
        """`plan` for a search that starts from `schedule`. Late and pinned orders may start sooner than published.

        The orders that it has moved already are free to go anywhere.
        """
        steps, ends, late = steps_by_name(schedule), finishes(schedule), set(self.newly_late(schedule))
        accepted = {name: min(finish, ends[name]) for name, finish in self._accepted.items()}
        free = set() if stage == Stage.FIT_IN else self._moved(Changes(self._published, schedule))
        if stage == Stage.FIT_IN:
            known = self._published.plan.job_index
            delayed = {name for name in late if name in known and self._same_due(name, plan)}
            late -= delayed
            accepted |= {name: ends[name] for name in delayed}
        elif stage == Stage.TAKE_GAPS:
            accepted, late = {}, {*schedule.late_jobs, *self._waiting_long(schedule)}
        calm, usual = plan.calm or Calm(), {}
        not_before = dict(calm.not_before)
        for name in self._steps.keys() & steps.keys():
            if name[0] in free or (own := self._usual(self._steps[name])) is None:
                continue
            usual[name] = own
            if name[0] not in late and name[0] not in plan.pins:
                # But no later than it stands, or the search would begin from a worse plan.
                floor = min(as_time(plan, own.since if stage == Stage.RETIME else own.start), steps[name].start)
                not_before[name] = max(floor, as_time(plan, not_before.get(name, floor)))
        return replace(plan, calm=Calm(usual, accepted, self._move_in_search, not_before, calm.firm, self.new_machines))

    def _usual(self, step: Step) -> UsualStep | None:
        if shift := shift_of(step, self._published.plan):
            return UsualStep(step.machine, step.start, shift.start, shift.end)
        if isinstance(step.start, Decimal):
            return UsualStep(step.machine, step.start, step.start - self._near, step.start + self._near)
        return None

    def _moved(self, differences: Changes) -> set[str]:
        """To another shift, or to another of the published machines."""
        pairs = ((change.job, change.before, change.after) for change in differences.steps)
        elsewhere = {
            job for job, old, new in pairs if old and new and new.machine not in {old.machine, *self.new_machines}
        }
        return elsewhere | differences.jobs_in_other_shifts

    def _waiting_long(self, schedule: Schedule) -> list[str]:
        """The orders whose waits cost more than a move."""
        plan, waits = schedule.plan, map(schedule.scale.units, schedule.timetable.waiting.tolist())
        return [name for name, wait in zip(plan.job_names, waits, strict=True) if plan.waiting_cost * wait > self._move]

    def newly_late(self, schedule: Schedule) -> dict[str, Decimal]:
        """The lateness of each order, as far as it was not published."""
        plan, table, ends = schedule.plan, schedule.timetable, finishes(schedule)
        late = {}
        for name in schedule.late_jobs if plan.due_dates_first else ():
            lateness, accepted = schedule.scale.units(table.lateness[plan.job_index[name]]), self._accepted.get(name)
            if accepted is None:
                late[name] = lateness
            elif is_before(accepted, ends[name]):
                late[name] = min(lateness, time_between(accepted, ends[name], plan) or lateness)
        return late

    def _price(self, schedule: Schedule) -> tuple[Decimal, Decimal, Decimal]:
        plan, rank, differences = schedule.plan, schedule.timetable.rank, Changes(self._published, schedule)
        moves = len(self._moved(differences)) + _CALM.retimed_price * len(differences.moved_jobs)
        moves += _CALM.new_machine_price * len(differences.jobs_in_other_lists - self._moved(differences))
        for name in schedule.late_jobs if plan.due_dates_first else ():
            moves += plan.jobs[plan.job_index[name]].priority * _CALM.late_price
        newly_late = self.newly_late(schedule).items()
        of_promised = sum((time for name, time in newly_late if plan.jobs[plan.job_index[name]].promised), Decimal(0))
        price = rank.cost + self._move * moves + _CALM.lateness_weight * self._rate * rank.lateness
        return rank.broken, of_promised, price

    def _same_due(self, name: str, plan: Plan) -> bool:
        dates = [(own, own.jobs[own.job_index[name]].due) for own in (self._published.plan, plan)]
        was, now = (None if due is None else as_time(own, due, end=True) for own, due in dates)
        return was == now
