from dataclasses import replace

import pytest

from fsiw_engine import InputError, Job, Machine, Plan, evaluate
from fsiw_engine.planning.edits.running import freeze_through
from fsiw_engine.planning.edits.sequence import allowed_slots, move_jobs, shift_jobs, with_pins, with_typed_sequence


def plan_of(names="ABCDEF", pins="", frozen=""):
    plan = with_pins(Plan([Job(name, (1,)) for name in names], [Machine("M")]), pins, True)
    return freeze_through(evaluate(plan), frozen) if frozen else plan


def order(plan):
    return "".join(plan.sequence)


@pytest.mark.parametrize(
    ("plan", "jobs", "slot", "expected"),
    [
        (plan_of(), "A", 5, "BCDEFA"),
        (plan_of(), "F", 0, "FABCDE"),
        (plan_of(), "EB", 2, "ACBEDF"),
        (plan_of(pins="C"), "F", 0, "FACBDE"),
        (plan_of(pins="C"), "EF", 1, "AECFBD"),
        (plan_of(pins="CE"), "C", 0, "CABDEF"),
        (plan_of(frozen="B"), "F", 2, "ABFCDE"),
    ],
)
def test_moves(plan, jobs, slot, expected):
    moved = move_jobs(plan, jobs, slot)
    assert (order(moved), moved.pins, moved.frozen) == (expected, plan.pins, plan.frozen)


@pytest.mark.parametrize(
    ("jobs", "slot", "message"),
    [
        ("A", 3, "“A” is frozen"),
        ("F", 0, "taken by job “A”, which is frozen"),
        ("F", 3, "taken by job “D”, which is pinned"),
        ("F", 6, "no position 7"),
        ("F", -1, "no position 0"),
        ("BC", 5, "no room for 2 jobs"),
        ("X", 2, "no job called “X”"),
        ("", 2, "Select a job"),
    ],
)
def test_impossible_moves(jobs, slot, message):
    with pytest.raises(InputError, match=message):
        move_jobs(plan_of(pins="D", frozen="A"), jobs, slot)


def test_steps_hop_over_pins_and_stop_at_the_ends():
    plan = plan_of(pins="D", frozen="A")
    assert allowed_slots(plan, "BC") == [1, 2, 4]
    assert order(shift_jobs(plan, "C", 1)) == "ABEDCF"
    assert order(shift_jobs(plan, "F", -99)) == "AFBDCE"
    assert shift_jobs(plan, "B", -1) is plan


@pytest.mark.parametrize(
    "text", ["C\nA\nB", "C\r\nA\r\n\r\nB\r\n", "C, A, B", "C;A;B;", "C\tA\tB", "c a b", '"C", "A",B', " C \nA"]
)
def test_a_sequence_as_people_type_or_paste_it(text):
    assert order(with_typed_sequence(plan_of("ABC"), text)) == "CAB"


def test_names_with_separators_or_only_a_case_apart():
    plan = plan_of(["a", "A", "Bolt, 6 mm", "Nut 6", "6"])
    expected = ("Nut 6", "Bolt, 6 mm", "A", "a", "6")
    assert with_typed_sequence(plan, "nut 6\nBolt, 6 mm\nA").sequence == expected
    assert with_typed_sequence(plan, 'Nut 6, "Bolt, 6 mm", A').sequence == expected


def test_frozen_and_pinned_jobs_may_be_left_out():
    plan = plan_of(pins="D", frozen="A")
    assert order(with_typed_sequence(plan, "F E C")) == "AFEDCB"
    assert order(with_typed_sequence(plan, "A F E D C B")) == "AFEDCB"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("B, X, Y", "no job called “X”. Of the other names, 1"),
        ("B\nNew job", "no job called “New job”"),
        ("B, C, B", "“B” is listed more than once"),
        ("D", "“D” is pinned to position 4"),
        ("B A", "“A” is frozen"),
        (" \n", "Type or paste"),
    ],
)
def test_a_typed_sequence_is_refused_with_the_reason(text, message):
    with pytest.raises(InputError, match=message):
        with_typed_sequence(plan_of(pins="D", frozen="A"), text)


def test_pinning_leaves_kept_times_alone():
    plan = plan_of(frozen="B")
    plan = replace(plan, frozen=plan.frozen[:1], kept=plan.frozen[1:])
    assert with_pins(with_pins(plan, "CD", True), "C", False) == replace(plan, pins={"D"})
