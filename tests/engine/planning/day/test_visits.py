"""Bookings and exports for orders that come to a station more than once."""

from dataclasses import replace

import pytest

from fsiw_engine import Confirmation as Booking
from fsiw_engine import (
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
    read_progress,
    start_day,
)
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.model.jobs import RouteStep
from fsiw_engine.model.work import mode_millionths
from fsiw_engine.planning.day.step_log import correction
from fsiw_engine.planning.day.visits import step_numbered
from fsiw_engine.planning.edits import stations
from fsiw_engine.planning.edits.places import Place

LINE = [Machine("Laser", parallel=[ParallelMachine("Laser 1"), ParallelMachine("Laser 2")]), Machine("Bend")]
NUMBERED = (RouteStep("Laser", 100, 10), RouteStep("Bend", 200, 20), RouteStep("Laser", 60, 30, setup=10))
UNNUMBERED = tuple(replace(step, number=None) for step in NUMBERED)


def shop(*route, name="A", quantity=100, others=()):
    jobs = [Job(name, quantity=quantity, route=route), *others]
    return Plan(jobs, LINE, unit="minutes", timing="asap", overtaking=True)


def laser(start, end=None, good=None, **facts):
    return Booking("A", "Laser", start, end, good=good, **facts)


def bend(start, end=None, good=None, **facts):
    return Booking("A", "Bend", start, end, good=good, **facts)


def left(plan):
    """The order, station and time of each step that is still to end."""
    steps = evaluate(plan).steps()
    return [f"{step.job} {step.station} {step.end - max(step.start, plan.now or 0):.0f}" for step in steps]


def mornings(plan, *files, **options):
    """Each is read twice and saved, which must change nothing."""
    for day, bookings in enumerate(files):
        result = start_day(plan, 600 + 100 * day, bookings, **options)
        plan = plan_from_bytes(plan_to_bytes(result.plan))
        assert start_day(plan, 600 + 100 * day, bookings).plan == plan == result.plan
    return plan


CUT, BENT = laser(0, 100, 100), bend(100, 300, 100)


def test_each_visit_has_its_own_times_on_each_machine():
    first = RouteStep("Laser", 100, machines=["Laser 2"])
    plan = shop(first, NUMBERED[1], replace(NUMBERED[2], on={"Laser 2": 110}))
    assert (mode_millionths(plan) // 10**6).tolist() == [0, 100, 200, 60, 110]
    spoiled = replace(plan, progress=[laser(0, 100, 50, scrap=50)])
    assert (mode_millionths(spoiled) // 10**6).tolist() == [0, 100, 100, 35, 60]


@pytest.mark.parametrize("route", [NUMBERED, UNNUMBERED])
@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ([[CUT]], ["A Bend 200", "A Laser 60"]),
        ([[laser(0, 40, 40)], [laser(50, 110, 60)]], ["A Bend 200", "A Laser 60"]),
        ([[laser(300, 335, 50), BENT, CUT]], ["A Laser 25"]),
        ([[CUT], [BENT], [laser(300, 360, 100)]], []),
        ([[BENT, laser(300, 335, 50)]], ["A Laser 25"]),
        ([[BENT], [CUT]], ["A Laser 60"]),  # reported late
        ([[CUT, laser(300, 360, 100)]], []),
        ([[CUT, laser(100, 110, 0)]], ["A Bend 200", "A Laser 60"]),
        ([[laser(0, 40), laser(50, 110), bend(120, 320)]], ["A Laser 60"]),
        ([[laser(0)], [CUT, BENT]], ["A Laser 60"]),
        ([[CUT, BENT], [replace(CUT, void=True)]], ["A Laser 60"]),
        ([[laser(0, 20, 20), bend(20, 40, 10), laser(40, 70, 30)]], ["A Laser 50", "A Bend 180", "A Laser 60"]),
        ([[laser(0, 60, 60)], [laser(0, 60, 60), laser(60, 70, 10)]], ["A Laser 30", "A Bend 200", "A Laser 60"]),
        (
            [[laser(0, 90, 90, step=77), bend(100, 280, 90, step=88), laser(300, 310, 10, step=77)]],
            ["A Bend 20", "A Laser 60"],
        ),
        ([[laser(0, 100, 100, step=5), bend(100, 300, 100, step=5), laser(300, 360, 100, step=5)]], []),
    ],
)
def test_the_log_tells_the_visit(route, files, expected):
    assert left(mornings(shop(*route), *files)) == expected


