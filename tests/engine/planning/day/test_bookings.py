"""What a step's bookings add up to."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from random import Random

import pytest

from fsiw_engine import (
    Calendar,
    InputError,
    Item,
    Job,
    Machine,
    OpenQuestions,
    ParallelMachine,
    Plan,
    RoutingStep,
    bring_back,
    evaluate,
    hold,
    interrupt,
    past_steps,
    start_day,
)
from fsiw_engine import Confirmation as Booking
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.planning.day.holds import breakdown
from fsiw_engine.planning.day.learning import routing_hints
from fsiw_engine.planning.day.step_log import correction
from fsiw_engine.planning.edits import clock, stations
from fsiw_engine.planning.edits.places import Place
from tests.support.days import left_in

SAWS = Machine("Saw", per_piece=True, parallel=[ParallelMachine("Saw 1"), ParallelMachine("Saw 2", time_factor=2)])
SHOP = Plan([Job("A", (2, 3), quantity=100)], [SAWS, Machine("Weld", per_piece=True)], unit="minutes", timing="asap")
SAWN = Booking("A", "Saw", 0, 200, good=100)


def saw(start, end=None, **facts):
    return Booking("A", "Saw", start, end, **facts)


def weld(start, end=None, **facts):
    return Booking("A", "Weld", start, end, **facts)


def mornings(*files, plan=SHOP, **options):
    """Each is read twice and saved, which must change nothing."""
    for day, bookings in enumerate(files):
        now = 600 + 100 * day
        result = start_day(plan, now, bookings, **options)
        plan = plan_from_bytes(plan_to_bytes(result.plan))
        assert start_day(plan, now, bookings).plan == plan == result.plan
    return result


@pytest.mark.parametrize(
    ("files", "left"),
    [
        ([[saw(0, 80, good=40)]], {"Saw": 120, "Weld": 300}),
        ([[saw(0, 20, good=0)]], {"Saw": 200, "Weld": 300}),
        ([[saw(0, 80, good=40, scrap=5)]], {"Saw": 110, "Weld": 285}),
        ([[saw(0, 80, good=40, final=True)]], {"Weld": 120}),
        ([[saw(0, 80, good=40)], [saw(90, 210, good=60)]], {"Weld": 300}),
        ([[saw(0, 80, good=40)], [saw(0, 80, good=40), saw(90, 130, good=20)]], {"Saw": 80, "Weld": 300}),
        ([[saw(0, 80, good=40)], [saw(0, 80, good=40, final=True)], [saw(0, 80, good=40)]], {"Weld": 120}),
        ([[saw(0, 80, good=40)], [saw(0, 200, good=100)]], {"Weld": 300}),
        ([[saw(0, 80, good=40)], [saw(0, 80, good=60)]], {"Weld": 300}),
        ([[saw(0, 80, good=40, key="7")], [saw(0, 90, good=45, key="7")]], {"Saw": 110, "Weld": 300}),
        ([[saw(0, 80, good=40, key="7"), saw(0, 80, good=40, key="8")]], {"Saw": 40, "Weld": 300}),
        ([[saw(0, 80, good=40), saw(0, 80, good=40, key="#2")]], {"Saw": 40, "Weld": 300}),
        ([[saw(0, 80, good=40, key="7")], [saw(0, 80, key="7", void=True)]], {"Saw": 200, "Weld": 300}),
        ([[saw(0, 200, good=100)], [saw(300, 300, good=-30)]], {"Saw": 60, "Weld": 300}),
        ([[saw(0, 80, good=40, machine="Saw 1"), saw(0, 80, good=40, machine="Saw 2")]], {"Saw": 40, "Weld": 300}),
        ([[saw(0, 200, good=98)], [saw(0, 200, good=0, scrap=2)]], {"Weld": 294}),
        ([[saw(0, 200, good=180)]], {"Weld": 300}),
        ([[saw(0, 30)]], {"Weld": 300}),
        ([[saw(0, 30, final=False)]], {"Saw": 170, "Weld": 300}),
        ([[saw(0, 30, final=False, machine="Saw 2")]], {"Saw": 185, "Weld": 300}),
        ([[saw(0, 500, final=False, worked=50)]], {"Saw": 150, "Weld": 300}),
        ([[saw(0, 20), saw(590)]], {"Saw": 170, "Weld": 300}),
        ([[saw(0, 80, good=40), saw(590)]], {"Saw": 110, "Weld": 300}),
        ([[saw(590)], [saw(590, 650, good=30)], [saw(590)]], {"Saw": 140, "Weld": 300}),
        ([[saw(590, good=5)], [saw(590, good=50)], []], {"Saw": 1, "Weld": 300}),
        ([[saw(0, 80, good=40), weld(90, 210, good=40)]], {"Saw": 120, "Weld": 180}),
        ([[saw(0, 80, good=40), weld(90, 210)]], {"Saw": 120, "Weld": 180}),
        ([[saw(0, 80, good=40), weld(90, 210)], [saw(300, 420, good=60)]], {"Weld": 180}),
        ([[saw(0, 80, good=40), weld(90, 300, good=70)]], {"Saw": 60, "Weld": 90}),
        ([[weld(90, 210, good=40)]], {"Weld": 180}),
        ([[saw(0), weld(590)]], {"Weld": 290}),
        ([[saw(580), weld(590)]], {"Saw": 180, "Weld": 290}),
        ([[SAWN, weld(200, 320, good=40)]], {"Weld": 180}),
        ([[SAWN, weld(200, 320, good=40, final=True)]], {}),
        ([[SAWN, weld(200, 500, good=100)], [weld(510, 510, good=-10)]], {"Weld": 30}),
        ([[weld(0, 10, good=0)]], {"Saw": 200, "Weld": 300}),
        ([[weld(0, 60, good=20)], [weld(0, 60, good=-20)]], {"Saw": 200, "Weld": 300}),
        ([[saw(0, 40, good=20)], [saw(0, 40, good=-20), saw(0, 40, good=12)]], {"Saw": 176, "Weld": 300}),
        ([[saw(500, 550, good=20, key="1"), saw(520, key="2")]], {"Saw": 110, "Weld": 300}),
        ([[saw(0, 500, good=80, origin="planner")], [saw(0, 20, good=10)]], {"Saw": 40, "Weld": 300}),
        ([[SAWN, weld(200, 320)], [weld(690)]], {"Weld": 170}),
    ],
)
def test_what_is_left(files, left):
    assert left_in(mornings(*files).schedule) == {f"A {station}": time for station, time in left.items()}


def test_only_scrap_and_a_final_word_make_pieces_missing():
    assert mornings([saw(0, 80, good=40)]).missing == {}
    assert mornings([saw(0, 80, good=40, scrap=5)]).missing == {"A": 5}
    assert mornings([saw(0, 80, good=40, final=True)]).missing == {"A": 60}


def test_more_than_ordered_is_said():
    assert "More pieces are booked than were ordered" in mornings([saw(0, 200, good=180)]).notes[0]


@pytest.mark.parametrize(
    ("files", "key", "left"),
    [
        (
            [[saw(0, 80, good=40), saw(0, 80, good=40, key="#2", repeated=True)]],
            "repeated:A",
            {"once": 120, "twice": 40},
        ),
        ([[saw(0, 80, good=40)], [saw(0, 90, good=45)]], "revised:A", {"replace": 110, "add": 30}),
        ([[weld(0, 10)]], "uncounted:A", {"open": 200, "finished": None}),
        ([[saw(0, 220, good=0)]], "uncounted:A", {"open": 200, "finished": None}),
    ],
)
def test_what_can_be_read_in_two_ways_is_asked_once(files, key, left):
    with pytest.raises(OpenQuestions) as raised:
        mornings(*files)
    (question,) = raised.value.questions
    assert (question.key, set(question.choices)) == (key, set(left))
    for choice, time in left.items():
        assert left_in(mornings(*files, answers={key: choice}).schedule).get("A Saw") == time


def test_an_answer_that_is_not_offered_is_refused():
    with pytest.raises(InputError, match="must be one of open, finished"):
        mornings([saw(0, 220, good=0)], answers={"uncounted:a": "yes"})


def test_a_correction_and_a_taking_back_outlast_the_file():
    file = [saw(0, 80, good=40), saw(90, 130, good=20)]
    first, second = (plan := mornings(file).plan).progress
    plan = start_day(plan, 600, [*correction(first, replace(first, good=30)), replace(second, void=True)]).plan
    day = mornings(file, plan=plan)
    assert left_in(day.schedule)["A Saw"] == 140
    assert [(own.good, own.void) for own in day.plan.progress] == [(40, True), (20, True), (30, False)]


def test_a_correction_outlasts_a_change_of_status():
    (first,) = (plan := mornings([saw(0, 80, good=40, key="1", final=False)]).plan).progress
    plan = start_day(plan, 600, correction(first, replace(first, good=45))).plan
    assert left_in(mornings([saw(0, 80, good=40, key="1", final=True)], plan=plan).schedule) == {"A Weld": 135}


@pytest.mark.parametrize(
    ("report", "left"),
    [(saw(590, 605), 190), (saw(590, 795), None), (saw(590, 599, final=True), None), (saw(590, 599, good=50), 100)],
)
def test_the_shop_floor_reports_work_that_the_planner_had_stopped(report, left):
    plan = interrupt(mornings([saw(590)]).plan, "A")
    assert left_in(start_day(plan, 800, [report]).schedule).get("A Saw") == left


def test_bookings_for_an_unknown_order_can_be_left_out():
    day = start_day(SHOP, 600, [SAWN, Booking("X", "Saw", 0)], answers={"unknown": "skip"})
    assert (left_in(day.schedule), day.notes) == (
        {"A Weld": 300},
        ("Left out, since the plan has no such order: “X”.",),
    )


def test_pieces_that_the_planner_typed_are_not_counted_again():
    day = mornings([saw(0, 80, good=40, origin="planner")], [saw(5, 85, good=42)])
    assert left_in(day.schedule)["A Saw"] == 116


def test_a_report_overrules_what_was_assumed_also_in_the_history():
    assumed = start_day(SHOP, 550)
    assert assumed.finished == ("A",)
    day = mornings([saw(0, 80, good=40)], plan=assumed.plan)
    assert (left_in(day.schedule), past_steps(day.plan)) == ({"A Saw": 120, "A Weld": 300}, [])
    half = mornings([saw(0, 80, good=40)], plan=start_day(SHOP, 300).plan)
    assert left_in(half.schedule) == left_in(day.schedule)


def test_a_file_that_covers_what_was_assumed_and_lacks_it_takes_it_back():
    plan = start_day(replace(SHOP, jobs=[*SHOP.jobs, Job("B", (2, None), quantity=10)], sequence=()), 100).plan
    assert left_in(start_day(plan, 110, []).schedule) == {"A Saw": 90, "A Weld": 300}
    assert left_in(start_day(plan, 110, [Booking("B", "Saw", 0, 20)]).schedule) == {"A Saw": 200, "A Weld": 300}


def test_a_booking_whose_seconds_a_spreadsheet_has_dropped_counts_once():
    plan, now = replace(SHOP, calendar=Calendar(datetime(2027, 3, 1))), datetime(2027, 3, 1, 8)
    for second in (12, 0):
        booking = saw(datetime(2027, 3, 1, 6, 0, second), datetime(2027, 3, 1, 6, 40, second), good=20)
        plan = start_day(plan, now, [booking]).plan
    assert left_in(evaluate(plan))["A Saw"] == 160


def test_the_rest_of_a_paused_step_goes_as_planned():
    day = start_day(mornings([saw(0, 80, good=40)]).plan, 730)
    assert (left_in(day.schedule), day.missing) == ({"A Weld": 290}, {})


def test_a_setup_is_needed_again_once_the_machine_has_done_other_work():
    item = Item("Frame", [RoutingStep("Saw", setup=30, run=2)])
    plan = Plan([Job(name, (None,), quantity=100, item="Frame") for name in "AB"], [Machine("Saw")], items=[item])
    assert left_in(mornings([saw(0, 110, good=40)], plan=plan).schedule)["A Saw"] == 120
    assert left_in(mornings([saw(0, 10, good=0)], plan=plan).schedule)["A Saw"] == 220
    other = Booking("B", "Saw", 110, 340, good=100)
    assert left_in(mornings([saw(0, 110, good=40), other], plan=plan).schedule)["A Saw"] == 150


def test_the_time_between_two_bookings_is_no_work():
    plan = Plan([Job(str(j), (60,), quantity=10) for j in range(6)], [Machine("Saw")])
    halves = [Booking(str(j), "Saw", 90 * j + at, 90 * j + at + 30, good=5) for j in range(6) for at in (0, 45)]
    plan = start_day(plan, 600, halves).plan
    assert ({step.actual_time for step in past_steps(plan)}, routing_hints(plan)) == ({60}, [])


def test_a_booking_across_the_night_on_which_the_clocks_go_back():
    plan = replace(SHOP, calendar=Calendar(datetime(2027, 10, 31), zone="Europe/Berlin"))
    night = saw(datetime(2027, 10, 31, 2, 30), datetime(2027, 10, 31, 2, 20, fold=1), final=False)
    assert left_in(start_day(plan, datetime(2027, 10, 31, 6), [night]).schedule)["A Saw"] == 150


@pytest.mark.parametrize("seed", range(30))
def test_any_parts_in_any_files_add_up(seed):
    """However the rows are shuffled, dealt into files and repeated, a plain sum says what is left."""
    random, rows, made = Random(seed), [], {}
    quantity = arrived = random.choice([1, 7, 100, 10**6])
    lost = 0
    for station in ("Saw", "Weld"):
        good = scrap = 0
        for _ in range(random.randint(1, 4)):
            pieces, start = random.randint(0, arrived - good - scrap), 10 * len(rows)
            spoiled = random.choice([0, 0, min(pieces, 1)])
            rows.append(Booking("A", station, start, start + 1, good=pieces - spoiled, scrap=spoiled))
            good, scrap = good + pieces - spoiled, scrap + spoiled
        made[station], arrived, lost = quantity - lost - good - scrap, good, lost + scrap
    files = [random.sample(rows, random.randint(0, len(rows))) for _ in range(3)] + [random.sample(rows, len(rows))]
    plan = replace(SHOP, jobs=[Job("A", (2, 3), quantity=quantity)])
    left = left_in(mornings(*files, plan=plan, answers={"uncounted": "open"}).schedule)
    assert left == {f"A {at}": rest * each for (at, rest), each in zip(made.items(), (2, 3), strict=True) if rest}


@pytest.mark.parametrize(
    ("bookings", "left"),
    [
        (None, {"A Saw": 200, "A Weld": 300}),
        ([SAWN, weld(200, 320, good=40, final=True)], {"A Weld": 180}),
        ([SAWN, weld(200, 320, good=40), weld(320, 500, good=60)], {"A Weld": 180}),
        ([saw(0, 200), weld(200, 500)], {"A Weld": 300}),
    ],
)
def test_any_order_can_be_brought_back(bookings, left):
    plan = bring_back(start_day(SHOP, 600, bookings).plan, "a")
    assert (left_in(evaluate(plan)), plan.history) == (left, ())
    assert left_in(start_day(plan, 600, bookings or []).schedule) == left


def test_an_order_comes_back_onto_a_line_that_has_changed():
    plan = start_day(SHOP, 600, [SAWN, weld(200, 320, good=40, final=True)]).plan
    plan = stations.add_machines(stations.rename_place(plan, Place(1), "Join"), 0)
    assert left_in(evaluate(bring_back(clock.converted_to(plan, "seconds"), "A"))) == {"A Join": 180 * 60}


LASERS = Plan(
    [Job("A", (100, 10)), Job("B", (20, 10), release=30)],
    [Machine("Laser", parallel=[ParallelMachine("Old"), ParallelMachine("New", time_factor=2)]), Machine("Bend")],
    unit="minutes",
    timing="asap",
)


def laser(plan):
    return next(step[2:5] for step in evaluate(plan).steps() if step[:2] == ("A", "Laser"))


def test_the_rest_of_a_step_leaves_a_broken_machine_if_that_is_sooner():
    plan = start_day(LASERS, 7).plan
    assert laser(breakdown(plan, "Old", Decimal(4000))) == ("New", 7, 193)
    assert laser(breakdown(plan, "Old", Decimal(20))) == ("Old", 20, 113)


def test_an_interrupted_step_is_not_finished_when_the_operator_clocks_off():
    plan = interrupt(start_day(LASERS, 7, [Booking("A", "Laser", 0, machine="Old")]).plan, "A", "New")
    assert laser(start_day(plan, 10, [Booking("A", "Laser", 0, 9, machine="Old")]).plan) == ("New", 10, 196)
    with pytest.raises(InputError, match="has no machine “Bend”"):
        interrupt(plan, "A", "Bend")
    with pytest.raises(InputError, match="no step that has begun"):
        interrupt(plan, "B")


@pytest.mark.parametrize("overtaking", [False, True])
def test_an_order_on_hold_blocks_no_machine(overtaking):
    line = [Machine("Saw"), Machine("Oven", buffer=0)]
    plan = Plan([Job(name, (10, 20)) for name in "ABC"], line, timing="asap", overtaking=overtaking)
    schedule = evaluate(hold(start_day(plan, 10).plan, "A", Decimal(500)))
    assert {step.job: step.end for step in schedule.steps()} == {"B": 40, "C": 60, "A": 520}
    assert not schedule.timetable.broken


@pytest.mark.parametrize("overtaking", [False, True])
def test_an_order_on_hold_waits_and_holds_nobody_up(overtaking):
    plan = hold(start_day(replace(LASERS, overtaking=overtaking), 7).plan, "A", Decimal(500))
    assert laser(plan)[1] == 500
    assert [step.end for step in evaluate(plan).steps() if step.job == "B"] == [70, 80]
    assert laser(start_day(plan, 20, []).plan)[1] == 500
    assert laser(hold(plan, "A", None)) == ("Old", 7, 100)
    assert start_day(plan, 500).plan.jobs[0].held_until is None
