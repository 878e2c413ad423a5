from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pytest

from fsiw_engine import Calendar, Job, Machine, Plan, evaluate
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.model.plan import Entry
from fsiw_engine.model.values import Period
from fsiw_engine.reports.causes import Explainer
from tests.support.running_plans import plan_under_way

SAW, DRILL, PAINT = Machine("Saw"), Machine("Drill"), Machine("Paint")
A, B, C = Job("A", (10, 30), "red"), Job("B", (10, 5), "blue"), Job("C", (10, 5), "blue")


def explainer(jobs, machines=(SAW, DRILL), timing="asap", **more):
    return Explainer(evaluate(Plan(jobs, machines, timing=timing, unit="minutes", **more)))


def test_a_wait_names_the_jobs_ahead():
    tell = explainer((A, B, C))
    assert tell.cause_of_wait(1, 1) == "Drill is busy until 40 min with A."
    assert tell.cause_of_wait(2, 1) == "Drill is busy until 45 min with B, the last of 2 jobs ahead of it."


def test_a_wait_names_the_changeover_past_a_job_that_skips_the_machine():
    tell = explainer((A, Job("S", (5, None), "green"), B), (SAW, replace(DRILL, changeover=7)))
    assert tell.cause_of_wait(2, 1) == "Drill is busy until 40 min with A. Drill has to change over from red to blue."


def test_a_wait_names_earlier_work_and_breakdowns():
    busy, down = replace(DRILL, busy_until=25), replace(DRILL, down=(Period(0, 50),))
    assert explainer((A,), (SAW, busy)).cause_of_wait(0, 1) == "Drill is busy with earlier work until 25 min."
    assert explainer((A,), (SAW, down)).cause_of_wait(0, 1) == "Drill is down until 50 min."


@pytest.mark.parametrize(
    ("tell", "job", "machine", "cause"),
    [
        (lambda: explainer((B, A)), 1, 1, "Its next job, A, is on Saw until 20 min."),
        (lambda: explainer((B, replace(A, release=90))), 1, 0, "Its next job, A, is not released until 1 h 30."),
        (lambda: explainer((A,), now=15), 0, 0, "Nothing more is planned before now, 15 min."),
        (lambda: explainer((A,), frozen=(Entry("A", 20),)), 0, 0, "A is frozen and keeps its planned times."),
        (
            lambda: explainer((A, B, C), timing="held", waiting_cost=9),
            1,
            0,
            "B is held back, or it would only wait for Drill, which is busy with A.",
        ),
        (
            lambda: explainer((Job("A", (9, 9, None)), Job("B", (1, None, 4))), (SAW, DRILL, PAINT)),
            1,
            2,
            "Its next job, B, skips Drill but stays behind A there.",
        ),
    ],
)
def test_an_idle_gap_names_its_cause(tell, job, machine, cause):
    assert tell().schedule.timetable.idle_before[job, machine] > 0
    assert tell().cause_of_idle(job, machine) == cause


def test_lateness_is_told_on_the_clock():
    friday = Calendar(datetime(2027, 3, 5, 13, 30), SHIFT_PRESETS["One shift"])
    tell = explainer((replace(A, due=date(2027, 3, 5)), replace(B, due=date(2027, 3, 8))), calendar=friday)
    assert [tell.lateness(0), tell.lateness(1)] == ["2 days 6 h 10 late", "on time"]


def test_no_cause_speaks_of_what_the_plan_does_not_have():
    for seed in range(600):
        plan = plan_under_way(seed)
        tell = Explainer(schedule := evaluate(plan))
        table = schedule.timetable
        waits = [tell.cause_of_wait(*at) for at in np.argwhere(table.wait_before > 0).tolist()]
        text = " ".join(waits + [tell.cause_of_idle(h, k) for h, k in np.argwhere(table.idle_before > 0).tolist()])
        assert "held back" not in text or (plan.timing == "held" and plan.waiting_cost), (seed, text)
        assert "before now" not in text or plan.now is not None, (seed, text)
        assert "from  to" not in text, (seed, text)
