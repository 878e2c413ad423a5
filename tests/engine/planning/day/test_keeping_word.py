"""Firm work stays, promises hold, and no re-plan is worse than none."""

from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path
from random import Random

import pytest

from fsiw_engine import (
    InputError,
    Item,
    Job,
    Machine,
    Plan,
    RouteStep,
    RoutingStep,
    evaluate,
    overtime_for,
    promise,
    publish,
    read,
    replan,
    solve,
    start_day,
)
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.planning.day.comparing import finishes, steps_by_name
from fsiw_engine.planning.day.firm import FirmWork, with_firm_work_kept
from fsiw_engine.planning.day.publishing import calmly_timed
from fsiw_engine.planning.day.times import as_time
from fsiw_engine.planning.edits import running
from fsiw_engine.planning.edits.rush import order_like
from fsiw_engine.planning.edits.stations import add_parallel_machine
from fsiw_engine.planning.edits.table import duplicate_jobs, remove_jobs, with_jobs
from tests.support.days import shop_floor, steps_of
from tests.support.plant_check import check
from tests.support.plants import FEATURES, mixed_plant, mixed_shop

SIMPLE = ("skips", "pieces", "costs", "ready", "release", "due")  # the paper's line


def fault(name):
    return read(Path(__file__).parent / "faults" / f"{name}.fsiw")


def entered(plan, model, name="New"):
    return promise(plan, order_like(plan, model, name, None))


def test_a_machine_that_opens_before_the_plans_calendar_keeps_its_firm_work():
    plan = publish(replace(fault("early_machine"), firm_hours=4))
    found = entered(plan, "B")
    assert (found.finish, found.schedule.late_jobs) == (datetime(2027, 3, 1, 10), ())
    assert steps_of(evaluate(plan)).items() <= steps_of(found.schedule).items()


@pytest.mark.parametrize("seed", range(3))
def test_a_calm_replan_does_not_give_up_the_promise_to_get_back_to_the_published_plan(seed):
    found = entered(fault("promise_lost"), "J2")
    after = replan(found.plan, iterations=30, seed=seed).schedule
    assert after.late_jobs == () and finishes(after)["New"] <= found.finish


def test_the_published_order_does_not_come_back_inside_the_firm_period():
    plan = fault("firm_moved")
    assert steps_of(replan(plan, iterations=10).schedule) == steps_of(evaluate(plan))


def test_the_best_plan_goes_on_with_a_changeover_that_has_begun():
    plan = fault("best_is_worse")
    best = replan(plan, calm=False, iterations=10)
    assert (best.schedule.cost, best.notes) == (254, ())
    assert solve(plan, iterations=10).schedule.cost == 254


def test_a_calm_replan_uses_a_new_machine_and_has_no_more_late_orders():
    plan = fault("third_kettle")
    plan = add_parallel_machine(plan, plan.station_index["Cook"])
    before, calm = evaluate(plan), replan(plan, iterations=200).schedule
    assert len(calm.late_jobs) <= len(before.late_jobs) and calm.timetable.rank < before.timetable.rank
    assert {step.machine for step in calm.steps()} == plan.resource_index.keys()


# Promised for 10, P holds up three short orders that would all be on time without it.
IN_THE_WAY = Plan(
    [Job("P", (10,), due=10, promised=True), *(Job(name, (1,), due=3) for name in "ABC"), Job("D", (5,))],
    [Machine("Saw")],
    ("P", "D", "A", "B", "C"),
)


@pytest.mark.parametrize("method", ["best", "exact", "edd", "spt", "neh-lpt"])
def test_no_method_gives_up_a_promise_for_less_lateness(method):
    found = solve(IN_THE_WAY, method, iterations=20)
    assert (found.plan.sequence[0], found.plan.sequence[-1]) == ("P", "D")
    assert (found.schedule.weighted_lateness, found.status) == (27, "feasible")


def test_a_promise_holds_where_due_dates_do_not_come_first():
    jobs = [Job("P", (9, 1), due=10, promised=True), Job("B", (8, 1)), Job("A", (1, 9))]
    plan = Plan(jobs, [Machine("Saw"), Machine("Paint")], due_dates_first=False)
    free = replace(plan, jobs=[replace(job, promised=False) for job in jobs])
    assert solve(free, iterations=20).plan.sequence[0] == "A"
    assert solve(plan, iterations=20).plan.sequence == ("P", "A", "B")


def test_an_optimum_that_keeps_the_promises_is_still_proven():
    jobs = [Job("X", (20,), due=1), Job("P", (5,), due=25, promised=True), Job("A", (4,))]
    found = solve(Plan(jobs, [Machine("Saw")]), iterations=400)
    assert (found.plan.sequence, found.status) == (("X", "P", "A"), "optimal")


