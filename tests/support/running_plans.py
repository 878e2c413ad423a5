"""Seeded plans with every mix of calendar, skips, changeovers and dates, and what an operator sees of them."""

from datetime import datetime, time, timedelta
from decimal import Decimal
from random import Random

from fsiw_engine import Break, Calendar, ChangeoverMatrix, Job, Machine, Plan, evaluate
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.planning.edits import running, sequence

FAMILIES = ("a", "b", "c")


def seeded_plan(seed):
    random = Random(seed)
    calendar = None
    if random.random() < 0.6:
        shifts = random.choice(list(SHIFT_PRESETS.values()))
        calendar = Calendar(datetime(2027, 3, 4, 7, 10), shifts, (Break(time(10), time(10, 30)),))
    unit, top = random.choice([("minutes", 200), ("hours", 4), ("seconds", 9000)])
    step, skips = random.choice([Decimal(1), Decimal("0.25"), Decimal("0.000001")]), random.choice([0, 0.2, 0.5])

    def span(scale=1):
        return random.randint(1, max(1, int(top * scale / float(step)))) * step

    def moment(share, scale):
        if random.random() >= share:
            return None
        if calendar and random.random() < 0.6:
            return calendar.start + timedelta(minutes=random.randint(0, 400 * scale))
        return span(scale)

    def changeover():
        matrix = ChangeoverMatrix(FAMILIES, [[span(random.choice([0.1, 2])) for _ in FAMILIES] for _ in FAMILIES])
        return random.choice([0, span(0.3), matrix])

    changeovers, dates = random.random() < 0.6, random.random() < 0.6
    machines = [
        Machine(
            f"M{k}",
            idle_cost=random.randint(k == 0, 3),
            changeover=changeover() if changeovers else 0,
            busy_until=moment(0.3, 1),
            set_up_for=random.choice(["", *FAMILIES]),
        )
        for k in range(random.randint(1, 4))
    ]
    jobs = [
        Job(
            f"J{j}",
            [None if random.random() < skips else span() for _ in machines],
            random.choice(["", *FAMILIES, *FAMILIES]),
            release=moment(0.2 * dates, 4),
            due=moment(0.6 * dates, 8),
        )
        for j in range(random.randint(1, 8))
    ]
    return Plan(
        jobs,
        machines,
        random.sample([job.name for job in jobs], len(jobs)),
        timing=random.choice(["held", "held", "asap"]),
        unit=unit,
        calendar=calendar,
        waiting_cost=random.choice([0, 1, 1, Decimal("2.5")]),
        changeover_cost=random.randint(0, 1),
        due_dates_first=random.random() < 0.7,
    )


def some_moment(schedule, random, after=None):
    """Often the very start or end of an operation, and often between two of the plan's ticks."""
    scale, table = schedule.scale, schedule.timetable
    first = 0 if after is None else max(scale.ticks(after), 0)
    edges = [
        tick
        for tick in [*table.entry[table.order], *table.start[table.in_sequence], *table.end[table.in_sequence]]
        if tick >= first
    ]
    tick = (
        random.choice(edges) if edges and random.random() < 0.5 else random.randint(first, max(first, table.makespan))
    )
    moment = scale.moment(tick)
    if random.random() < 0.5:
        moment += timedelta(seconds=77) if schedule.plan.calendar else Decimal("0.037")
    return moment if after is None else max(moment, after)


def broken_down(plan, random):
    until = some_moment(evaluate(plan), random, plan.now) + (timedelta(days=4) if plan.calendar else 1)
    return running.mark_down(plan, random.choice(plan.machine_names), until)


def plan_under_way(seed):
    """With any of pins, frozen jobs, now, kept times and a breakdown."""
    random, plan = Random(seed), seeded_plan(seed)
    if random.random() < 0.5:
        plan = sequence.with_pins(plan, [name for name in plan.sequence if random.random() < 0.3], True)
    if random.random() < 0.4:
        plan = running.set_now(evaluate(plan), some_moment(evaluate(plan), random))
        if random.random() < 0.5:
            plan = broken_down(plan, random)
    if random.random() < 0.3:
        plan = running.freeze_through(evaluate(plan), random.choice(plan.sequence[:3]))
    return plan


def operators_view(plan):
    """The clock times of each job's entry and operations, and the length of each changeover."""
    schedule = evaluate(plan)
    table, scale = schedule.timetable, schedule.scale
    return {
        job: [scale.moment(table.entry[h])]
        + [
            (
                scale.moment(table.start[step]),
                scale.moment(table.end[step], end=True),
                scale.units(table.changeover[step]),
            )
            for step in table.steps_of(h)
        ]
        for h, job in enumerate(plan.job_names)
    }


def flagged(plan):
    table = evaluate(plan).timetable
    return {plan.job_names[job] for job in table.job[table.moved]}
