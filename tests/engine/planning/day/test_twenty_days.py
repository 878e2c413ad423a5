"""Twenty mornings on made-up plants, with late steps, scrap, breakdowns, and new and cancelled orders."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

from fsiw_engine import Plan, evaluate
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.model.calendar import MICROSECOND
from fsiw_engine.planning.day.learning import past_steps
from fsiw_engine.planning.day.morning import start_day
from fsiw_engine.planning.day.publishing import publish
from fsiw_engine.planning.day.replanning import replan
from fsiw_engine.planning.edits.running import mark_down
from tests.support.days import shop_floor
from tests.support.plant_check import check
from tests.support.plants import CALENDAR, FEATURES, START, random_plant

LINES = {
    "simple": ("pieces", "due"),
    "without overtaking": ("parallel", "skips", "pieces", "changeovers", "due", "shifts"),
    "real": [feature for feature in FEATURES if feature not in ("longest waits", "buffers")],
    "with limits": FEATURES,
}
NEW_EACH_DAY, FOUR_HOURS = 4, timedelta(hours=4) // MICROSECOND


def play(features, seed, days=20):
    random, catalogue = Random(seed), random_plant(seed, features, jobs=14)
    plan = publish(replace(catalogue, calendar=CALENDAR, firm_hours=seed % 2 * 2))
    export, cancelled, remakes, scrapped, moved = {job.name: job for job in plan.jobs}, set(), set(), 0, 0
    ordered = set(export)
    for day in range(1, days + 1):
        now = START + timedelta(days=day, minutes=random.randint(0, 200))
        reports = shop_floor(evaluate(plan), now, random)
        for number in range(NEW_EACH_DAY):
            model, name = random.choice(catalogue.jobs), f"D{day}-{number}"
            export[name] = replace(model, name=name, release=None, due=now + timedelta(hours=random.randint(8, 90)))
        ordered |= export.keys()
        started = {step.job for step in reports} | plan.confirmed.keys()
        if waiting := [name for name in plan.job_names if name in export and name not in started]:
            cancelled.add(export.pop(random.choice(waiting)).name)
        orders = Plan(
            tuple(export.values()), plan.machines, unit=plan.unit, calendar=CALENDAR, calendars=plan.calendars
        )

        morning = start_day(plan, now, reports, orders, remake=True)
        assert start_day(morning.plan, now, reports, orders, remake=True).plan == morning.plan
        check(morning.schedule)
        remakes |= set(morning.plan.job_names) - ordered
        scrapped, plan = scrapped + len(morning.missing), morning.plan
        if day % 4 == 0:
            plan = mark_down(
                plan, random.choice(plan.resources).name, CALENDAR.clock(CALENDAR.worked(now) + FOUR_HOURS)
            )
        schedule = replan(plan, calm=day % 5 > 0, iterations=1, seed=day, threads=1).schedule
        moved += schedule.plan.queues != plan.queues or schedule.sequence != plan.sequence
        plan = publish(schedule.plan)

        check(schedule)
        for step in schedule.steps():
            running = plan.station_index[step.station] in plan.confirmed.get(step.job, ())
            assert step.end > now and (running or step.start >= now)
        made = Counter((step.job, step.station) for step in past_steps(plan))
        finished = {job for job, _ in made}
        assert set(made.values()) <= {1} and finished.isdisjoint(plan.job_names)
        assert finished | set(plan.job_names) >= (ordered | remakes) - cancelled
        assert cancelled.isdisjoint({*finished, *plan.job_names})
        reopened = plan_from_bytes(plan_to_bytes(plan))
        assert reopened == plan and list(evaluate(reopened).steps()) == list(schedule.steps())
    return len(finished), scrapped, len(cancelled), moved


@pytest.mark.parametrize(("seed", "line"), list(enumerate(LINES)))
def test_twenty_days(seed, line):
    finished, scrapped, cancelled, moved = play(LINES[line], seed)
    assert finished > 30 and scrapped and cancelled and moved
