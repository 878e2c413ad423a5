"""Twenty mornings on made-up plants: partial bookings, pauses, split machines, scrap, breakdowns, holds, files that are
read twice, and orders that are new, changed and cancelled."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from random import Random

import pytest

from fsiw_engine import Plan, evaluate, hold
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.model.calendar import MICROSECOND
from fsiw_engine.planning.day.holds import breakdown
from fsiw_engine.planning.day.learning import past_steps
from fsiw_engine.planning.day.morning import start_day
from fsiw_engine.planning.day.publishing import publish
from fsiw_engine.planning.day.replanning import replan
from fsiw_engine.reports.dispatch import machine_list
from fsiw_engine.timing.timetable import State
from tests.support.days import CountingFloor, shop_floor
from tests.support.plant_check import check
from tests.support.plants import CALENDAR, FEATURES, START, random_plant

LINES = {
    "simple": ("pieces", "due"),
    "without overtaking": ("parallel", "skips", "pieces", "changeovers", "due", "shifts"),
    "real": [feature for feature in FEATURES if feature not in ("longest waits", "buffers")],
    "with limits": FEATURES,
}
NEW_EACH_DAY, FOUR_HOURS = 4, timedelta(hours=4) // MICROSECOND
ANSWERS = {"returned": "more", "split": "separate"}


def planned_pieces(schedule):
    """As the operators' lists have them."""
    plan, pieces = schedule.plan, Counter()
    for machine in range(len(plan.resources)):
        lines = machine_list(schedule, machine)
        for job, station, count in zip(
            lines.jobs, schedule.timetable.station[lines.steps], lines.pieces(), strict=True
        ):
            pieces[plan.job_names[job], plan.machine_names[station]] += count
    return pieces


def check_balance(schedule, floor, orders):
    """ordered = good + scrap + still planned, for every step. Scrap counts at every step from where it fell."""
    plan, planned = schedule.plan, planned_pieces(schedule)
    for job in orders:
        for station, time in zip(plan.machine_names, job.times, strict=True):
            name = job.name, station
            scrap = floor.scrap[name] + floor.lost_before(plan, *name)
            assert not time or job.quantity == floor.good[name] + scrap + planned[name], name
    in_history = Counter()
    for step in past_steps(plan):
        in_history[step.job, step.station] += step.good + step.scrap
    assert in_history == Counter(
        {name: floor.good[name] + floor.scrap[name] for name in floor.good if name[0] not in plan.job_index}
    )


def play(features, seed, *, counting, days=20):
    random, catalogue = Random(seed), random_plant(seed, features, jobs=14, top=12 if counting else 60)
    if counting:
        catalogue = replace(catalogue, jobs=[replace(job, quantity=random.randint(3, 9)) for job in catalogue.jobs])
    plan = publish(replace(catalogue, calendar=CALENDAR, firm_hours=seed % 2 * 2))
    export, cancelled, remakes, seen = {job.name: job for job in plan.jobs}, set(), {}, Counter()
    floor = CountingFloor(random)
    for day in range(1, days + 1):
        now = START + timedelta(days=day, minutes=random.randint(0, 200))
        reports = floor.work(evaluate(plan), now) if counting else shop_floor(evaluate(plan), now, random)
        for number in range(NEW_EACH_DAY):
            model, name = random.choice(catalogue.jobs), f"D{day}-{number}"
            export[name] = replace(model, name=name, release=None, due=now + timedelta(hours=random.randint(8, 90)))
        started = {step.job for step in reports} | plan.confirmed.keys()
        if waiting := [name for name in plan.job_names if name in export and name not in started]:
            cancelled.add(export.pop(random.choice(waiting)).name)
        if counting:
            reports = floor.log if day % 3 == 0 else reports  # some days' files hold all that there has been
            job = export[random.choice(sorted(started & export.keys()) or sorted(export))]
            made = max(floor.good[job.name, at] + floor.scrap[job.name, at] for at in plan.machine_names)
            quantity = Decimal(random.randint(max(int(made), 3), 12))
            export[job.name] = replace(job, quantity=quantity)
            seen["raised" if quantity > job.quantity else "lowered"] += quantity != job.quantity
        orders = Plan(
            tuple(export.values()), plan.machines, unit=plan.unit, calendar=CALENDAR, calendars=plan.calendars
        )

        morning = start_day(plan, now, reports, orders, remake=True, answers=ANSWERS)
        assert start_day(morning.plan, now, reports, orders, remake=True).plan == morning.plan
        check(morning.schedule)
        seen["scrapped"], plan = seen["scrapped"] + len(morning.missing), morning.plan
        remakes |= {job.name: job for job in plan.jobs if job.name not in export}
        if day % 4 == 0:
            until = CALENDAR.clock(CALENDAR.worked(now) + FOUR_HOURS)
            plan = breakdown(plan, random.choice(plan.resources).name, until)
        if day % 3 == 1 and plan.confirmed:
            plan = hold(plan, random.choice(sorted(plan.confirmed)), now + timedelta(hours=30))
        schedule = replan(plan, calm=day % 5 > 0, iterations=1, seed=day, threads=1).schedule
        seen["moved"] += schedule.plan.queues != plan.queues or schedule.sequence != plan.sequence
        plan = publish(schedule.plan)

        check(schedule)
        if counting:
            check_balance(schedule, floor, [*export.values(), *remakes.values()])
        for step in schedule.steps():
            job = plan.job_index[step.job]
            running = (
                schedule.timetable.state[schedule.timetable.step_at(job, plan.station_index[step.station])]
                == State.RUNNING
            )
            assert step.end > now and (running or step.start >= (plan.jobs[job].held_until or now))
        made = Counter((step.job, step.station) for step in past_steps(plan))
        finished = {job for job, _ in made}
        assert set(made.values()) <= {1} and finished.isdisjoint(plan.job_names)
        assert finished | set(plan.job_names) == export.keys() | remakes.keys()
        reopened = plan_from_bytes(plan_to_bytes(plan))
        assert reopened == plan and list(evaluate(reopened).steps()) == list(schedule.steps())
    return seen + floor.kinds + Counter(finished=len(finished), cancelled=len(cancelled))


@pytest.mark.parametrize(("seed", "line"), list(enumerate(LINES)))
def test_twenty_days_without_counting(seed, line):
    seen = play(LINES[line], seed, counting=False)
    assert seen["finished"] > 30 and {"scrapped", "cancelled", "moved"} <= seen.keys()


@pytest.mark.parametrize(("seed", "line"), list(enumerate(LINES)))
def test_twenty_days_keep_the_balance_of_pieces(seed, line):
    seen = play(LINES[line], seed, counting=True)
    assert seen["finished"] > 30 and {"scrapped", "raised", "halves", "pause", "sisters", "moved"} <= seen.keys()
