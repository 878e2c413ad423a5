from datetime import datetime
from decimal import Decimal
from random import Random

import pytest

from fsiw_engine import InputError, Plan, evaluate, solve
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.methods.table import METHODS
from fsiw_engine.planning.edits import running
from tests.support.running_plans import broken_down, flagged, operators_view, plan_under_way, seeded_plan, some_moment

LINE = Plan.from_times([[10, 20], [10, 20], [10, 20], [10, 20]])  # held: they enter at 0, 20, 40 and 60


def frozen(plan):
    return "".join(entry.job for entry in plan.frozen)


def at(plan, now):
    return running.set_now(evaluate(plan), Decimal(now))


def harmless_edit(plan, random):
    schedule = evaluate(plan)
    moment = some_moment(schedule, random, plan.now)
    return random.choice(
        [
            lambda: running.freeze_through(schedule, random.choice(plan.sequence)),
            lambda: running.unfreeze(schedule),
            lambda: running.set_now(schedule, moment),
            lambda: running.set_now(schedule, random.choice([None, some_moment(schedule, random)])),
        ]
    )()


def check_history(seed):
    random, plan = Random(seed), seeded_plan(seed)
    for _ in range(6):
        if plan.now is not None and random.random() < 0.3:
            plan = broken_down(plan, random)
        if random.random() < 0.3:
            rest = list(plan.sequence[len(plan.frozen) :])
            before = operators_view(plan)
            plan = plan.with_sequence([*plan.sequence[: len(plan.frozen)], *random.sample(rest, len(rest))])
            assert all(operators_view(plan)[entry.job] == before[entry.job] for entry in plan.frozen)
        before, were_frozen = operators_view(plan), {entry.job for entry in plan.frozen + plan.kept}
        plan = harmless_edit(plan, random)
        assert operators_view(plan) == {job: before[job] for job in plan.sequence}
        assert flagged(plan) <= were_frozen
        assert len(plan.frozen) >= running.entered_by(evaluate(plan), plan.now)
        if not plan.jobs:
            break
    assert plan_from_bytes(plan_to_bytes(plan)) == plan


def test_freezing_and_setting_now_change_no_time():
    for seed in range(80):
        check_history(seed)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_leaves_frozen_times_and_pinned_positions(method):
    plans = [plan for plan in map(plan_under_way, range(40)) if 0 < len(plan.frozen) < len(plan.jobs) - 1]
    assert len(plans) >= 5
    for plan in plans:
        found = solve(plan, method, time_limit=0.05, threads=1).plan
        before, after = operators_view(plan), operators_view(found)
        assert all(after[entry.job] == before[entry.job] for entry in plan.frozen)
        assert all(found.sequence.index(job) == plan.sequence.index(job) for job in plan.pins)


def test_now_freezes_the_jobs_that_have_entered_but_not_one_about_to():
    assert [frozen(at(LINE, now)) for now in (0, 1, 20, "20.5", 500)] == ["", "1", "1", "12", "1234"]


def test_nothing_is_planned_before_now():
    plan = at(LINE, 35).with_timing("asap")
    assert evaluate(plan).starts == (0, 20, 35, 45)
    assert solve(plan, "lpt").schedule.starts[:3] == (0, 20, 35)


def test_freezing_stores_no_more_than_it_must_and_unfreezing_undoes_it():
    plan = running.freeze_through(evaluate(LINE), "2")
    assert [(entry.time, entry.holds) for entry in plan.frozen + plan.kept] == [(0, ()), (20, ())]
    assert frozen(running.unfreeze(evaluate(plan), "2")) == "1"
    assert running.unfreeze(evaluate(plan)) == LINE
    assert frozen(running.freeze_through(evaluate(plan), "1")) == "12"


def test_a_job_that_has_entered_stays_frozen():
    schedule = evaluate(running.freeze_through(evaluate(at(LINE, 25)), "4"))
    assert frozen(schedule.plan) == "1234"
    assert frozen(running.unfreeze(schedule)) == "12"
    with pytest.raises(InputError, match="“2” has already entered"):
        running.unfreeze(schedule, "2")


def test_a_breakdown_pauses_work_flags_it_and_can_be_taken_back():
    under_way = at(LINE, 25)
    down = running.mark_down(under_way, "M2", Decimal(45))
    assert operators_view(down)["1"][-1] == (10, 50, 0)
    assert operators_view(down)["2"][-1] == (50, 70, 0)
    assert flagged(down) == {"1", "2"}
    assert running.machines_down(down) == ("M2",)
    assert operators_view(running.mark_running(down, "M2")) == operators_view(under_way)
    assert operators_view(running.mark_down(down, "M2", Decimal(30)))["1"][-1] == (10, 35, 0)

    repaired = running.mark_running(at(down, 32), "M2")
    assert operators_view(repaired)["1"][-1] == (10, 37, 0)
    assert running.machines_down(repaired) == ()


def test_flags_and_taking_back_survive_more_freezing():
    under_way = at(LINE, 35)
    down = running.mark_down(under_way, "M2", Decimal(55))
    assert flagged(running.freeze_through(evaluate(down), "4")) == {"2"}
    more = running.freeze_through(evaluate(down), "4")
    assert operators_view(running.mark_running(more, "M2"))["2"] == operators_view(under_way)["2"]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda: running.mark_down(LINE, "M1", Decimal(5)), "Set “now” first"),
        (lambda: running.mark_down(at(LINE, 5), "M1", Decimal(5)), "Give a later end"),
        (lambda: running.mark_down(at(LINE, 5), "Saw", Decimal(9)), "no machine called “Saw”"),
        (lambda: at(LINE, -1), "before the plan's start"),
        (lambda: running.set_now(evaluate(LINE), datetime(2027, 1, 1)), "no calendar"),
    ],
)
def test_refusals(edit, message):
    with pytest.raises(InputError, match=message):
        edit()
