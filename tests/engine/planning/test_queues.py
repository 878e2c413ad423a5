from dataclasses import replace
from datetime import datetime, time
from random import Random

import pytest

from fsiw_engine import (
    Calendar,
    InputError,
    Job,
    Machine,
    ParallelMachine,
    Plan,
    RouteStep,
    Shift,
    WorkingHours,
    evaluate,
)
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.planning.edits.queues import move_step, refusals, shift_step, with_machine_pin, with_queues_kept
from fsiw_engine.planning.edits.running import freeze_through
from tests.support.plant_check import check
from tests.support.plants import FEATURES, mixed_shop, random_plant

SAWS = Machine("Saw", parallel=(ParallelMachine("Saw 1"), ParallelMachine("Saw 2")))
SHOP = Plan([Job(name, (10, 10)) for name in "ABCD"], (SAWS, Machine("Paint")), overtaking=True, timing="asap")


def queues(schedule):
    plan, table = schedule.plan, schedule.timetable
    return {
        own.name: [plan.job_names[job] for job in table.job[table.queue(i)]] for i, own in enumerate(plan.resources)
    }


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.usefixtures("unrepaired")
def test_only_the_moved_step_changes_its_machine_or_its_place(seed):
    chance = Random(seed)
    features = [
        name for name in FEATURES if name not in ("longest waits", "buffers") and (name != "overtaking" or seed % 4)
    ]
    before = evaluate(random_plant(seed, features))
    plan, table = before.plan, before.timetable
    steps = [step for step, k in enumerate(table.station.tolist()) if plan.overtaking or len(plan.resources_at[k]) > 1]
    for step in chance.sample(steps, min(len(steps), 3)):
        job, station, place = plan.job_names[table.job[step]], int(table.station[step]), chance.randrange(8)
        able = [i for i in plan.resources_at[station] if i not in refusals(before, job, station)]
        machine, expected = plan.resources[chance.choice(able)].name, queues(before)
        expected[plan.resources[table.machine[step]].name].remove(job)
        expected[machine].insert(place, job)
        if not plan.overtaking:
            expected[machine].sort(key=plan.sequence.index)
        after = evaluate(move_step(before, job, machine, place))
        assert queues(after) == expected
        check(after)


def test_a_limit_that_the_move_breaks_is_data():
    plan = replace(SHOP, machines=(Machine("Saw", max_wait=0), Machine("Paint")))
    assert not evaluate(plan).timetable.broken
    after = evaluate(shift_step(evaluate(plan), "A", 1, 1))
    assert queues(after) == {"Saw": list("ABCD"), "Paint": list("BACD")}
    assert [(at.kind, after.timetable.name_of(at.step)) for at in after.timetable.broken] == [
        ("longest wait", ("A", "Paint", 0))
    ]


def test_the_sequence_follows_a_first_step_and_a_move_to_its_own_place_changes_nothing():
    schedule = evaluate(SHOP)
    assert queues(schedule)["Saw 1"] == ["A", "C"]
    assert move_step(schedule, "D", "Saw 1", 0).sequence == tuple("DABC")
    assert move_step(schedule, "D", "Paint", 0).sequence == SHOP.sequence
    assert move_step(schedule, "C", "Saw 1") is SHOP
    assert shift_step(schedule, "A", 0, -1) is SHOP


def test_a_pin_holds_against_the_rule_and_moves_with_its_step():
    pinned = with_machine_pin(SHOP, "A", "Saw 2", True)
    assert "A" in queues(evaluate(pinned, "DCBA"))["Saw 2"]
    assert move_step(evaluate(pinned), "A", "Saw 1").machine_pins == {("A", "Saw 1")}
    assert with_machine_pin(pinned, "A", "Saw 2", False) == SHOP


