"""After a move by hand the disturbed steps make way, and the planner's choice stays."""

from dataclasses import replace
from functools import partial
from itertools import islice
from random import Random

import pytest

from fsiw_engine import Job, Machine, Plan, RouteStep, evaluate, publish
from fsiw_engine.files.generate import shop_example_plan
from fsiw_engine.planning.day.comparing import steps_by_name
from fsiw_engine.planning.edits.queues import move_step
from fsiw_engine.planning.edits.sequence import allowed_slots, move_jobs
from fsiw_engine.planning.whatif.moves import add_rush_order, moved, slot_ranks
from tests.support.plant_check import check
from tests.support.plants import mixed_shop
from tests.support.tied_shops import tied_shop


def job(name, *steps, **more):
    return Job(name, route=[RouteStep(station, time) for station, time in steps], **more)


STATIONS = [Machine("Saw"), Machine("Drill"), Machine("Pack")]
JOBS = [job("A", ("Saw", 10), ("Pack", 5)), job("B", ("Drill", 15), ("Pack", 5), due=20), job("C", ("Saw", 50))]
SHOP = Plan(JOBS, STATIONS, overtaking=True, timing="asap")


@pytest.mark.parametrize(
    "move",
    [
        lambda: move_jobs(SHOP, ["C"], 0),
        lambda: move_step(evaluate(SHOP), "C", "Saw", 0),
        lambda: add_rush_order(Plan(JOBS[:2], STATIONS, overtaking=True, timing="asap"), JOBS[2], earliest=True),
    ],
)
def test_nobody_waits_at_an_empty_machine_for_a_job_that_was_pushed(move):
    assert evaluate(SHOP).late_jobs == ()
    starts = {(step.job, step.station): step.start for step in evaluate(move()).steps()}
    assert starts == {("C", "Saw"): 0, ("A", "Saw"): 50, ("A", "Pack"): 60, ("B", "Drill"): 0, ("B", "Pack"): 15}


def ahead_of(table, step):
    queue = table.queue(table.machine[step]).tolist()
    return queue[: queue.index(step)]


def random_moves():
    """Each schedule, the step that is placed, and a function that makes the move."""
    for seed in range(80):
        chance, before = Random(seed), evaluate((mixed_shop, tied_shop)[seed % 2](seed, jobs=10))
        plan, table = before.plan, before.timetable
        if not (plan.overtaking and len(table.row)) or table.is_outside[step := chance.randrange(len(table.row))]:
            continue
        (name, _, visit), machine = table.name_of(step), plan.resources[table.machine[step]].name
        place, slot = chance.randrange(6), chance.choice(allowed_slots(plan, [name]))
        yield step, partial(move_step, before, name, machine, place, visit)
        if not table.is_outside[first := table.steps_of(table.job[step])[0]]:
            yield first, partial(move_jobs, plan, [name], slot)


def test_the_choice_and_the_machines_stay_and_the_rank_is_no_worse(request):
    moves = list(random_moves())
    repaired = [evaluate(move()) for _, move in moves]
    request.getfixturevalue("unrepaired")
    gains = 0
    for (step, move), after in zip(moves, repaired, strict=True):
        rigid, table = evaluate(move()), after.timetable
        check(after)
        assert after.sequence == rigid.sequence
        assert (table.machine == rigid.timetable.machine).all()
        assert ahead_of(table, step) == ahead_of(rigid.timetable, step)
        assert table.rank <= rigid.timetable.rank
        gains += table.rank < rigid.timetable.rank
    assert gains > 10


def test_in_a_published_plan_the_days_before_the_move_keep_their_times():
    before = evaluate(publish(shop_example_plan()))
    name, slot = before.sequence[-5], len(before.sequence) - 12
    after = evaluate(moved(before, [name], slot))
    old, new = steps_by_name(before), steps_by_name(after)
    entry = min(step.start for step in new.values() if step.job == name)
    assert after.sequence[slot] == name
    assert entry < min(step.start for step in old.values() if step.job == name)
    assert all(new[at].start == step.start for at, step in old.items() if step.start.date() < entry.date())


def test_the_rank_of_each_slot_is_that_of_the_repaired_plan():
    before = evaluate(shop_example_plan())
    for ranked in islice(slot_ranks(before, ["WO-41063"], 0), 0, 25, 6):
        assert ranked[1:] == evaluate(move_jobs(before.plan, ["WO-41063"], ranked.slot)).timetable.rank


def test_a_job_that_is_put_later_does_not_pass_those_that_are_held_back_for_the_bottleneck():
    jobs = [job(name, ("Saw", 1), ("Pack", 10)) for name in "ABCDEF"]
    after = evaluate(
        move_jobs(Plan([*jobs[1:], replace(jobs[0], due=11)], STATIONS, tuple("ABCDEF"), overtaking=True), ["A"], 4)
    )
    assert [step.job for step in sorted(after.steps(), key=lambda step: step.start) if step.station == "Pack"] == list(
        "BCDEAF"
    )
