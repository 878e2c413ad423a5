import json
from dataclasses import replace
from datetime import timedelta

import pytest

from fsiw_engine import InputError, Job, Machine, Plan, changes, evaluate, publish, replan, start_day
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.model.roles import Role
from fsiw_engine.planning.day.comparing import finishes, latest_changes
from fsiw_engine.planning.day.morning import published_from_now
from fsiw_engine.planning.day.publishing import published_schedule
from fsiw_engine.planning.edits.clock import converted_to, without_calendar
from fsiw_engine.planning.edits.following import followed, renaming
from tests.support.days import steps_of
from tests.support.plants import FEATURES, START, mixed_plant, mixed_shop, random_plant
from tests.support.running_plans import seeded_plan

LINE = Plan([Job("A", (10, 30)), Job("B", (10, 30)), Job("C", (10, 30))], [Machine("Saw"), Machine("Paint")])


def reopened(plan):
    return plan_from_bytes(plan_to_bytes(plan))


def timed_otherwise(plan):
    """As if a later version made other times of the copies: on other machines, in other queues, with nothing held."""

    def other(copy):
        return copy and copy.afresh(frozen=(), queues=(), timing="asap")

    held = plan.published
    return reopened(replace(plan, published=replace(held, plan=other(held.plan), previous=other(held.previous))))


@pytest.mark.parametrize("make", [mixed_plant, mixed_shop, seeded_plan])
@pytest.mark.parametrize("seed", range(15))
def test_no_later_timing_alters_what_was_published(make, seed):
    before, plan = evaluate(make(seed)), timed_otherwise(publish(make(seed)))
    held = published_schedule(plan)
    assert steps_of(held) == steps_of(before)
    assert {(step[1:3], step.changeover) for step in held.operations()} == {
        (step[1:3], step.changeover) for step in before.operations()
    }
    assert not changes(evaluate(plan))


def test_the_figures_a_calm_replan_and_the_baseline_go_by_the_stored_times():
    plan = timed_otherwise(publish(LINE))
    held = published_schedule(plan)
    assert evaluate(plan.published.plan).waiting != held.waiting == evaluate(LINE).waiting
    assert finishes(held) == {"A": 40, "B": 70, "C": 100}
    assert replan(plan, iterations=1).notes == ("Nothing has changed since publishing.",)
    day = start_day(plan, 45)
    assert steps_of(published_from_now(day.plan)) == steps_of(day.schedule)


def test_the_revision_before_keeps_its_times_too():
    first = publish(LINE)
    second = timed_otherwise(publish(first.with_sequence("ACB")))
    found = latest_changes(evaluate(second))
    assert steps_of(found.before) == steps_of(evaluate(LINE)) and found.moved_jobs == {"B", "C"}


def test_a_file_without_times_gets_them_when_it_is_opened():
    plan = publish(publish(LINE).with_sequence("ACB"))
    document = json.loads(plan_to_bytes(plan)) | {"version": 2}
    del document["published"]["steps"], document["published"]["previous_steps"]
    assert plan_from_bytes(json.dumps(document).encode()) == plan


def test_a_file_names_a_published_machine_that_is_not_there():
    data = plan_to_bytes(publish(LINE)).replace(b'"machine": "Saw"', b'"machine": "Drill"', 1)
    with pytest.raises(InputError, match="“Drill” at “Saw” that is not there"):
        plan_from_bytes(data)


def test_no_edit_reaches_the_stored_times():
    plan = publish(random_plant(3, FEATURES[:-2]), START + timedelta(hours=1))
    renamed = followed(plan, {Role.JOB: renaming({plan.job_names[0]: "Other"})})
    for changed in (renamed, converted_to(plan, "hours"), without_calendar(plan)):
        assert changed.published is plan.published
