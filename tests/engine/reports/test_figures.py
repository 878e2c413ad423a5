from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal

import pytest

from fsiw_engine import Calendar, Job, Machine, Plan, Rates, evaluate
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.planning.whatif.aims import LEAST_COST, aim_of, under_each_aim, under_other_ratios, with_aim
from fsiw_engine.planning.whatif.alternatives import same_question
from fsiw_engine.reports.figures import Figure, figures, figures_that_matter, headline_figures, say_percent

PLAN = Plan(
    (Job("A", (60, 30), "red", due=100), Job("B", (10, 45), "blue", due=100)),
    (Machine("Saw"), Machine("Paint", changeover=5)),
    unit="minutes",
    timing="asap",
)


def test_figures_of_a_plan_timed_by_hand():
    # Paint: idle 0-60, A 60-90, changeover 90-95, B 95-140. B leaves the saw at 70.
    assert {key: figure.text for key, figure in figures(evaluate(PLAN)).items()} == {
        "weighted": "1 h 30",
        "unproductive": "1 h 30",
        "idle": "1 h",
        "waiting": "25 min",
        "changeovers": "5 min",
        "finish": "2 h 20",
        "late": "1",
        "slowdown": "0 min",
        "cost": "0",
    }


def test_only_figures_that_say_something_are_listed():
    bare = Plan.from_times([[1, 2]])
    assert figures_that_matter(bare) == ["unproductive", "idle", "waiting", "finish"]
    assert figures_that_matter(replace(bare, waiting_cost=4)) == figures_that_matter(bare)
    assert headline_figures(replace(PLAN, rates=Rates("€", 60))) == [
        "late",
        "idle",
        "waiting",
        "changeovers",
        "finish",
        "cost",
    ]
    assert figures_that_matter(PLAN) == ["unproductive", "idle", "waiting", "changeovers", "finish", "late"]


@pytest.mark.parametrize(
    ("key", "old", "new", "said"),
    [
        ("idle", 200, 124, ("−1 h 16", -1)),
        ("idle", 200, 203, ("+3 min", 1)),
        ("idle", 0, 85, ("+1 h 25", 1)),
        ("idle", 0, 0, ("no change", 0)),
        ("cost", 0, 85, ("+85.00", 1)),
        ("finish", 100, 110, ("+10 min", 1)),
        ("late", 2, 0, ("−2", -1)),
    ],
)
def test_changes(key, old, new, said):
    assert Figure(key, Decimal(new), "", "minutes").change_from(Figure(key, Decimal(old), "", "minutes")) == said


def test_a_baseline_in_another_unit_is_converted():
    assert (
        Figure("idle", Decimal(90), "", "minutes").change_from(Figure("idle", Decimal(3), "", "hours")).text
        == "−1 h 30"
    )


def test_a_finish_that_slips_over_the_weekend_says_so():
    friday = Calendar(datetime(2026, 1, 9, 13), SHIFT_PRESETS["One shift"])
    short, long = (replace(Plan.from_times([[time]]), unit="minutes", calendar=friday) for time in (60, 70))
    assert figures(evaluate(long))["finish"].change_from(figures(evaluate(short))["finish"]).text == "+64 h 10"


def test_a_tiny_share_is_not_called_zero():
    assert [say_percent(share) for share in (0, 0.00032, 0.0999)] == ["0.0%", "0.03%", "10%"]


def test_a_new_sequence_leaves_the_question_as_it_was_unless_it_moves_a_pin():
    turned = PLAN.with_sequence(["B", "A"])
    assert same_question(PLAN, replace(turned, name="Tuesday"))
    assert not same_question(PLAN, replace(PLAN, timing="held"))
    assert not same_question(PLAN, replace(PLAN, jobs=PLAN.jobs[:1], sequence=()))
    assert not same_question(replace(PLAN, pins={"A"}), replace(turned, pins={"A"}))


def test_other_ratios_keep_the_machines_weights():
    plan = replace(PLAN, machines=(Machine("Saw", idle_cost=0), Machine("Paint", idle_cost=3)))
    found = under_other_ratios(plan).values()
    assert {weighted.machines for weighted in found} == {plan.machines}
    assert [weighted.waiting_cost for weighted in found] == [Decimal("0.3"), Decimal("1.5"), 6, 30]


def test_each_aim_is_known_again_by_its_weights():
    plans = under_each_aim(replace(PLAN, waiting_cost=7, rates=Rates("€", 60)))
    assert [aim_of(plan) for plan in plans.values()] == list(plans) and len(plans) == 7


def test_rates_price_the_lost_time_whatever_the_aim_is():
    # Paint is idle for 1 h and changes over for 5 min; jobs wait for 25 min.
    plan = replace(PLAN, rates=Rates("€", machine=10, waiting=6, changeover=24, stations={"Paint": 120}))
    assert plan_from_bytes(plan_to_bytes(plan)) == plan
    assert {figures(evaluate(each))["cost"].value for each in under_each_aim(plan).values()} == {Decimal("134.5")}
    cheapest = evaluate(with_aim(plan, LEAST_COST))
    assert figures(cheapest)["cost"].text == "134\N{NO-BREAK SPACE}€"


def test_a_change_counts_changeovers_and_sees_that_a_late_job_is_later():
    before = figures(evaluate(PLAN))
    after = figures(evaluate(replace(PLAN, machines=(Machine("Saw", changeover=30), PLAN.machines[1]))))
    assert after["changeovers"].full_text == "2 · 35 min"
    assert after["changeovers"].change_from(before["changeovers"]) == ("+1 · +30 min", 1)
    assert after["late"].change_from(before["late"]) == ("+5 min", 1)


@pytest.mark.parametrize(("after", "change"), [(time(17, 13, 50), "−2 h 55"), (time(20, 7, 55), "−15 s")])
def test_a_change_of_the_finish_is_what_the_two_clock_times_show(after, change):
    calendar = Calendar(datetime(2027, 3, 1))
    old, new = (
        Figure("finish", Decimal(0), "", "minutes", datetime.combine(date(2027, 3, 4), at), calendar=calendar)
        for at in (time(20, 8, 10), after)
    )
    assert new.change_from(old).text == change
