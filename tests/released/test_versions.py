"""Made-up plans as each release saved them: one with every key of version 2, and a shop on its second day."""

import csv
import json
import re
from copy import deepcopy
from pathlib import Path
from random import Random

import pytest

from fsiw_engine import InputError, evaluate, past_steps
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.planning.whatif.baseline import baseline_schedule
from fsiw_engine.reports.meeting import Meeting
from tests import ROOT
from tests.support.mangling import places_in
from tests.support.plant_check import check

PLANS = Path(__file__).with_name("plans")


@pytest.fixture(params=[2, 3])
def saved(request):
    return PLANS / f"version-{request.param}.fsiw"


def test_it_opens_with_the_same_times_and_is_saved_whole(saved):
    plan = plan_from_bytes(saved.read_bytes())
    check(schedule := evaluate(plan))
    recorded = csv.reader(saved.with_suffix(".csv").read_text(encoding="utf-8").splitlines())
    assert [list(map(str, step[:6])) for step in schedule.steps()] == list(recorded)
    assert plan_from_bytes(plan_to_bytes(plan)) == plan


def test_the_manual_has_every_key(saved):
    page = (ROOT / "docs" / "plan-file.md").read_text("utf-8")
    assert set(re.findall(r'"([a-z_]+)":', saved.read_text("utf-8"))) - set(re.findall(r'[`"](\w+)[`"]', page)) == set()


def test_any_value_in_any_place_gives_a_plan_or_a_message(saved):
    good, random, refused = json.loads(saved.read_bytes()), Random(1), 0
    odd = [None, [], {}, "", "x", -1, 0, 0.5, 10**9, 10**30, True, "1900-01-01T00:00:00", "2999-01-01", "9999-12-31"]
    for _ in range(300):
        places = list(places_in(content := deepcopy(good)))
        (owner, key), (other, at) = random.choice(places), random.choice(places)
        owner[key] = deepcopy(random.choice([*odd, *[other[at]] * 5]))
        try:
            plan = plan_from_bytes(json.dumps(content).encode())
            assert plan_from_bytes(plan_to_bytes(plan)) == plan
            Meeting(evaluate(plan)).facts()
            baseline_schedule(plan)
            list(past_steps(plan))
        except InputError:
            refused += 1
    assert 120 < refused < 290
