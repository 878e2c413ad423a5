"""Seeded version 2 plans with every mix of features, bookings and publishing still give what that release gave."""

import gzip
import json
from pathlib import Path

import pytest

from fsiw_engine import evaluate, past_steps
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.planning.day.publishing import published_schedule
from fsiw_engine.timing.permutation.line import PermutationLine

SAVED = gzip.decompress(Path(__file__).with_name("recorded-2.jsonl.gz").read_bytes())
RECORDS = [json.loads(line) for line in SAVED.splitlines()]
RAN_WITHOUT_PIECES = RECORDS.pop([record["name"] for record in RECORDS].index("plant-27"))
# That release let jobs pass the stations that they skip by another rule than the paper's line, or after the first
# booking not at all. Only such plans may differ, and of them only these in their times.
RETIMED = {f"plant-{number}" for number in (0, 2, 83, 96, 135, 143, 150, 170, 185, 190, 203, 226, 299, 312, 322)}
GENERAL_FOR_AN_UNUSED_FEATURE = "plant-162"


def has_passes(plan):
    alone = [k for k, machines in enumerate(plan.resources_at) if len(machines) == 1]
    return not plan.overtaking and not all(plan.visits(job, k) for job in plan.jobs for k in alone)


def steps(schedule):
    return schedule and [list(map(str, step[:6])) for step in schedule.steps()]


def test_an_order_that_is_all_scrap_no_longer_runs():
    before, after = RAN_WITHOUT_PIECES["steps"], steps(evaluate(plan_from_bytes(RAN_WITHOUT_PIECES["file"].encode())))
    assert [step[:3] for step in after] == [step[:3] for step in before if step[0] != "J0"] != before


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record["name"])
def test_it_opens_whole_with_the_same_times(record):
    plan = plan_from_bytes(record["file"].encode())
    schedule = evaluate(plan)
    assert steps(published_schedule(plan)) == record["published"]
    found = [steps(schedule), *(steps(evaluate(own.plan)) for own in plan.scenarios)]
    recorded = [record["steps"], *record["scenarios"]]
    if record["name"] in RETIMED:
        assert has_passes(plan) and found != recorded
        found, recorded = ([[step[:2] for step in own] for own in each] for each in (found, recorded))
    assert found == recorded
    was_simple = isinstance(schedule.line, PermutationLine) and record["name"] != GENERAL_FOR_AN_UNUSED_FEATURE
    if was_simple or not has_passes(plan):
        assert {name: str(getattr(schedule, name)) for name in record["figures"]} == record["figures"]
    assert [[None if value is None else str(value) for value in step[:14]] for step in past_steps(plan)] == record[
        "history"
    ]
    assert len(plan.progress) == len(json.loads(record["file"]).get("progress", ()))
    assert plan_from_bytes(plan_to_bytes(plan)) == plan