def test_a_promised_order_that_is_late_is_rescued_before_another():
    jobs = [Job("X", (20,)), Job("A", (4,), due=4), Job("P", (5,), due=5, promised=True)]
    assert solve(Plan(jobs, [Machine("Saw")]), iterations=40).plan.sequence == ("P", "A", "X")


def test_a_wanted_date_is_not_met_at_the_expense_of_a_promise():
    found = promise(IN_THE_WAY, Job("New", (2,)), Decimal(2))
    assert (found.met, found.finish, found.due, set(found.suffering)) == (False, 12, 12, {"A", "B", "C"})


def test_a_copy_of_a_promised_order_is_no_promise():
    plan = entered(IN_THE_WAY, "P").plan
    order, copy = duplicate_jobs(plan, [len(plan.jobs) - 1]).jobs[-2:]
    assert (order.promised, order.unlisted, copy.promised, copy.unlisted) == (True, True, False, False)


@pytest.mark.parametrize("quantity", [None, 0])
def test_an_item_needs_a_quantity(quantity):
    plan = replace(IN_THE_WAY, items=[Item("Frame", [RoutingStep("Saw", setup=1, run=1)])])
    with pytest.raises(InputError, match="needs a quantity: how many of “Frame”"):
        promise(plan, Job("New", (None,), quantity=quantity, item="Frame"))


