from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import pytest

from fsiw_engine import ChangeoverMatrix, InputError, Plan, evaluate
from fsiw_engine.files.generate import example_plan, random_plan
from fsiw_engine.planning.edits import clock, line, running
from fsiw_engine.planning.edits.table import remove_jobs


@pytest.fixture(scope="module")
def under_way():
    """A plan with a time in every place that can hold one."""
    plan = line.with_machine(replace(example_plan(), margin=30), 1, busy_until=datetime(2027, 3, 1, 8))
    now = datetime(2027, 3, 1, 15)
    plan = running.mark_down(running.set_now(evaluate(plan), now), "Weld", datetime(2027, 3, 1, 17))
    plan = evaluate(plan).line.with_times_fixed(remove_jobs(plan, plan.sequence[1:3]), len(plan.frozen) - 2)
    assert plan.kept
    assert any(entry.holds for entry in plan.frozen)
    return plan


def clock_times(plan):
    schedule = evaluate(plan)
    return [schedule.clock(step.start) for step in schedule.operations()], schedule.late_jobs


@pytest.mark.parametrize("name", line.COST_PRESETS)
def test_a_preset_is_recognised(name):
    assert line.cost_preset_of(line.with_cost_preset(example_plan(), name)) == name


def test_finish_earliest_costs_the_makespan_less_a_constant():
    plan = line.with_cost_preset(random_plan(6, 4), "Finish earliest")
    schedules = [evaluate(plan, order) for order in ("123456", "654321", "315264")]
    assert len({schedule.makespan for schedule in schedules}) == 3
    assert len({schedule.makespan - schedule.cost for schedule in schedules}) == 1


def test_a_family_is_added_to_a_matrix_and_taken_out():
    plan = line.with_machine(Plan.from_times([[1]]), 0, changeover=ChangeoverMatrix(("A", "B"), ((99, 2), (3, 0))))
    grown = line.with_matrix(plan, 0, times={("C", "A"): Decimal(1)})
    assert grown.machines[0].changeover.times == ((0, 2, 3), (3, 0, 3), (1, 3, 0))
    assert line.remove_families(grown, 0, {"B"}).machines[0].changeover == ChangeoverMatrix(
        ("A", "C"), ((0, 3), (1, 0))
    )


def test_without_its_calendar_a_plan_keeps_every_time(under_way):
    before, after = evaluate(under_way), evaluate(clock.without_calendar(under_way))
    assert list(after.operations()) == list(before.operations())
    assert (after.lateness, after.cost) == (before.lateness, before.cost)
    assert clock.has_clock_times(under_way)
    assert not clock.has_clock_times(clock.with_calendar(after.plan, under_way.calendar))


@pytest.mark.parametrize("dated", [True, False])
def test_converting_the_unit_keeps_every_time(under_way, dated):
    plan = under_way if dated else replace(clock.without_calendar(under_way), calendar=under_way.calendar)
    in_seconds = clock.converted_to(plan, "seconds")
    assert clock_times(in_seconds) == clock_times(plan)
    assert (in_seconds.margin, clock.converted_to(in_seconds, "minutes")) == (1800, plan)


def test_rounding_is_told_and_never_makes_a_step_vanish():
    plan = replace(Plan.from_times([["0.001", 0, None, 1800]]), unit="seconds")
    assert clock.converted_to(plan, "hours").jobs[0].times == (Decimal("0.000001"), 0, None, Decimal("0.5"))
    assert not clock.converts_exactly(plan, "hours")
    assert clock.converts_exactly(replace(plan, unit="hours"), "seconds")


def test_a_calendar_keeps_its_unit():
    with pytest.raises(InputError, match="calendar needs a time unit"):
        clock.with_unit(example_plan(), None)


def test_frozen_jobs_that_a_calendar_would_move_are_named(under_way):
    assert clock.displaced_jobs(under_way, clock.with_hours(under_way, "", holidays=[date(2027, 3, 4)])) == ()
    closed = clock.with_hours(under_way, "", holidays=[date(2027, 3, 1)])
    assert clock.displaced_jobs(under_way, closed) == tuple(entry.job for entry in under_way.frozen)
