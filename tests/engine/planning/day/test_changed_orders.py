"""What an export means for orders that have started, are finished or were promised."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from fsiw_engine import Calendar, Job, Machine, OpenQuestions, Plan, bring_back, evaluate, past_steps, start_day
from fsiw_engine import Confirmation as Booking
from fsiw_engine.model.history import HistoryDay
from fsiw_engine.planning.day.learning import RoutingHint, corrected
from fsiw_engine.planning.edits.scenarios import keep_scenario, restore_scenario
from tests.support.days import left_in

LINE = [Machine("Saw", per_piece=True), Machine("Weld", per_piece=True)]
A, B = Job("A", (1, 2), quantity=100), Job("B", (1, 2), quantity=50)
SAWN, WELDED = Booking("A", "Saw", 0, 100, good=100), Booking("A", "Weld", 100, 300, good=100)
OF_B = {"B Saw": 50, "B Weld": 100}


def orders(*jobs):
    return Plan(jobs, LINE, unit="minutes", timing="asap")


def after(bookings, *jobs, plan=None, **answers):
    """The export comes a morning after the bookings, and once more, when it must ask and change nothing."""
    plan = start_day(plan or orders(A, B), 300, bookings).plan
    day = start_day(plan, 300, [], orders(*jobs), answers=answers)
    assert start_day(day.plan, 300, bookings or [], orders(*jobs)).plan == day.plan
    return day


def asked(*arguments, **options):
    with pytest.raises(OpenQuestions) as raised:
        after(*arguments, **options)
    return [question.key for question in raised.value.questions]


@pytest.mark.parametrize(
    "sawn", [SAWN, Booking("A", "Saw", 0, 100), replace(SAWN, final=True), Booking("A", "Weld", 300)]
)
def test_a_raised_quantity_plans_the_extra_pieces(sawn):
    assert left_in(after([sawn], replace(A, quantity=150), B).schedule) == {"A Saw": 50, "A Weld": 300, **OF_B}


def test_the_extra_pieces_are_booked_like_any():
    plan = after([Booking("A", "Saw", 0, 100)], replace(A, quantity=150), B).plan
    welded = start_day(plan, 500, [Booking("A", "Weld", 300, 500)])
    assert left_in(welded.schedule) == {"A Saw": 50, "A Weld": 100, **OF_B}
    day = start_day(welded.plan, 530, [Booking("A", "Saw", 500, 530, good=30)])
    assert left_in(day.schedule) == {"A Saw": 20, "A Weld": 100, **OF_B}


@pytest.mark.parametrize(("quantity", "left"), [(70, {"A Saw": 10, "A Weld": 140}), (40, {"A Weld": 80})])
def test_a_lowered_quantity_shortens_what_is_left(quantity, left):
    day = after([replace(SAWN, good=60)], replace(A, quantity=quantity), B)
    assert (left_in(day.schedule), day.missing) == (left | OF_B, {})


def test_an_order_that_is_raised_on_the_morning_that_it_finishes_goes_on():
    day = start_day(orders(A, B), 300, [SAWN, WELDED], orders(replace(A, quantity=110), B))
    assert (left_in(day.schedule), day.finished) == ({"A Saw": 10, "A Weld": 20, **OF_B}, ())
    assert day.plan.sequence == ("A", "B")


@pytest.mark.parametrize("spelling", ["0005001", "5001.0", "5001,0", "５００１"])
def test_names_match_in_any_spelling(spelling):
    plan, bookings = orders(replace(A, name="5001"), B), [replace(own, job=spelling) for own in (SAWN, WELDED)]
    export = replace(A, name=spelling), replace(B, name="b")
    assert after(bookings[:1], *export, plan=plan).plan.job_names == ("5001", "B")
    assert after(bookings, *export, plan=plan).plan.job_names == ("B",)


def test_a_started_order_that_the_export_drops():
    assert asked([SAWN], B) == ["dropped:A"]
    assert left_in(after([SAWN], B, dropped="keep").schedule) == {"A Weld": 200, **OF_B}
    closed = after([SAWN], B, dropped="close")
    assert (left_in(closed.schedule), closed.orders.removed) == (OF_B, ("A",))
    assert left_in(start_day(closed.plan, 300, [replace(WELDED, good=5)]).schedule) == OF_B
    assert left_in(evaluate(bring_back(closed.plan, "A"))) == {"A Weld": 200, **OF_B}


@pytest.mark.parametrize(
    ("good", "parts", "left"),
    [
        (100, {"A-1": 60, "A-2": 40}, {"A-1 Weld": 120, "A-2 Weld": 80}),
        (70, {"A-1": 60, "A-2": 40}, {"A-1 Weld": 120, "A-2 Saw": 30, "A-2 Weld": 80}),
        (70, {"A": 60, "C": 40}, {"A Weld": 120, "C Saw": 30, "C Weld": 80}),
        (40, {"A/2": 60}, {"A/2 Saw": 60, "A/2 Weld": 120}),
    ],
)
def test_a_split_order_is_made_once(good, parts, left):
    export = *(replace(A, name=name, quantity=quantity) for name, quantity in parts.items()), B
    assert asked([replace(SAWN, good=good)], *export) == ["split:A"]
    day = after([replace(SAWN, good=good)], *export, split="split")
    assert (left_in(day.schedule), day.plan.sequence) == (left | OF_B, (*parts, "B"))


def test_a_started_order_with_a_later_release():
    export = replace(A, release=900), B
    assert asked([SAWN], *export) == ["release:A"]
    for choice, start in (("hold", 900), ("go-on", 300)):
        assert [step.start for step in after([SAWN], *export, release=choice).schedule.steps() if step.job == "A"] == [
            start
        ]


def test_what_was_only_assumed_to_be_finished():
    assert asked(None, A, B) == ["open:A"]
    assert left_in(after(None, A, B, open="again").schedule) == {"A Saw": 100, "A Weld": 200, "B Weld": 100}
    finished = after(None, A, B, open="finished")
    assert (finished.plan.job_names, len(past_steps(finished.plan))) == (("B",), 2)


def test_a_number_that_comes_back_with_other_work_is_a_new_order():
    day = after([SAWN, WELDED], Job("A", (5, 9), quantity=7), B)
    assert (left_in(day.schedule), len(past_steps(day.plan))) == ({"A Saw": 35, "A Weld": 63, **OF_B}, 2)


def test_a_booking_for_the_new_order_of_an_old_number():
    plan = start_day(orders(A, B), 300, [SAWN, WELDED]).plan
    file = [SAWN, WELDED, Booking("A", "Saw", 400, 435, good=7)]
    assert left_in(start_day(plan, 500, file, orders(Job("A", (5, 9), quantity=7), B)).schedule) == {
        "A Weld": 63,
        **OF_B,
    }


@pytest.mark.parametrize(("choice", "pieces"), [("finished", 0), ("more", 20), ("new", 120)])
def test_a_finished_order_with_another_quantity(choice, pieces):
    export = replace(A, quantity=120), B
    assert asked([SAWN, WELDED], *export) == ["returned:A"]
    assert left_in(after([SAWN, WELDED], *export, returned=choice).schedule).get("A Saw", 0) == pieces


def test_an_export_that_lacks_most_orders():
    plan = orders(A, B, replace(B, name="C"))
    assert asked([], A, plan=plan) == ["most"]
    kept = after([], A, *(replace(B, name=name) for name in "WXYZ"), plan=plan, most="keep").plan
    assert kept.job_names == tuple("ABCWXYZ")
    assert after([], *kept.jobs[:2], *kept.jobs[3:], plan=kept).orders.removed == ("C",)
    assert after([], A, plan=plan, most="remove").plan.job_names == ("A",)


def test_pieces_that_are_cancelled_on_the_same_morning_are_not_missing():
    short = [replace(booking, good=60, final=True) for booking in (SAWN, WELDED)]
    for bookings in (short[:1], short):
        day = start_day(orders(A, B), 300, bookings, export := orders(replace(A, quantity=60), B), remake=True)
        assert day.missing == {} and start_day(day.plan, 300, bookings, export, remake=True).plan == day.plan


def test_a_quantity_that_is_lowered_and_raised_again():
    plan = after([replace(SAWN, end=40, good=40)], replace(A, quantity=50), B).plan
    day = after([Booking("A", "Saw", 50, 60, good=10, final=True)], replace(A, quantity=80), B, plan=plan)
    assert left_in(day.schedule) == {"A Saw": 30, "A Weld": 160, **OF_B}


@pytest.mark.parametrize("first", ["A", "A-1"])
def test_an_order_that_is_split_on_the_morning_that_it_finishes(first):
    export = orders(replace(A, name=first, quantity=60), replace(A, name="A-2", quantity=40), B)
    assert left_in(start_day(orders(A, B), 300, [SAWN, WELDED], export, answers={"split": "split"}).schedule) == OF_B


def test_an_order_whose_booking_was_cancelled_keeps_its_log():
    assert after([replace(SAWN, void=True)], B).plan.job_names == ("B",)


def test_an_old_scenario_loses_no_order_that_has_come_since():
    parts = replace(A, name="A-1", quantity=60), replace(A, name="A-2", quantity=40)
    day = after([replace(SAWN, good=50)], *parts, B, plan=keep_scenario(orders(A, B), "Monday"), split="split")
    assert left_in(evaluate(restore_scenario(day.plan, "Monday"))) == left_in(day.schedule)


def in_the_history_of_version_2():
    steps = "A,,Saw,Saw,0,100,0,100,100,100,100,,,True\r\nA,,Weld,Weld,100,300,100,180,200,80,40,,,True\r\n"
    return replace(orders(B), now=300, history=[HistoryDay(steps, "minutes")])


def test_an_order_that_version_2_finished_with_a_part_of_its_pieces():
    plan = in_the_history_of_version_2()
    assert asked([], A, B, plan=plan) == ["open:A"]
    assert left_in(after([], A, B, plan=plan, open="again").schedule) == {"A Weld": 120, **OF_B}
    assert left_in(after([], A, B, plan=plan, open="finished").schedule) == OF_B
    assert left_in(after([Booking("A", "Weld", 200, 260, good=30)], A, B, plan=plan).schedule) == {"A Weld": 60, **OF_B}


def test_a_time_that_lies_far_ahead():
    monday = datetime(2027, 3, 1, 6)
    plan, slip = replace(orders(A), calendar=Calendar(monday)), datetime(2028, 3, 2, 6)
    with pytest.raises(OpenQuestions, match="2028, 367 days after"):
        start_day(plan, slip, [])
    assert [start_day(plan, slip, [], answers={"now": choice}).plan.now for choice in ("yes", "no")] == [
        slip,
        monday + timedelta(1),
    ]


def test_a_promised_order_stays_until_the_export_has_it():
    promised = Job("Phone", (1, 2), quantity=7, due=900, promised=True, unlisted=True)
    plan = orders(A, B, promised)
    assert after([], A, B, plan=plan).plan.jobs[-1] == promised
    numbered = Job("C", (1, 2), quantity=7)
    assert asked([], A, B, numbered, plan=plan) == ["promised:C"]
    taken = after([], A, B, numbered, plan=plan, promised="same").plan
    assert taken.jobs[2:] == (replace(promised, name="C", unlisted=False),)
    assert after([], A, B, plan=taken).plan.job_names == ("A", "B")


def test_a_correction_of_the_times_outlasts_the_export():
    plan = corrected(start_day(orders(A, B), 300, [SAWN, WELDED]).schedule, [RoutingHint("Saw", 150, 5)]).plan
    day = after([], A, B, replace(B, name="C"), plan=plan)
    assert ([job.times for job in day.plan.jobs], day.orders.changed) == ([(1.5, 2), (1.5, 2)], {})
    own_table = [replace(job, name=name) for job, name in zip(day.plan.jobs, "BD", strict=True)]
    assert [job.times for job in after([], *own_table, plan=plan).plan.jobs] == [(1.5, 2), (1.5, 2)]
