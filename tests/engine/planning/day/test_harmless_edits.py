"""An edit that need not hurt anybody does not."""

from dataclasses import replace
from datetime import datetime
from random import Random

from fsiw_engine import evaluate, publish, solve
from fsiw_engine.files.generate import shop_example_plan
from fsiw_engine.planning.day.publishing import calmly_timed
from fsiw_engine.planning.day.times import with_dates_kept
from fsiw_engine.planning.edits.running import mark_down, mark_running
from fsiw_engine.planning.edits.table import remove_jobs, with_times_scaled
from fsiw_engine.planning.whatif.moves import add_rush_order, moved
from tests.engine.reports.small_shops import in_the_gap, order, shop
from tests.support.plant_check import check


def test_a_faster_step_does_not_take_the_crew_from_an_order_that_is_due():
    before = in_the_gap()
    faster = with_times_scaled(before.plan, 0, 90)
    assert (before.late_jobs, evaluate(faster).late_jobs) == ((), ("B",))
    after = evaluate(with_dates_kept(before, faster))
    assert {(step.job, step.station): f"{step.start:%H:%M} {step.end:%H:%M}" for step in after.steps()} == {
        ("A", "Saw"): "06:00 06:54",
        ("A", "Weld"): "07:00 09:00",
        ("B", "Weld"): "06:00 07:00",
    }
    check(after)


def test_other_edits_are_timed_afresh():
    before = in_the_gap()
    faster = with_times_scaled(before.plan, 0, 90)
    harmless, harmful = with_times_scaled(before.plan, 1, 90), with_times_scaled(before.plan, 1, 110)
    for plan in (harmless, faster.edited(sequence=("B", "A")), faster.with_timing("held"), harmful.with_sequence("AB")):
        assert with_dates_kept(before, plan) is plan


def test_a_further_edit_does_not_call_back_the_jobs_that_a_move_has_put_off():
    plan = shop_example_plan()
    plan = remove_jobs(plan, plan.job_names[24:])
    published, chance = evaluate(publish(solve(plan, iterations=20, seed=1).plan)), Random(1)
    for _ in range(12):
        before = evaluate(moved(published, [chance.choice(plan.job_names)], chance.randrange(8)))
        assert evaluate(calmly_timed(before, before.plan.afresh())).timetable.rank <= before.timetable.rank


def test_work_goes_back_to_its_published_times_when_a_breakdown_ends_early():
    jobs = [order(name, ("Saw", 30), ("Drill", 30), due=datetime(2027, 1, 4, 9)) for name in "AB"]
    published, now = evaluate(publish(shop(jobs, ["Saw", "Drill"]).plan)), datetime(2027, 1, 4, 6)
    down = evaluate(calmly_timed(published, mark_down(replace(published.plan, now=now), "Drill", now.replace(hour=12))))
    assert down.late_jobs == ("A", "B")
    assert list(evaluate(calmly_timed(down, mark_running(down.plan, "Drill"))).steps()) == list(published.steps())


def test_a_new_order_without_a_date_makes_nobody_late_in_its_best_place():
    jobs = [order("A", ("Saw", 10), ("Pack", 5)), order("B", ("Drill", 15), ("Pack", 5), due=20)]
    plan = shop(jobs, ["Saw", "Drill", "Pack"]).plan
    assert evaluate(add_rush_order(plan, order("Rush", ("Pack", 50)), earliest=True)).late_jobs == ("B",)
    assert evaluate(add_rush_order(plan, order("Rush", ("Pack", 50)))).late_jobs == ()