def test_a_number_tells_the_visit_and_an_unknown_one_is_noted():
    assert left(mornings(shop(*NUMBERED), [laser(0, 35, 50, step=30)])) == ["A Laser 25"]
    assert left(mornings(shop(*UNNUMBERED), [laser(0, 35, 50, step=3)])) == ["A Laser 25"]
    for number in (10, 15, 999):
        (_, note) = start_day(shop(*NUMBERED), 600, [replace(BENT, step=number)]).notes
        assert note.startswith("Booked with a step number that the order does not have there")
        assert left(mornings(shop(*NUMBERED), [replace(BENT, step=number)])) == ["A Laser 60"]


def test_a_step_that_was_done_before_the_export_began_finishes_no_other():
    bookings = [replace(CUT, step=10), bend(100, 200, 50, step=20)]
    assert left(mornings(shop(*NUMBERED[1:]), bookings)) == ["A Bend 100", "A Laser 60"]
    bookings = [replace(CUT, step=10), replace(BENT, step=20)]
    assert left(mornings(shop(NUMBERED[2]), bookings)) == ["A Laser 60"]
    (note,) = start_day(shop(NUMBERED[2]), 600, bookings).notes
    assert note == "Booked for a step before the first that the plan has, which changes nothing in it: “A”."


@pytest.mark.parametrize("route", [NUMBERED, UNNUMBERED])
@pytest.mark.parametrize("bookings", [[], [CUT], [laser(0, 40, 40)]])
def test_unbooked_steps_that_an_export_omits_stay_as_finished(route, bookings):
    export = shop(route[2])
    plan = mornings(shop(*route), bookings, orders=export)
    assert (plan.jobs[0].route, left(plan)) == (route, ["A Laser 60"])
    assert start_day(plan, 600, [], export).plan == plan
    late = start_day(plan, 700, [BENT])
    assert (left(late.plan), late.notes) == (["A Laser 60"], ())
    raised = shop(replace(route[2], time=85), quantity=150)
    assert left(start_day(plan, 700, [], raised).plan) == ["A Laser 50", "A Bend 100", "A Laser 85"]
    remade = start_day(plan, 700, [laser(600, 660, 80, scrap=20)], remake=True).plan
    assert left(remade) == ["A remake Laser 20", "A remake Bend 40", "A remake Laser 20"]
    assert left(start_day(plan, 700, [], shop(*route[1:])).plan)[-2:] == ["A Bend 200", "A Laser 60"]
    assert left(start_day(plan, 700, [], shop(route[2], name="A-1"), answers={"split": "split"}).plan) == [
        "A-1 Laser 60"
    ]
    assert left(bring_back(start_day(plan, 700).plan, "A")) == ["A Laser 60"]


def test_a_step_that_an_export_has_taken_out_or_moved_is_not_past():
    def route_after(export, route=NUMBERED):
        plan = start_day(shop(*route), 600, [], export).plan
        assert not plan.progress
        return plan.jobs[0].route

    assert route_after(shop(*NUMBERED[::2])) == NUMBERED[::2]
    assert route_after(shop(*UNNUMBERED[1::-1]), UNNUMBERED[:2]) == UNNUMBERED[1::-1]
    waiting = replace(shop(*NUMBERED), jobs=[Job("A", quantity=100, release=900, route=NUMBERED[1:])])
    assert route_after(waiting) == NUMBERED[1:]


def test_an_order_whose_exported_steps_are_its_items_goes_on_following_that():
    routing = [RoutingStep(at.station, at.setup, (at.time - at.setup) / 100, number=at.number) for at in NUMBERED]
    job = Job("A", (None, None), quantity=100, item="Frame")
    plan = replace(shop(*NUMBERED), jobs=[job], items=[Item("Frame", routing)])
    for lacking, rest in ((0, ["A Laser 100", "A Bend 200", "A Laser 60"]), (2, ["A Laser 60"])):
        listed = Job("A", quantity=100, extra={"Item": "Frame"}, route=NUMBERED[lacking:])
        export = replace(plan, jobs=[listed, replace(listed, name="B", route=NUMBERED)], items=(), sequence=())
        day = start_day(plan, 600, [], export)
        assert (day.plan.jobs, day.orders.changed) == ((job, replace(job, name="B")), {})
        assert [step for step in left(day.plan) if step.startswith("A")] == rest


