"""Moving steps by hand among crews, parts, loads and subcontractors. All shops are made up."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest

from fsiw_engine import InputError, Machine, ParallelMachine, evaluate
from fsiw_engine.files.generate import shop_example_plan
from fsiw_engine.model.crews import Crew, Need
from fsiw_engine.model.decision import Queue
from fsiw_engine.planning.edits.queues import move_step, queues_by_start, refusals, shift_step
from fsiw_engine.planning.edits.sequence import move_jobs
from fsiw_engine.planning.edits.step_order import StepOrder, reached, waited_for_by, waits_for
from fsiw_engine.planning.whatif.moves import slot_ranks
from tests.engine.reports.small_shops import baking, galvanising, order, shop


def loads(plan, machine="Oven"):
    table = evaluate(plan).timetable
    leads = dict.fromkeys(table.lead[table.queue(plan.resource_index[machine])].tolist())
    return " ".join("".join(sorted(plan.job_names[job] for job in table.job[table.load_of(at)])) for at in leads)


def with_job(schedule, name, **changes):
    jobs = tuple(replace(job, **changes) if job.name == name else job for job in schedule.plan.jobs)
    return evaluate(replace(schedule.plan, jobs=jobs))


def test_steps_go_into_loads_and_out_of_them_and_loads_move_whole():
    before = baking()
    assert loads(before.plan) == "AB C"
    assert loads(move_step(before, "A", "Oven", 1, into_load=True)) == "B AC"
    assert loads(move_step(before, "B", "Oven", 0)) == "B A C"
    assert loads(move_step(before, "C", "Oven", 1)) == "C AB"
    assert loads(move_step(before, "B", "Oven", 1, whole_load=True)) == "C AB"
    assert loads(shift_step(before, "A", 1, 1)) == loads(shift_step(before, "B", 1, -1)) == "B A C"
    assert loads(shift_step(before, "C", 1, -1)) == "C AB"
    assert loads(move_step(with_job(before, "C", size=2), "C", "Oven", 1, into_load=True)) == "ABC"
    assert loads(move_step(before, "C", "Saw", 0)) == "AB C"
    assert loads(before.plan.afresh(queues=queues_by_start(before.timetable))) == "AB C"
    assert move_step(before, "B", "Oven", 0, into_load=True) is before.plan
    assert move_step(before, "B", "Oven", 0, whole_load=True) is before.plan


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({}, "C has a size of 5, and that load has room for 2 more"),
        ({"size": 1, "family": "Red"}, "C is of Red, and that load of no family"),
        ({"size": 1, "after": ("A",)}, "C has to wait for the step of A that is in that load"),
    ],
)
def test_a_load_says_why_a_step_does_not_fit(changes, reason):
    with pytest.raises(InputError, match=reason):
        move_step(with_job(baking(), "C", **changes), "C", "Oven", 0, into_load=True)


def test_a_load_does_not_go_into_a_smaller_oven():
    ovens = Machine("Oven", capacity=10, parallel=(ParallelMachine("Large"), ParallelMachine("Small", capacity=5)))
    queue = Queue("Oven", ("A", "B"), ("Large", "Large"), loads=(1, 1))
    before = shop([order(name, ("Oven", 60), size=4) for name in "AB"], [ovens], queues=(queue,))
    assert refusals(before, "A", 0, whole_load=True) == {1: "The load has a size of 8, and Small holds 5"}
    assert loads(move_step(before, "A", "Small"), "Small") == "A"


def test_parts_and_assemblies_come_along():
    jobs = [order("X", ("Saw", 60)), order("P", ("Saw", 60)), order("A", ("Saw", 60), after=("P",))]
    before = shop([*jobs, order("Y", ("Saw", 60))], ["Saw"])
    assert loads(before.plan, "Saw") == "X P A Y"
    assert loads(move_step(before, "A", "Saw", 0), "Saw") == "P A X Y"
    assert loads(move_step(before, "P", "Saw", 3), "Saw") == "X Y P A"


def test_a_step_outside_has_no_queue():
    with pytest.raises(InputError, match="“Galvaniser” is outside and has no queue"):
        move_step(galvanising(), "B", "Galvaniser", 0)


def test_a_move_leaves_the_other_turns_at_a_crew():
    jobs = [order("A", ("Saw", 60)), order("B", ("Drill", 60)), order("C", ("Pack", 60)), order("D", ("Pack", 60))]
    stations = [Machine("Saw", needs=(Need("Hands"),)), Machine("Drill", needs=(Need("Hands"),)), "Pack"]
    queues = Queue("Saw", "A", turns=(2,)), Queue("Drill", "B", turns=(1,)), Queue("Pack", "CD", turns=(3, 4))
    before = shop(jobs, stations, crews=(Crew("Hands", 1),), queues=queues)
    starts = evaluate(move_step(before, "D", "Pack", 0)).timetable.start
    assert starts[1] == starts[3] < starts[0] == starts[2]


@pytest.mark.usefixtures("unrepaired")
def test_in_the_sheet_metal_shop_only_what_is_moved_changes_and_previews_hold():
    before, chance = evaluate(shop_example_plan()), Random(1)
    plan, table = before.plan, before.timetable
    assert list(evaluate(plan.afresh(queues=StepOrder.of(before).queues())).steps()) == list(before.steps())
    for step in chance.sample(np.flatnonzero(~table.is_outside).tolist(), 8):
        (job, _, visit), machine = table.name_of(step), int(table.machine[step])
        place = chance.randrange(len(table.queue(machine)))
        after = evaluate(move_step(before, job, plan.resources[machine].name, place, visit)).timetable
        own = {step} | reached([step], waits_for(table)) | reached([step], waited_for_by(table))
        for i in np.unique(table.machine[~table.is_outside]):
            stayed = [other for other in table.queue(i).tolist() if other not in own]
            assert np.array_equal(np.sign(np.diff(after.start[stayed])), np.sign(np.diff(table.start[stayed])))
    for ranked in list(slot_ranks(before, ["WO-41063"], 0))[::16]:
        assert ranked[1:] == evaluate(move_jobs(plan, ["WO-41063"], ranked.slot)).timetable.rank
