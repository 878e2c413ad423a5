from dataclasses import replace
from datetime import date, datetime, time, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from fsiw_engine import (
    Break,
    Calendar,
    Job,
    Machine,
    Paper,
    ParallelMachine,
    Period,
    Plan,
    Shift,
    WorkingHours,
    evaluate,
)
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.model.decision import Entry
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.reports.dispatch import dispatch_lists, machine_list, release_list
from tests.support.dispatch_lines import lines_of
from tests.support.plants import plants

MONDAY = datetime(2026, 3, 2, 6)
TWO_SHIFTS = Calendar(MONDAY, SHIFT_PRESETS["Two shifts"])
EVERY_DAY = Paper(days=None)


def saw(*jobs, changeover=0, **settings):
    return Plan(jobs, [Machine("Saw", changeover=changeover)], unit="hours", **{"calendar": TWO_SHIFTS, **settings})


def marks(plan):
    return [
        (work.shift.when, [(step.job.name, step.continued, step.continues) for step in lines_of(work)])
        for work in dispatch_lists(evaluate(replace(plan, paper=EVERY_DAY)), releases=False)
    ]


def test_work_that_spans_shifts_is_on_each_and_marked():
    assert marks(saw(Job("A", [6]), Job("B", [12]))) == [
        ("Mon 2 Mar, 06:00–14:00", [("A", False, False), ("B", False, True)]),
        ("Mon 2 Mar, 14:00–22:00", [("B", True, True)]),
        ("Tue 3 Mar, 06:00–14:00", [("B", True, False)]),
    ]


def test_work_that_ends_with_its_shift_is_on_that_one_only():
    assert [steps for _, steps in marks(saw(Job("A", [8]), Job("B", [1])))] == [
        [("A", False, False)],
        [("B", False, False)],
    ]


def test_a_changeover_is_on_the_list_of_the_shift_that_does_it():
    plan = saw(Job("A", [7], family="red"), Job("B", [1], family="blue"), changeover=1)
    assert [steps for _, steps in marks(plan)] == [[("A", False, False), ("B", False, True)], [("B", True, False)]]
    step = lines_of(machine_list(evaluate(plan), 0))[1]
    assert (step.changeover, step.changeover_start.hour, step.start.hour) == (1, 13, 14)


def test_a_plan_that_starts_after_midnight_belongs_to_the_night_before():
    calendar = Calendar(datetime(2026, 3, 3, 2), SHIFT_PRESETS["Three shifts"])
    assert marks(saw(Job("A", [1]), calendar=calendar))[0][0] == "Mon 2 Mar, 22:00–06:00"


def test_a_day_round_the_clock_ends_at_24():
    assert marks(saw(Job("A", [1]), calendar=Calendar(datetime(2026, 3, 3))))[0][0] == "Tue 3 Mar, 00:00–24:00"


def test_finished_work_is_left_out():
    plan = saw(Job("A", [9]), Job("B", [2]), Job("C", [1]), frozen=[Entry("A", 0), Entry("B", 9)], now=10)
    assert marks(plan) == [("Mon 2 Mar, 14:00–22:00", [("B", False, False), ("C", False, False)])]
    assert [step.job.name for step in lines_of(release_list(evaluate(plan)))] == ["B", "C"]


def test_skipped_steps_have_no_line_and_are_not_where_a_job_starts_or_goes():
    schedule = evaluate(Plan.from_times([[1, 0, 1], [0, 2, 0], [0, 0, 0]]))
    lines = {
        work.title: [(step.job.name, step.machine, step.next_machine) for step in lines_of(work)]
        for work in dispatch_lists(schedule)
    }
    assert lines == {
        "Release list": [("1", "M1", "M3"), ("2", "M2", "")],
        "M1": [("1", "M1", "M3")],
        "M2": [("2", "M2", "")],
        "M3": [("1", "M3", "")],
    }


def test_one_day_gets_its_own_releases():
    schedule = evaluate(saw(Job("A", [16]), Job("B", [3]), Job("C", [19])))
    releases, _ = dispatch_lists(schedule, day=date(2026, 3, 3), per="day")
    assert [step.job.name for step in lines_of(releases)] == ["B", "C"]


def test_an_empty_plan_has_no_lists():
    assert not list(dispatch_lists(evaluate(replace(saw(), jobs=()))))