@pytest.mark.parametrize(
    ("bookings", "earlier", "later"),
    [
        (
            [laser(0, 90, 90), bend(100, 280, 90), laser(300, 335, 50)],
            ["A Bend 20", "A Laser 60"],
            ["A Laser 10", "A Bend 20", "A Laser 25"],
        ),
        ([CUT, laser(110, 120, 2)], ["A Bend 200", "A Laser 60"], ["A Laser 49"]),
        (
            [laser(0, 60, 60), bend(100, 220, 60), laser(300, 340, 40)],
            ["A Bend 80", "A Laser 60"],
            ["A Laser 40", "A Bend 80", "A Laser 30"],
        ),
    ],
)
def test_what_the_log_leaves_open_is_asked(bookings, earlier, later):
    with pytest.raises(OpenQuestions, match="comes to “Laser” more than once") as asked:
        start_day(shop(*NUMBERED), 600, bookings)
    (question,) = asked.value.questions
    assert question.choices == {"earlier": "Step 10, its first", "later": "Step 30, after “Bend”"}
    assert left(mornings(shop(*NUMBERED), bookings, answers={question.key: "earlier"})) == earlier
    assert left(mornings(shop(*NUMBERED), bookings, answers={"visit:A": "later"})) == later


def test_what_was_only_assumed_does_not_settle_the_visit():
    assumed = start_day(shop(*NUMBERED), 305).plan
    assert left(assumed) == ["A Laser 55"]
    assert left(start_day(assumed, 320, [laser(10, 110, 100)]).plan) == ["A Bend 200", "A Laser 60"]
    with pytest.raises(OpenQuestions):
        start_day(assumed, 420, [laser(310, 410, 100)])


def test_a_day_as_planned_and_the_history_go_by_step():
    plan = shop(*NUMBERED)
    for now, expected in ((50, 3), (200, 2), (330, 1), (400, 0)):
        plan = start_day(plan, now).plan
        assert len(left(plan)) == expected
    assert [(step.step, step.station, step.start, step.end) for step in past_steps(plan)] == [
        (10, "Laser", 0, 100),
        (20, "Bend", 100, 300),
        (30, "Laser", 300, 360),
    ]


def test_a_booking_keeps_its_visit_when_the_route_changes():
    booked = mornings(shop(*NUMBERED), [CUT, BENT, laser(300, 335, 50)])

    def rest(plan, *route):
        return left(replace(plan, jobs=[Job("A", quantity=100, route=route)], queues=()))

    assert rest(booked, *NUMBERED[1:]) == rest(booked, RouteStep("Laser", 5, 5), *NUMBERED) == ["A Laser 25"]
    assert rest(booked, *(replace(step, number=step.number + 1) for step in NUMBERED)) == ["A Laser 25"]
    assert rest(mornings(shop(*NUMBERED), [CUT]), *NUMBERED[1:]) == ["A Bend 200", "A Laser 60"]
    by_place = mornings(shop(*UNNUMBERED), [CUT, BENT, laser(300, 335, 50, step=3)])
    assert rest(by_place, *UNNUMBERED[:1], RouteStep("Bend", 1), *UNNUMBERED[1:]) == ["A Laser 25"]


def test_the_planner_gives_a_booking_to_another_step_for_good():
    bookings = [CUT, laser(110, 120, 2)]
    plan = mornings(shop(*NUMBERED), bookings, answers={"visit": "later"})
    wrong = plan.progress[-1]
    moved = correction(wrong, replace(wrong, **step_numbered(plan, plan.jobs[0], "Laser", 10)))
    assert left(mornings(plan, moved, bookings)) == ["A Bend 200", "A Laser 60"]


@pytest.mark.parametrize("route", [NUMBERED, UNNUMBERED])
def test_an_export_may_list_only_the_steps_that_are_left(route):
    plan = mornings(shop(*route), [laser(0, 100, 50, scrap=50), bend(100, 200, 50)])
    as_a_row = Plan([Job("A", (60, None), quantity=100)], LINE, unit="minutes")
    for export in (shop(*route), shop(*route[1:]), shop(*route[2:])):
        day = start_day(plan, 700, [], export)
        assert (day.plan.jobs, day.orders.changed, left(day.plan)) == (plan.jobs, {}, ["A Laser 35"])
    assert left(start_day(plan, 700, [], as_a_row).plan) == ["A Laser 35"]
    day = start_day(plan, 700, [], shop(route[2], RouteStep("Bend", 20, route[2].number and 40)))
    assert left(day.plan) == ["A Laser 35", "A Bend 10"]
    assert day.orders.changed["A"] == (
        "Route: Laser 100 › Bend 200 › Laser 60 → Laser 100 › Bend 200 › Laser 60 › Bend 20",
    )


