from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import pytest

from fsiw_engine import Calendar, InputError, Item, Job, Machine, ParallelMachine, Plan, RoutingStep, evaluate
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.planning.day.comparing import finishes
from fsiw_engine.planning.day.morning import start_day
from fsiw_engine.planning.day.overtime import overtime_for
from fsiw_engine.planning.day.promising import promise
from fsiw_engine.planning.day.publishing import publish
from fsiw_engine.planning.edits import running
from fsiw_engine.planning.edits.rush import order_like, with_job_at
from fsiw_engine.planning.whatif.moves import add_rush_order
from tests.support.days import steps_of
from tests.support.plant_check import check
from tests.support.plants import mixed_plant, random_plant

MONDAY, TUESDAY = date(2027, 3, 1), date(2027, 3, 2)
SHOP = Plan(
    [Job("A", (4,), due=MONDAY), Job("B", (3,), due=MONDAY), Job("C", (4,), due=TUESDAY)],
    [Machine("Saw")],
    unit="hours",
    calendar=Calendar(datetime(2027, 3, 1, 6), SHIFT_PRESETS["One shift"]),
    items=[Item("Frame", [RoutingStep("Saw", setup=1, run=Decimal("0.5"))])],
)
FRAMES = Job("New", (None,), quantity=4, item="Frame")


def harmed(before, after):
    was, ends = finishes(before), finishes(after)
    return [name for name in after.late_jobs if name in was and ends[name] > was[name]]


def test_the_earliest_date_goes_ahead_only_of_orders_that_can_wait():
    found = promise(SHOP, FRAMES)
    assert (found.finish, found.plan.sequence) == (datetime(2027, 3, 2, 8), ("A", "B", "New", "C"))
    assert found.plan.jobs[-1].due == found.finish


def test_a_wanted_date_names_who_suffers_and_the_overtime_that_would_do():
    found = promise(SHOP, FRAMES, MONDAY)
    assert found.met and found.suffering == {"B": 8}
    extra = overtime_for(SHOP, FRAMES, MONDAY)
    assert [(period.start.hour, period.end.hour) for period in extra.periods] == [(14, 16)]
    assert (extra.machine, evaluate(extra.promise.plan).late_jobs) == ("Saw", ())
    assert not promise(SHOP, FRAMES, datetime(2027, 3, 1, 8)).met
    assert overtime_for(SHOP, replace(FRAMES, quantity=20), MONDAY, "Saw") is None
    assert promise(SHOP, FRAMES, TUESDAY).suffering == {}


def test_entering_the_order_gives_the_date_and_harms_nobody():
    for seed in range(45):
        plan = mixed_plant(seed)
        order, table = replace(plan.jobs[0], name="New", release=None), evaluate(plan).timetable
        if not table.steps_of(0):
            continue
        plan = replace(publish(plan), firm_hours=seed % 2) if seed % 3 else plan
        plan = start_day(plan, table.scale.moment(table.makespan // 3)).plan if seed % 4 == 0 else plan
        found = promise(plan, order)
        entered = evaluate(found.plan)
        assert finishes(entered)["New"] == found.finish and "New" not in entered.late_jobs, seed
        assert not harmed(evaluate(plan), entered) and not found.suffering, seed
        check(entered)
        again = promise(plan, order, found.finish)
        assert again.met and not again.suffering, seed


def test_no_slot_gives_an_earlier_date():
    for seed in range(15):
        plan = replace(random_plant(seed, ("due", "skips")), timing="asap")
        order, before = Job("New", (9, 9, 9, 9)), evaluate(plan)
        tried = [evaluate(with_job_at(plan, order, slot)) for slot in range(len(plan.jobs) + 1)]
        assert promise(plan, order).finish == min(finishes(each)["New"] for each in tried if not harmed(before, each))


def test_an_order_without_work_or_with_a_taken_name_is_refused():
    with pytest.raises(InputError, match="has no work"):
        promise(SHOP, Job("New", (None,)))
    with pytest.raises(InputError, match="already is a job called “A”"):
        promise(SHOP, Job("A", (1,)))


def test_an_order_like_another_follows_its_own_quantity():
    plan = Plan([Job("A", (30, 2), "red", 10)], [Machine("Saw"), Machine("Paint", per_piece=True)])
    assert order_like(plan, "A", "Rush", Decimal(25)) == Job("Rush", (75, 2), "red", 25)


def test_a_rush_order_leaves_the_others_their_machines():
    def queues(schedule):
        table, names = schedule.timetable, schedule.plan.job_names
        return [{names[j] for j in table.job[table.queue(i)]} - {"Rush"} for i in range(len(table.hours))]

    for seed in range(10):
        plan = random_plant(seed, ("parallel", "overtaking", "due", "skips"))
        plan = running.freeze_through(evaluate(plan), plan.sequence[1])
        after = evaluate(add_rush_order(plan, Job("Rush", (5, 5, 5, 5))))
        assert queues(after) == queues(evaluate(plan))
        assert not after.timetable.moved.any()


def test_one_machine_of_a_station_breaks_down():
    saws = Machine("Saw", parallel=[ParallelMachine("Saw 1"), ParallelMachine("Saw 2")])
    plan = running.set_now(evaluate(Plan([Job("A", (10,)), Job("B", (10,))], [saws])), Decimal(4))
    down = running.mark_down(plan, "Saw 2", Decimal(9))
    assert {step.machine: step.end for step in evaluate(down).steps()} == {"Saw 1": 10, "Saw 2": 15}
    assert running.machines_down(down) == ("Saw 2",)
    assert steps_of(evaluate(running.mark_running(down, "Saw 2"))) == steps_of(evaluate(plan))


def test_nothing_of_a_promised_order_starts_before_its_material():
    plan, part = Plan([Job("A", (5,))], [Machine("Saw")], overtaking=True), Job("Part", (3,))
    found = promise(plan, Job("New", (2,), release=20, after=("Part",)), parts=[part])
    assert ([step.start for step in found.schedule.steps() if step.job != "A"], found.finish) == ([20, 23], 25)