@settings(max_examples=40)
@given(
    st.lists(st.lists(st.integers(0, 20), min_size=2, max_size=2), min_size=1, max_size=6),
    st.sampled_from([*SHIFT_PRESETS.values(), (Shift("a", time(6), time(15)), Shift("b", time(14), time(1)))]),
)
def test_each_shift_lists_exactly_the_work_that_touches_it_on_the_clock(times, shifts):
    calendar = Calendar(MONDAY, shifts, [Break(time(9), time(10))], [date(2026, 3, 4)])
    schedule = evaluate(replace(Plan.from_times(times), unit="hours", calendar=calendar, paper=EVERY_DAY))
    hours_worked = {
        (step.machine, step.job): [schedule.clock(step.start + hour) for hour in range(int(step.duration))]
        for step in schedule.operations()
    }
    expected = {
        (machine, job, begins)
        for (machine, job), hours in hours_worked.items()
        for hour in hours
        for shift in shifts
        for day in (hour.date(), hour.date() - timedelta(days=1))
        if day.weekday() in shift.days
        and day not in calendar.holidays
        and 0
        <= (hour - (begins := datetime.combine(day, shift.start))) / timedelta(hours=1)
        < ((shift.end.hour - shift.start.hour) % 24 or 24)
    }
    listed = dispatch_lists(schedule, releases=False)
    assert {(work.title, step.job.name, work.shift.start) for work in listed for step in lines_of(work)} == expected


def test_each_machine_has_its_own_shifts_and_overtime():
    evening = Period(datetime(2026, 3, 2, 14), datetime(2026, 3, 2, 17))
    bays = ParallelMachine("Bay 1"), ParallelMachine("Bay 2", calendar="Days", overtime=[evening])
    days = {"Days": WorkingHours([Shift("Day", time(7), time(15))])}
    jobs = [Job("A", [9], on={"Bay 2": None}), Job("B", [11], on={"Bay 1": None})]
    plan = Plan(jobs, [Machine("Weld", parallel=bays)], unit="hours", calendar=TWO_SHIFTS, calendars=days)
    schedule = evaluate(replace(plan, paper=EVERY_DAY))

    def listed(per):
        return [
            (work.title, work.shift.name, work.shift.when) for work in dispatch_lists(schedule, releases=False, per=per)
        ]

    assert listed("shift") == [
        ("Bay 1", "Early", "Mon 2 Mar, 06:00–14:00"),
        ("Bay 1", "Late", "Mon 2 Mar, 14:00–22:00"),
        ("Bay 2", "Day", "Mon 2 Mar, 07:00–15:00"),
        ("Bay 2", "Overtime", "Mon 2 Mar, 15:00–17:00"),
        ("Bay 2", "Day", "Tue 3 Mar, 07:00–15:00"),
    ]
    assert listed("day") == [
        ("Bay 1", "Early, Late", "Mon 2 Mar, 06:00–22:00"),
        ("Bay 2", "Day, Overtime", "Mon 2 Mar, 07:00–17:00"),
        ("Bay 2", "Day", "Tue 3 Mar, 07:00–15:00"),
    ]


def test_an_oven_that_runs_on_at_night_is_on_the_next_shifts_list_as_running():
    night, progress = datetime(2026, 3, 2, 23), [Confirmation("A", "Oven", datetime(2026, 3, 2, 21))]
    oven = [Machine("Oven", at_closing="run-on")]
    plan = Plan([Job("A", [4])], oven, unit="hours", calendar=TWO_SHIFTS, now=night, progress=progress)
    (work,) = dispatch_lists(evaluate(plan))
    assert (work.shift.when, [line.running for line in lines_of(work)]) == ("Tue 3 Mar, 06:00–14:00", [True])


@settings(max_examples=60)
@given(plants(), st.sampled_from(["shift", "day", "plan"]))
def test_every_step_of_any_line_is_on_a_list_of_its_machine_in_which_it_starts(plan, per):
    schedule = evaluate(replace(plan, paper=EVERY_DAY))
    listed = {
        (line.job.name, line.station, work.title, line.start, line.end, line.leave, line.step)
        for work in dispatch_lists(schedule, releases=False, per=per)
        for line in lines_of(work)
        if not work.shift or work.shift.start <= line.start < work.shift.end
    }
    assert listed == {step[:7] for step in schedule.steps()}