def plan_under_way(seed, routes):
    """Mostly published with a firm period, and then perhaps after a morning, a breakdown or an edit."""
    random = Random(seed)
    plan = mixed_shop(seed, jobs=12) if routes else mixed_plant(seed, SIMPLE if seed % 4 == 0 else FEATURES, jobs=12)
    plan = replace(plan, due_dates_first=random.random() < 0.8)
    schedule = solve(plan, iterations=3, threads=1).schedule if random.random() < 0.6 else evaluate(plan)
    plan, table = schedule.plan, schedule.timetable
    if random.random() < 0.85:
        hours = min(round(schedule.makespan * Decimal(random.choice([0, 1, 2, 3])) / 600, 2), 10**6)
        plan = publish(replace(plan, firm_hours=hours))
    now, event = table.scale.moment(table.makespan // random.randint(3, 8)), random.randrange(5)
    if event == 0:
        plan = start_day(plan, now).plan
    elif event in (1, 2):
        plan = start_day(plan, now, shop_floor(schedule, now, random)).plan
    elif event == 3:
        stopped = running.set_now(evaluate(plan), now)
        until = now + (timedelta(days=4) if plan.calendar else 30)
        plan = calmly_timed(schedule, running.mark_down(stopped, random.choice(plan.resources).name, until))
    if plan.jobs and random.random() < 0.3:
        plan = with_jobs(plan, [*plan.jobs, replace(random.choice(plan.jobs), name="Added")])
    if plan.jobs and random.random() < 0.15:
        plan = replace(plan, pins={random.choice(plan.sequence)})
    return plan


def check_firm_work(before, after):
    plan, table = before.plan, before.timetable
    if not (plan.published and plan.firm_hours):
        return
    until = before.scale.units(table.plant.worked(table.now)) + plan.firm_hours * 60
    was, steps = steps_by_name(before), steps_by_name(after)
    firm = {name for name, step in zip(was, before.operations(), strict=True) if step.start < until}
    assert {name: steps[name][:4] for name in firm} == {name: was[name][:4] for name in firm}
    for name, step in steps.items():
        if name not in firm:
            assert not any(was[own].machine == step.machine and step.start < was[own].start for own in firm)
    if after.plan.machines == plan.machines:
        early = [
            step for step in after.operations() if step.start < until and step.job in plan.published.plan.job_index
        ]
        assert len(early) == sum(job in plan.published.plan.job_index for job, _, _ in firm)


def delayed(before, after):
    """The orders that are past their dates on the clock, and later than they were."""
    plan, was, ends = before.plan, finishes(before), finishes(after)
    dated = (job for job in plan.jobs if job.due is not None)
    return {job.name for job in dated if ends[job.name] > max(was[job.name], as_time(plan, job.due, end=True))}


def promised_in(plan):
    return {job.name for job in plan.jobs if job.promised}


def check_promise(before, found, wanted):
    after = evaluate(plan_from_bytes(plan_to_bytes(found.plan)))
    order = after.plan.jobs[-1]
    check(after)
    check_firm_work(before, after)
    assert order.promised and order.unlisted and order.name not in after.late_jobs
    assert finishes(after)[order.name] == found.finish
    assert order.due == (wanted if wanted is not None and found.met else found.finish)
    assert delayed(before, after) == set(found.suffering)
    assert not promised_in(before.plan) & set(found.suffering)
    assert wanted is not None or not found.suffering
    if before.timetable.rank.broken and not after.plan.steps.are_in_line:
        # Waits that can't be kept are let off one by one, and with routes any new step can shift by how much.
        was, now = ({own.name_of(limit.step) for limit in own.broken} for own in (before.timetable, after.timetable))
        if now == was:
            return
    assert after.timetable.rank.broken <= before.timetable.rank.broken or any(
        after.timetable.job[limit.step] == len(before.plan.jobs) for limit in after.timetable.broken
    )


def check_seed(seed, routes):
    plan, random = plan_under_way(seed, routes), Random(seed)
    models = [job for job in plan.jobs if any(job.times) or job.route]
    for name in ("First", "Second") if models else ():
        before, order = evaluate(plan), order_like(plan, random.choice(models).name, name, None)
        found = promise(plan, order)
        check_promise(before, found, None)
        table = found.schedule.timetable
        wanted = table.scale.moment((table.now + 3 * int(table.finish[-1])) // 4, end=True)
        hurried = promise(plan, order, wanted)
        check_promise(before, hurried, wanted)
        assert hurried.finish <= found.finish
        if extra := overtime_for(plan, order, wanted):
            check_promise(before, extra.promise, wanted)
            assert extra.promise.met and not extra.promise.suffering
        plan = random.choice([found, hurried]).plan
    before = evaluate(plan)
    for calm, method in ((True, "best"), (False, "best"), (False, random.choice(["edd", "spt", "neh-lpt", "ff"]))):
        after = evaluate(replan(plan, calm=calm, method=method, iterations=8, threads=1).plan)
        check(after)
        check_firm_work(before, after)
        assert (after.plan.jobs, after.plan.frozen, after.plan.calm) == (plan.jobs, plan.frozen, None)
        if after.timetable.rank.broken >= before.timetable.rank.broken:
            assert not delayed(before, after) & promised_in(plan)
        if plan.published or method == "best":
            assert after.timetable.rank <= before.timetable.rank
        if plan.published and calm:
            assert len(after.late_jobs) <= len(before.late_jobs)


@pytest.mark.parametrize("routes", [False, True])
@pytest.mark.parametrize("seed", range(24))
def test_promises_and_replans_keep_their_word_on_any_line(seed, routes):
    check_seed(seed, routes)


def test_a_firm_visit_stays_while_the_next_one_there_gives_way():
    route = [RouteStep("Laser", 2), RouteStep("Bend", 2), RouteStep("Laser", 2)]
    line = [Machine("Laser"), Machine("Bend")]
    plan = publish(Plan([Job("A", route=route)], line, overtaking=True, firm_hours=1, timing="asap"))
    found = promise(plan, Job("New", route=[RouteStep("Laser", 3), RouteStep("Bend", 1), RouteStep("Laser", 1)]), 9)
    starts = {name: step.start for name, step in steps_by_name(found.schedule).items() if name[1] == "Laser"}
    assert found.met and starts["A", "Laser", 0] == 0 and starts["New", "Laser", 0] == 2 and starts["A", "Laser", 1] > 4


def test_a_copy_has_the_route_and_its_times_grow_but_for_the_setups():
    route = [RouteStep("Saw", 30, 10, setup=10, release=5), RouteStep("Saw", 4, 20, on={"Saw": 6})]
    plan = Plan([Job("A", quantity=10, route=route)], [Machine("Saw")], overtaking=True)
    assert order_like(plan, "A", "B", Decimal(20)).route == (
        RouteStep("Saw", 50, 10, setup=10),
        RouteStep("Saw", 8, 20, on={"Saw": 12}),
    )


def test_a_finished_job_without_a_family_leaves_the_setup_as_it_was():
    plan = fault("frozen_moves")
    after = start_day(plan, datetime(2027, 3, 4, 15, 50, 11)).schedule
    assert steps_of(after).items() <= steps_of(evaluate(plan)).items()


@pytest.mark.parametrize(
    "edit",
    [
        lambda plan: add_parallel_machine(plan, plan.station_index["Cook"]),
        lambda plan: plan.with_timing("asap"),
        lambda plan: remove_jobs(plan, plan.sequence[:1]),
    ],
)
def test_an_edit_of_the_data_leaves_firm_work_where_it_is(edit):
    before = evaluate(publish(replace(fault("third_kettle"), firm_hours=8)))

    def moved(plan):
        steps = steps_by_name(evaluate(plan))
        return [name for name, step in FirmWork(before).steps.items() if steps.get(name, step).start != step.start]

    assert moved(edit(before.plan)) and not moved(with_firm_work_kept(before, edit(before.plan)))


def test_a_new_order_does_not_queue_at_an_empty_machine_behind_orders_that_are_still_away():
    found = promise(fault("late_promise"), Job("New", item="GUA-109", quantity=40))
    assert found.finish <= datetime(2027, 1, 12, 22) and not found.suffering
    assert not check(found.schedule)