def test_a_step_never_gets_ahead_of_frozen_or_started_ones():
    frozen = evaluate(freeze_through(evaluate(SHOP), "A"))
    started = evaluate(replace(SHOP, now=5, progress=[Confirmation("A", "Saw", 0, machine="Saw 1")]))
    for schedule, words in ((frozen, "is frozen"), (started, "has already started")):
        assert queues(evaluate(move_step(schedule, "D", "Saw 1", 0)))["Saw 1"][:2] == ["A", "D"]
        with pytest.raises(InputError, match=words):
            move_step(schedule, "A", "Saw 2")


def test_machines_say_why_they_cannot_take_a_step():
    short = replace(SAWS, at_closing="fit", parallel=(*SAWS.parallel, ParallelMachine("Saw 3", calendar="Short")))
    plan = Plan(
        [Job("A", (90,), on={"Saw 2": None})],
        (short,),
        unit="minutes",
        calendar=Calendar(datetime(2027, 3, 1, 6)),
        calendars={"Short": WorkingHours((Shift("Hour", time(8), time(9)),))},
    )
    assert refusals(evaluate(plan), "A", 0) == {
        1: "A is marked as unable to run on Saw 2",
        2: "A can't pause here, and fits into no shift of Saw 3",
    }
    with pytest.raises(InputError, match="no shift of Saw 3"):
        move_step(evaluate(plan), "A", "Saw 3")
    with pytest.raises(InputError, match="no machine called “Drill”"):
        move_step(evaluate(plan), "A", "Drill")
    with pytest.raises(InputError, match="can't pass each other"):
        shift_step(evaluate(plan), "A", 0, 1)


@pytest.mark.parametrize("seed", range(40))
def test_spelling_out_the_queues_changes_no_time(seed):
    before = evaluate(random_plant(seed, [name for name in FEATURES if name != "overtaking" or seed % 4], jobs=12))
    assert list(evaluate(with_queues_kept(before)).steps()) == list(before.steps())


def steps_on(schedule):
    table = schedule.timetable
    return [[table.name_of(step) for step in table.queue(i)] for i in range(len(table.hours))]


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.usefixtures("unrepaired")
def test_with_routes_a_step_stays_where_it_is_put_and_only_its_own_job_follows(seed):
    chance, before = Random(seed), evaluate(mixed_shop(seed))
    plan, table = before.plan, before.timetable
    for step in chance.choices(range(len(table.row)), k=4):
        name = job, station, visit = table.name_of(step)
        k = plan.station_index[station]
        i = chance.choice([i for i in plan.resources_at[k] if i not in refusals(before, job, k, visit)])
        expected = [[other for other in queue if other != name] for queue in steps_on(before)]
        expected[i].insert(place := chance.randint(0, len(expected[i])), name)
        moved = move_step(before, job, plan.resources[i].name, place, visit)
        check(after := evaluate(moved))
        for found, wanted in zip(steps_on(after), expected, strict=True):
            assert sorted(found) == sorted(wanted)
            assert [at for at in found if at[0] != job or at == name] == [
                at for at in wanted if at[0] != job or at == name
            ]
        assert moved is plan or with_queues_kept(after).queues == moved.queues


def test_a_step_takes_along_only_the_steps_that_would_contradict_it():
    def job(name, stations):
        return Job(name, route=[RouteStep(station, 10) for station in stations.split()])

    jobs = [job("A", "Laser Bend"), job("B", "Laser Bend Laser"), job("C", "Bend Laser")]
    before = evaluate(Plan(jobs, [Machine("Laser"), Machine("Bend")], overtaking=True, timing="asap"))
    assert queues(before) == {"Laser": list("ABCB"), "Bend": list("CAB")}
    assert queues(evaluate(shift_step(before, "B", 0, -1, visit=1))) == {"Laser": list("ABBC"), "Bend": list("CAB")}
    assert queues(evaluate(move_step(before, "B", "Laser", 0, visit=1))) == {"Laser": list("BBAC"), "Bend": list("CBA")}
    assert queues(evaluate(move_step(before, "A", "Laser", 3))) == {"Laser": list("BCBA"), "Bend": list("CBA")}
    with pytest.raises(InputError, match="no visit 2 to “Laser”"):
        move_step(before, "A", "Laser", 0, visit=1)
