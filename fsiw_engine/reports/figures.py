"""A schedule's headline figures in the planner's words, and how they differ from another schedule's."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import SECONDS_IN, Unit
from fsiw_engine.model.wording import say_duration, say_moment, say_number
from fsiw_engine.timing.schedule import Schedule
from fsiw_engine.timing.timetable import State

# Each figure's label and meaning, in the order in which they are shown.
FIGURES = {
    "cost": ("Weighted cost", "Idle, waiting and changeover time, each multiplied by its cost on the Line tab."),
    "unproductive": ("Unproductive", "Machines idle, jobs waiting and changeovers, added up."),
    "idle": ("Machines idle", "Working time in which a machine stands still before or between its jobs."),
    "waiting": ("Jobs waiting", "Working time that jobs spend between machines, once they have entered the line."),
    "changeovers": ("Changeovers", "Time spent changing machines from one product family to another."),
    "finish": ("Finish", "When the last job leaves the line."),
    "late": ("Late jobs", "Jobs that finish after their due date."),
}


class Change(NamedTuple):
    text: str
    sign: int  # less is better in every figure, so -1 is a gain


@dataclass(frozen=True)
class Figure:
    key: str
    value: Decimal  # for sorting and drawing; the finish is in working time
    text: str
    unit: Unit | None
    clock: datetime | None = None
    detail: str = ""

    @property
    def label(self) -> str:
        return FIGURES[self.key][0]

    def change_from(self, before: Figure) -> Change:
        old = before.value
        if self.key != "late" and self.unit and before.unit:
            old = old * SECONDS_IN[before.unit] / SECONDS_IN[self.unit]
        difference = self.value - old
        if self.clock and before.clock:
            difference = (
                Decimal(_seconds_between(before.clock, self.clock, self.unit)) / SECONDS_IN[self.unit or "seconds"]
            )
        if not difference:
            return Change("no change", 0)
        if self.key == "late" or (self.key == "cost" and not old):
            size = say_number(abs(difference))
        elif self.key == "finish" or not old:
            size = say_duration(abs(difference), self.unit)
        else:
            size = say_percent(abs(difference) / old)
        return Change(f"+{size}", 1) if difference > 0 else Change(f"\N{MINUS SIGN}{size}", -1)


def _seconds_between(first: datetime, second: datetime, unit: Unit | None) -> int:
    """As read off the two times, which are shown without their seconds: 17:13 is 2 h 55 before 20:08."""
    shown = [(clock + timedelta(seconds=0.5)).replace(second=0, microsecond=0) for clock in (first, second)]
    if unit != "seconds" and abs(second - first) >= timedelta(minutes=1):
        first, second = shown
    return round((second - first).total_seconds())


def say_percent(share: Decimal | float) -> str:
    percent = 100 * share
    decimals = 0 if percent >= 9.95 else max(1, -Decimal(percent).adjusted())  # a small share never reads as zero
    return f"{percent:.{decimals}f}%"


def say_run_time(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 0.1 else f"{1000 * seconds:.1f} ms"


def is_weighted(plan: Plan) -> bool:
    """Whether the cost is anything but the unproductive time."""
    return plan.waiting_cost != 1 or plan.changeover_cost != 0 or any(m.idle_cost != 1 for m in plan.machines)


def figures_that_matter(plan: Plan) -> list[str]:
    """The keys of `FIGURES`, less those that say nothing about this plan. The first is what the methods lower."""
    matters = {
        "cost": is_weighted(plan),
        "changeovers": any(machine.changeover for machine in plan.machines),
        "late": any(job.due is not None for job in plan.jobs),
    }
    return [key for key in FIGURES if matters.get(key, True)]


def figures(schedule: Schedule) -> dict[str, Figure]:
    """All of `FIGURES`."""
    plan, late = schedule.plan, len(schedule.late_jobs)
    spans = {"idle": schedule.idle, "waiting": schedule.waiting, "changeovers": schedule.changeovers}
    spans = {"unproductive": sum(spans.values(), Decimal()), **spans}
    finish = schedule.clock(schedule.makespan, end=True)
    clock = finish if isinstance(finish, datetime) else None
    lateness = f"by {say_duration(schedule.lateness, plan.unit)}{' in all' * (late > 1)}" if late else ""
    listed = (
        Figure("cost", schedule.cost, say_number(schedule.cost), plan.unit),
        *(Figure(key, span, say_duration(span, plan.unit), plan.unit) for key, span in spans.items()),
        Figure("finish", schedule.makespan, say_moment(finish, plan), plan.unit, clock),
        Figure("late", Decimal(late), say_number(Decimal(late)), plan.unit, detail=lateness),
    )
    return {figure.key: figure for figure in listed}


def changeover_count(schedule: Schedule) -> int:
    """How many steps have a changeover that takes any time."""
    return int((schedule.timetable.changeover > 0).sum())


def machine_loads(schedule: Schedule) -> list[float]:
    """For each of `plan.resources`, the share of its open time, from when it is ready to the finish, spent on jobs."""
    table = schedule.timetable
    work = table.by_machine(table.duration * (table.state != State.FINISHED)).tolist()
    spans = zip(table.hours, table.ready.tolist(), strict=True)
    available = [int(hours.worked(table.makespan) - hours.worked(ready)) for hours, ready in spans]
    return [min(busy / max(time, 1), 1.0) for busy, time in zip(work, available, strict=True)]
