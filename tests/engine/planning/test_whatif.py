from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import count, permutations
from random import Random
from threading import Event

from fsiw_engine import ChangeoverMatrix, Job, Machine, Plan, evaluate
from fsiw_engine.files.generate import random_plan
from fsiw_engine.planning.edits.running import freeze_through
from fsiw_engine.planning.edits.scenarios import keep_scenario, with_baseline
from fsiw_engine.planning.edits.sequence import allowed_slots, move_jobs, with_pins
from fsiw_engine.planning.whatif.baseline import baseline_schedule
from fsiw_engine.planning.whatif.moves import (
    add_rush_order,
    best_slot,
    hopeless_jobs,
    newly_late,
    rank_of,
    slot_ranks,
    suggestions,
)
from tests.support.plants import mixed_plant
from tests.support.running_plans import plan_under_way


def rank(plan):
    schedule = evaluate(plan)
    return 0, schedule.lateness if plan.due_dates_first else 0, schedule.cost


def open_jobs(plan):
    return plan.sequence[len(plan.frozen) :]


def test_each_slot_shows_what_the_move_gives():
    ways = set()
    for seed in range(150):
        random, plan = Random(seed), plan_under_way(seed)
        if not open_jobs(plan):
            continue
        jobs = random.sample(open_jobs(plan), min(len(open_jobs(plan)), random.choice([1, 1, 2, 3])))
        schedule, first = evaluate(plan), random.randrange(len(plan.jobs))
        ranks = list(slot_ranks(schedule, jobs, first))
        assert sorted(ranks) == [(slot, *rank(move_jobs(plan, jobs, slot))) for slot in allowed_slots(plan, jobs)]
        distances = [abs(ranked.slot - first) for ranked in ranks]
        assert distances == sorted(distances)
        assert rank(move_jobs(plan, jobs, best_slot(schedule, jobs))) == min(ranked[1:] for ranked in ranks)
        ways.add((len(jobs) == 1 and not plan.pins and all(job.due is None for job in plan.jobs), bool(plan.kept)))
    assert ways >= {(True, False), (False, False), (False, True)}


def test_cancelling_ends_the_slots():
    cancel = Event()
    ranks = slot_ranks(evaluate(random_plan(9, 3)), ["1", "2"], 0, cancel)
    next(ranks)
    cancel.set()
    assert list(ranks) == []


def test_of_equal_places_a_job_keeps_its_own():
    assert best_slot(evaluate(Plan.from_times([[3, 4]] * 5)), ["3"]) == 2


def test_suggestions_are_the_best_single_moves():
    suggested = 0
    for seed in range(50):
        plan = plan_under_way(seed)
        movable = [job for job in open_jobs(plan) if job not in plan.pins]
        best = {job: min(rank(move_jobs(plan, [job], at)) for at in allowed_slots(plan, [job])) for job in movable}
        found = list(suggestions(evaluate(plan), 3))
        moves = found[-1].moves if found else ()
        ranks = [rank(move_jobs(plan, [move.job], move.slot)) for move in moves]
        assert ranks == sorted(best[move.job] for move in moves) == [rank(move.schedule.plan) for move in moves]
        assert ranks[:1] == sorted(value for value in best.values() if value < rank(plan))[:1]
        assert len({move.schedule.sequence for move in moves}) == len(moves) <= 3
        suggested += len(moves)
    assert suggested > 30


def test_a_large_search_keeps_to_nearby_places_and_says_so(monkeypatch):
    plan = random_plan(40, 3)
    plan = replace(plan, jobs=[replace(job, due=Decimal(300)) for job in plan.jobs])
    assert not list(suggestions(evaluate(plan)))[-1].nearby_only
    monkeypatch.setattr(
        "fsiw_engine.planning.whatif.moves.thread_time", partial(next, (0.015 * tick for tick in count()))
    )
    *_, found = suggestions(evaluate(plan))
    assert found.nearby_only and found.moves
    assert all(rank(move.schedule.plan) < rank(plan) for move in found.moves)


