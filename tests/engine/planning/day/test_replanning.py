from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

import pytest

from fsiw_engine import Calendar, Job, Machine, Plan, evaluate, solve
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.model.decision import Queue
from fsiw_engine.planning.day.comparing import changes, latest_changes
from fsiw_engine.planning.day.morning import start_day
from fsiw_engine.planning.day.publishing import publish
from fsiw_engine.planning.day.replanning import replan
from fsiw_engine.planning.edits.table import remove_jobs, with_jobs
from fsiw_engine.reports.changes import list_lines, order_lines, say_changes, say_trade
from tests.support.days import steps_of
from tests.support.plant_check import check
from tests.support.plants import FEATURES, ROUTED, START, mixed_plant, mixed_shop, random_plant
from tests.support.running_plans import seeded_plan

MONDAY = datetime(2027, 3, 1, 6)
DAY = Plan(
    [Job(name, (3,)) for name in "ABCD"],
    [Machine("Saw")],
    unit="hours",
    calendar=Calendar(MONDAY, SHIFT_PRESETS["Two shifts"]),
)


@pytest.mark.parametrize("make", [mixed_plant, partial(mixed_shop, features=ROUTED[:-2]), seeded_plan])
def test_publishing_changes_no_time_and_a_calm_replan_then_moves_nothing(make):
    for seed in range(20):
        before, plan = evaluate(make(seed)), publish(make(seed))
        assert steps_of(evaluate(plan)) == steps_of(before)
        assert steps_of(replan(plan, iterations=1).schedule) == steps_of(before)


def test_after_a_day_as_planned_a_calm_replan_moves_nothing():
    plan = start_day(publish(random_plant(3, FEATURES[:-2], jobs=25)), START + timedelta(days=1)).plan
    assert plan.progress and not changes(replan(plan, iterations=1).schedule)


def test_the_list_of_changes():
    plan = publish(DAY, MONDAY)
    plan = with_jobs(remove_jobs(plan, ["B"]), [*(job for job in plan.jobs if job.name != "B"), Job("E", (1,))])
    found = changes(evaluate(plan))
    assert list(list_lines(found)) == [
        ("Saw", "Mon 1 Mar, Early", "New", "D", "Mon 12:00 to 15:00; was Mon 15:00"),
        ("Saw", "Mon 1 Mar, Early", "Moved", "C", "Mon 09:00 to 12:00; 3 h earlier"),
        ("Saw", "Mon 1 Mar, Early", "Gone", "B", "was Mon 09:00 to 12:00"),
        ("Saw", "Mon 1 Mar, Late", "New", "E", "Mon 15:00 to 16:00"),
        ("Saw", "Mon 1 Mar, Late", "Gone", "D", "was Mon 15:00 to 18:00; now Mon 12:00"),
    ]
    assert [line[::3] for line in order_lines(found)] == [
        ("C", "3 h earlier"),
        ("D", "3 h earlier"),
        ("E", "new"),
        ("B", "gone"),
    ]
    assert say_changes(found) == "1 order new; 1 order gone; 2 orders moved, 1 to another shift; 2 lists changed."
    again = evaluate(publish(plan))
    assert again.plan.published.revision == 2
    assert not changes(again) and latest_changes(again).steps == found.steps


def test_a_calm_replan_moves_an_order_where_that_saves_a_date():
    plan = publish(DAY)
    plan = with_jobs(plan, [*plan.jobs, Job("Rush", (1,), due=MONDAY + timedelta(hours=7))])
    calm = replan(plan, iterations=60).schedule
    assert (calm.late_jobs, changes(calm).jobs_in_other_shifts) == ((), frozenset())
    assert say_trade(evaluate(plan), calm, evaluate(DAY)).startswith("Saves 1 late order and 6 h of lateness; moves ")
    assert calm.plan.calm is None and steps_of(evaluate(calm.plan)) == steps_of(calm)


def moves(schedule):
    return len(changes(schedule).jobs_in_other_lists), len(changes(schedule).moved_jobs)


@pytest.mark.parametrize("features", [("due", "changeovers"), FEATURES[:-2], FEATURES])
def test_calm_moves_fewer_than_best_and_neither_touches_the_firm_period(features):
    plan = random_plant(5, [*features, "shifts"] if len(features) > 2 else features, jobs=24)
    plan = publish(replace(solve(plan, "edd").plan, firm_hours=6))
    published = evaluate(plan)
    plan = replace(
        published.line.lifting(()),
        jobs=(*plan.jobs, replace(plan.jobs[0], name="Rush", due=None)),
        sequence=(*plan.sequence, "Rush"),
    )
    calm, best = (replan(plan, calm=calm, iterations=60, threads=1).schedule for calm in (True, False))
    assert moves(calm) < moves(best)
    firm = {name: step[:5] for name, step in steps_of(published).items() if step.start < published.clock(360)}
    for schedule in (calm, best):
        check(schedule)
        assert firm and {name: steps_of(schedule)[name][:5] for name in firm} == firm
        assert schedule.plan.frozen == ()


def test_a_calm_replan_takes_a_gap_for_an_order_that_waits_long():
    jobs = [Job("Cut", (1, 2)), *(Job(name, (7, 1)) for name in "ABCDEFGH")]
    queues = Queue("Saw", ("Cut", *"ABCDEFGH")), Queue("Bend", (*"ABCDEFGH", "Cut"))
    plan = replace(DAY, jobs=jobs, machines=[Machine("Saw"), Machine("Bend")], sequence=(), overtaking=True)
    plan = start_day(publish(replace(plan, queues=queues)), MONDAY + timedelta(hours=2)).plan
    calm = replan(with_jobs(plan, [*plan.jobs, Job("New", (1, 1))]), iterations=200).schedule
    assert changes(calm).jobs_in_other_lists == {"Cut"}
    assert max(step.end for step in calm.steps() if step.job == "Cut") < MONDAY + timedelta(hours=8)
