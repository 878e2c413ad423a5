import json
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from random import Random

import numpy as np
import pytest

from fsiw_engine import InputError, Job, Machine, Plan, evaluate
from fsiw_engine.cli import main
from fsiw_engine.files.plan_file import save_plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.planning.margin import margin_offer, resequenced_offer
from fsiw_engine.planning.odds import SAFE, risk, shaky_orders
from fsiw_engine.timing.replay import Replay
from tests.engine.timing.general.twins import linked_steps
from tests.support.plant_model import after
from tests.support.plants import FEATURES, ROUTED, mixed_plant, mixed_shop, random_plant
from tests.support.running_plans import plan_under_way

# Held, the second job enters just in time for the slow machine, and ends at 210.
HELD = Plan([Job("A", (10, 100)), Job("B", (80, 100), due=225)], [Machine("Saw"), Machine("Paint")])


def plain_replay(plant, steps, entries, factor):
    """Each job's finish. `factor(index)` is what a step's time is multiplied by."""
    times, finishes = {}, {}

    def span(step):
        if id(step) not in times:
            machine, ahead, before = step.machine, step.ahead, step.before
            free = max(
                machine.resumes, span(ahead)[1] if ahead else 0, span(ahead.gate)[0] if ahead and ahead.gate else 0
            )
            since = max(
                after(machine.open, free, step.changeover),
                entries[step.job.name] if step.duration and not before else 0,
                step.release if step.duration else 0,
                span(step.via)[1] if step.via else 0,
                span(step.sharer)[0] if step.sharer and step.sharer is not step else 0,
                span(before)[1] + before.min_wait if before else 0,
            )
            duration = step.duration * factor(next(v for v, other in enumerate(steps) if other is step))
            times[id(step)] = plant.span(machine, since, duration) if duration else (since, since)
        return times[id(step)]

    for step in steps:
        if step.duration and not step.after:
            finishes[step.job.name] = span(step)[1]
    return finishes


def entries_of(schedule, plant):
    return {step.job: plant.at(step.start) for step in reversed(list(schedule.steps()))}


def test_each_replay_equals_its_naive_twin():
    for seed in range(120):
        schedule = evaluate(plan := mixed_plant(seed) if seed < 80 else mixed_shop(seed, ROUTED[:-2]))
        (plant, steps), replay = linked_steps(plan), Replay(schedule, [0.25] * len(plan.machines))
        found = replay.units(replay.finishes(8, seed))
        draws = np.random.default_rng(seed).integers(1 << 16, size=(8, len(steps) + 1), dtype=np.uint16)
        numbers = [step.number for step in steps]
        for run in (0, 7):
            factors = [Fraction(3, 4) + Fraction(int(draw), 2 * 0xFFFF) for draw in draws[run, numbers]]
            for name, finish in plain_replay(plant, steps, entries_of(schedule, plant), factors.__getitem__).items():
                assert found[plan.job_index[name], run] == pytest.approx(float(finish), rel=1e-6, abs=1e-3), seed


def test_the_chances_agree_with_a_plain_simulation():
    plan, random = random_plant(3, [f for f in FEATURES if f != "shifts"], jobs=5, stations=3), Random(1)
    finishes = {step.job: step.end for step in evaluate(plan).steps()}
    plan = replace(plan, jobs=[replace(job, due=finishes[job.name] + 3) for job in plan.jobs])
    schedule, (plant, steps) = evaluate(plan), linked_steps(plan)
    entries = entries_of(schedule, plant)
    runs = [plain_replay(plant, steps, entries, lambda _: Fraction(random.uniform(0.7, 1.3))) for _ in range(600)]
    simulated = {job.name: np.mean([run[job.name] <= job.due for run in runs]) for job in plan.jobs}
    assert risk(schedule, spread=0.3, runs=20_000).on_time == pytest.approx(simulated, abs=0.06)
    assert any(0.2 < chance < 0.8 for chance in simulated.values())