def test_moves_on_a_general_line_show_what_they_give():
    suggested = 0
    for seed in range(12):
        plan = mixed_plant(seed)
        schedule, job = evaluate(plan), plan.sequence[-1]
        ranks = {at: rank_of(evaluate(move_jobs(plan, [job], at))) for at in allowed_slots(plan, [job])}
        assert {ranked.slot: ranked[1:] for ranked in slot_ranks(schedule, [job], 0)} == ranks
        moves = list(suggestions(schedule, 2))[-1].moves
        found = [rank_of(move.schedule) for move in moves]
        assert found == sorted(found)
        assert min([*found, rank_of(schedule)]) <= min(ranks.values())
        suggested += len(moves)
    assert suggested > 8


def test_a_rush_order_reorders_nothing_and_takes_the_best_slot_allowed():
    for seed in range(50):
        plan = plan_under_way(seed)
        job = replace(plan.jobs[0], name="Rush")
        options = [
            replace(plan, jobs=(*plan.jobs, job), sequence=(*plan.sequence[:at], "Rush", *plan.sequence[at:]), kept=())
            for at in range(len(plan.frozen), len(plan.jobs) + 1)
        ]
        pins_stay = [p for p in options if all(p.sequence.index(pin) == plan.sequence.index(pin) for pin in plan.pins)]
        assert add_rush_order(plan, job) == min(pins_stay, key=rank)
        assert add_rush_order(plan, job, earliest=True) == pins_stay[0]
        assert add_rush_order(plan, job, pass_pins=True) == min(options, key=rank)


def test_who_becomes_late():
    plan = Plan([Job("A", (5,), due=1), Job("B", (5,), due=10), Job("C", (5,), due=99)], [Machine("M")])
    rushed = add_rush_order(plan, Job("Rush", (5,)), earliest=True)
    assert newly_late(evaluate(plan), evaluate(rushed)) == ("B",)


def test_hopeless_jobs_are_late_in_every_sequence():
    named = missed = 0
    for seed in range(200):
        plan = plan_under_way(seed)
        if len(open_jobs(plan)) > 4 or all(job.due is None for job in plan.jobs):
            continue
        orders = [(*plan.sequence[: len(plan.frozen)], *rest) for rest in permutations(open_jobs(plan))]
        always_late = set.intersection(*(set(evaluate(plan, order).late_jobs) for order in orders))
        hopeless = set(hopeless_jobs(plan))
        assert hopeless <= always_late
        assert hopeless == always_late or any(machine.changeover for machine in plan.machines)
        named, missed = named + len(hopeless), missed + len(always_late - hopeless)
    assert named > 10 * max(missed, 1)


def test_a_job_that_a_way_round_gets_in_on_time_is_not_hopeless():
    matrix = ChangeoverMatrix(("a", "b", "c"), [[0, 1, 50], [1, 0, 1], [1, 1, 0]])
    plan = Plan([Job("C", (1,), "c", due=4), Job("B", (1,), "b")], [Machine("M", changeover=matrix, set_up_for="a")])
    assert hopeless_jobs(plan) == ()
    assert evaluate(plan, "BC").late_jobs == ()


def test_the_order_as_entered_follows_frozen_jobs_and_is_timed_once():
    plan = freeze_through(evaluate(random_plan(5, 3), "42513"), "2")
    baseline = baseline_schedule(plan)
    assert baseline.sequence == tuple("42135")
    assert baseline.starts[:2] == evaluate(plan).starts[:2]
    assert baseline_schedule(with_pins(move_jobs(plan, "3", 2), "3", True)) is baseline
    assert baseline_schedule(replace(plan, waiting_cost=9)).plan.waiting_cost == 9


def test_a_scenario_as_the_baseline_keeps_its_own_data():
    first = random_plan(5, 3).with_sequence("54321")
    plan = replace(with_baseline(keep_scenario(first, "Monday"), "Monday"), jobs=random_plan(5, 3, seed=9).jobs)
    assert baseline_schedule(plan).cost == evaluate(first).cost != evaluate(plan).cost


def test_a_jobs_own_pin_changes_none_of_its_slots_and_the_search_reports_its_progress():
    plan, shares = random_plan(100, 3), []
    free, pinned = evaluate(plan), evaluate(with_pins(plan, ["7"], True))
    assert list(slot_ranks(pinned, ["7"], 6)) == list(slot_ranks(free, ["7"], 6))
    assert best_slot(pinned, ["7"], progress=shares.append) == best_slot(free, ["7"])
    assert shares == [0.5, 1]