def test_an_export_of_the_steps_that_are_left_of_an_items_routing():
    item = Item("Frame", [RoutingStep(step.station, run=step.time / 100) for step in NUMBERED])
    plan = replace(shop(*NUMBERED), jobs=[Job("A", quantity=100, item="Frame")], items=[item])
    export = Plan([Job("A", (70, None), quantity=100)], LINE, unit="minutes")
    assert left(start_day(plan, 600, [CUT, BENT], export).plan) == ["A Laser 70"]


def test_a_step_that_comes_with_its_booking_is_not_lost():
    plain = Plan([Job("A", (100, 200), quantity=100)], LINE, unit="minutes", timing="asap")
    bookings = [replace(CUT, step=10), replace(BENT, step=20), laser(300, 335, 50, step=30)]
    day = start_day(plain, 600, bookings, shop(*NUMBERED))
    assert (left(day.plan), day.finished) == (["A Laser 25"], ())
    assert "Job “A” comes back to “Laser”, so jobs can now pass each other." in day.notes


def test_a_raised_quantity_is_planned_at_every_visit():
    plan = mornings(shop(*NUMBERED), [CUT, BENT])
    raised = shop(RouteStep("Laser", 85, 30, setup=10), quantity=150)
    assert left(start_day(plan, 700, [], raised).plan) == ["A Laser 50", "A Bend 100", "A Laser 85"]


def test_a_remake_takes_the_time_of_its_pieces():
    plan = start_day(shop(*NUMBERED), 600, [laser(0, 100, 80, scrap=20)], remake=True).plan
    assert [step.time for step in plan.jobs[1].route] == [20, 40, 20]


@pytest.mark.parametrize("route", [NUMBERED, UNNUMBERED])
@pytest.mark.parametrize("lacking", [0, 2])
def test_the_parts_of_a_split_order_get_the_work_of_each_visit(route, lacking):
    plan = mornings(shop(*route), [CUT, BENT, laser(300, 335, 50)])
    export = shop(*route[lacking:], name="A-1", quantity=50, others=[Job("A-2", quantity=50, route=route[lacking:])])
    day = start_day(plan, 700, [], export, answers={"split": "split"})
    assert (day.finished, left(day.plan)) == (("A-1",), ["A-2 Laser 60"])


def test_an_order_comes_back_with_its_route_after_a_station_was_renamed():
    plan = mornings(shop(*NUMBERED), [CUT, BENT, laser(300, 360, 100)])
    assert start_day(plan, 700, [], shop(*NUMBERED[2:])).plan.jobs == ()
    renamed = stations.rename_place(plan, Place(1), "Press")
    back = bring_back(renamed, "A")
    assert ([step.station for step in back.jobs[0].route], left(back)) == (["Laser", "Press", "Laser"], ["A Laser 60"])


def test_an_order_whose_item_is_gone_comes_back_with_every_visit():
    item = Item("Frame", [RoutingStep(step.station, run=step.time / 100) for step in NUMBERED])
    plan = replace(shop(*NUMBERED), jobs=[Job("A", quantity=100, item="Frame")], items=[item])
    back = bring_back(replace(start_day(plan, 400).plan, items=()), "A")
    assert left(back) == ["A Laser 100", "A Bend 200", "A Laser 60"]


def test_a_second_visit_is_held_and_interrupted():
    plan = start_day(shop(*NUMBERED), 330).plan
    assert [(step.step, step.start, step.end) for step in evaluate(hold(plan, "A", 500)).steps()] == [(30, 500, 530)]
    moved = evaluate(interrupt(plan, "A", "Laser 2")).steps()
    assert [(step.step, step.machine, step.start, step.end) for step in moved] == [(30, "Laser 2", 330, 370)]


@pytest.mark.parametrize(
    "heading", ["Step", "Operation No.", "VORNR", "Operation/Activity", "Vorgang", "Operation Row Number"]
)
def test_a_file_gives_the_number(tmp_path, heading):
    (path := tmp_path / "done.csv").write_text(f"Order,{heading},Station,Start,End\nA,0030,Laser,0,5\nA,,Laser,5,9\n")
    assert [booking.step for booking in read_progress(path, shop(*NUMBERED))] == [30, None]


def test_a_finished_card_finishes_its_visit_though_the_next_one_waits(tmp_path):
    rows = ["Manufacturing Order,Work Order,Sequence,Work Center,Status,Start,End", "A,Cut,100,Laser,Finished,0,100"]
    rows += ["A,Fold,100,Bend,Ready,100,300", "A,Trim,100,Laser,Waiting for another WO,300,360"]
    (path := tmp_path / "done.csv").write_text("\n".join(rows))
    plan = shop(*NUMBERED)
    assert left(mornings(plan, read_progress(path, plan))) == ["A Bend 200", "A Laser 60"]