@pytest.mark.parametrize(("due", "chance"), [(79, 0), (90, 0.25), (100, 0.5), (116, 0.9), (120.5, 1)])
@pytest.mark.parametrize("scale", [Decimal("0.001"), 1, 10**7])
def test_one_step_has_the_closed_form(due, chance, scale):
    plan = Plan([Job("A", (100 * scale,), due=Decimal(due) * scale)], [Machine("Saw")])
    odds = risk(evaluate(plan), runs=40_000)
    assert odds.on_time["A"] == pytest.approx(chance, abs=0.01)
    assert [float(edge / scale) for edge in odds.finish] == pytest.approx([82, 118], abs=0.3)


def test_without_a_spread_just_the_late_jobs_are_late():
    kept = [feature for feature in FEATURES if feature != "longest waits"]
    for plan in [*(mixed_plant(seed, kept) for seed in range(60)), *map(plan_under_way, range(60))]:
        schedule = evaluate(plan)
        if not any(machine.down for machine in plan.machines):
            chances = risk(schedule, spread=0, runs=1).on_time
            assert {name for name, chance in chances.items() if not chance} == set(schedule.late_jobs)


def test_a_station_may_have_its_own_spread_and_finished_steps_have_none():
    sure = replace(HELD, spread=Decimal("0.5"), machines=[Machine("Saw"), Machine("Paint", spread=0)])
    done = [Confirmation("A", "Saw", 0, 10), Confirmation("B", "Saw", 10, 90), Confirmation("A", "Paint", 10)]
    assert risk(evaluate(sure)).on_time["B"] < SAFE
    assert risk(evaluate(replace(sure, progress=done, now=90))).finish == (210, 210)
    low, high = risk(evaluate(replace(sure, progress=done, now=90)), spread=0.1).job_finish["A"]
    assert (low, high) == pytest.approx(
        (Decimal("108.2"), Decimal("111.8")), abs=Decimal("0.1")
    )  # of the 20 that are left


def test_the_offered_margin_is_the_least_that_lifts_the_shaky_orders():
    jobs = [Job("A", (10, 300, 10)), Job("B", (100, None, None), due=1000), Job("C", (10, 10, 10))]
    line = [Machine("Saw", idle_cost=0), Machine("Oven"), Machine("Pack")]
    schedule = evaluate(Plan([replace(job, due=job.due and 305) for job in jobs], line, "ACB", overtaking=True))
    odds = risk(schedule)
    offer = margin_offer(schedule, odds)
    assert offer.lifted == shaky_orders(schedule, odds) == ("B",) and offer.schedule.cost > schedule.cost
    assert risk(offer.schedule).on_time["B"] >= SAFE
    assert risk(evaluate(replace(offer.schedule.plan, margin=offer.schedule.plan.margin - 1))).on_time["B"] < SAFE


def test_no_margin_is_offered_where_none_helps():
    schedule = evaluate(HELD)
    assert margin_offer(schedule, risk(schedule)) == (None, (), ("B",), False)


def test_another_sequence_is_offered_where_that_helps():
    schedule = evaluate(HELD)
    offer = resequenced_offer(schedule, risk(schedule))
    assert (offer.lifted, offer.beyond_help, offer.schedule.sequence) == (("B",), (), ("B", "A"))
    assert offer.schedule.plan.jobs == HELD.jobs and risk(offer.schedule).on_time["B"] >= SAFE


@pytest.mark.parametrize(
    ("options", "words"), [({"spread": 20}, "share such as 0.2"), ({"runs": 0}, "from 1 to 100,000")]
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        risk(evaluate(HELD), **options)


def test_the_command_prints_each_dated_jobs_chance(tmp_path, capsys):
    save_plan(HELD, path := tmp_path / "plan.fsiw")
    assert main(["risk", str(path), "--spread", "0.3", "--runs", "500", "--seed", "4", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["on_time"] == risk(evaluate(HELD), spread=0.3, runs=500, seed=4).on_time
    assert main(["risk", str(path)]) == 0
    assert "not enough for B" in capsys.readouterr().out
