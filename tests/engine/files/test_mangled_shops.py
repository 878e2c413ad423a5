"""A shop's plan file, export or bookings with a few values swapped for others give a plan or a clear error."""

import csv
import io
import json
import os
from collections import Counter
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

from fsiw_engine import (
    Calendar,
    InputError,
    Job,
    Machine,
    Paper,
    ParallelMachine,
    Plan,
    evaluate,
    publish,
    read_progress,
    start_day,
)
from fsiw_engine.files.generate import shop_example_plan
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.files.reading import ReadOptions
from fsiw_engine.planning.edits.table import remove_jobs
from tests.engine.files.reading.test_shops import PLANTS, START
from tests.support.answers import read_bytes
from tests.support.mangling import places_in
from tests.support.tied_shops import moment_within, tied_shop

ROUNDS = int(os.environ.get("FSIW_FUZZ_ROUNDS", "1"))  # for a longer hunt
ODD_VALUES = (None, True, 0, -1, 1, 2, 0.5, 10**9, 10**30, "", "x", "9999-12-31T23:59", "0001-01-01", [], [[]], {})
ODD_CELLS = ("", "0", "-1", "0,5", "1e9", "9" * 20, "x", "X", "yes", "31.02.2027", "9999-12-31", "24:00", "=1+1", "٣")


@contextmanager
def counting(outcomes):
    try:
        yield
    except InputError as error:
        assert len(str(error)) > 15
        outcomes["refused"] += 1
    else:
        outcomes["read"] += 1


def mangled_table(rows, random, delimiter=","):
    rows = [list(row) for row in rows]
    for _ in range(random.choice([1, 1, 2, 5])):
        row, other, column = random.choice(rows), random.choice(rows), random.randrange(len(rows[0]))
        row[column] = random.choice([random.choice(ODD_CELLS), other[column], random.choice(other)])
    if random.random() < 0.2:
        rows.insert(random.randrange(1, len(rows)), random.choice(rows))
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def test_a_plan_file_with_ties_bookings_and_a_revision():
    outcomes = Counter()
    for seed in range(12 * ROUNDS):
        random, plan = Random(seed), tied_shop(seed, jobs=4, stations=3)
        plan = replace(plan, paper=Paper("pl", 2, ("item", "due"), ("due",), barcodes=True))
        with suppress(InputError):
            plan = start_day(publish(plan), moment_within(evaluate(plan), random)).plan
        good = plan_to_bytes(plan)
        for _ in range(40):
            places = list(places_in(tree := json.loads(good)))
            (owner, key), (other, its_key) = random.choice(places), random.choice(places)
            owner[key] = json.loads(json.dumps(random.choice([random.choice(ODD_VALUES), other[its_key]])))
            with counting(outcomes):
                opened = plan_from_bytes(json.dumps(tree).encode())
                assert plan_from_bytes(plan_to_bytes(opened)) == opened
                evaluate(opened)
    assert min(outcomes["read"], outcomes["refused"]) > 30


@pytest.mark.parametrize(
    ("file", "delimiter"), [("sheet_metal/open_operations.csv", ","), ("sauces/process_orders.csv", ";")]
)
def test_an_export(file, delimiter):
    rows = list(csv.reader((PLANTS / file).read_text("utf-8-sig").splitlines(), delimiter=delimiter))
    outcomes, random = Counter(), Random(1)
    for _ in range(50 * ROUNDS):
        first = random.randrange(1, len(rows) - 12)
        data = mangled_table([rows[0], *rows[first : first + 12]], random, delimiter)
        with counting(outcomes):
            evaluate(read_bytes(data, "export.csv", ReadOptions(start=START)))
    assert min(outcomes["read"], outcomes["refused"]) > 3


def test_a_time_that_runs_off_the_clock_is_refused():
    line = (Machine("Saw", parallel=(ParallelMachine("Saw 1"), ParallelMachine("Saw 2"))),)
    with pytest.raises(InputError, match="more than 100 years"):
        evaluate(Plan([Job("A", (10**9,))], line, unit="hours", calendar=Calendar(START)))


def test_a_mornings_bookings(tmp_path):
    shop = shop_example_plan()
    plan = remove_jobs(shop, shop.job_names[6:])
    now, outcomes, random = plan.calendar.start + timedelta(days=1), Counter(), Random(2)
    rows = [["Order", "Step", "Machine", "Start", "End", "Good", "Scrap"]]
    for step in evaluate(plan).steps():
        if step.end < now:
            times = (f"{at:%F %R}" for at in (step.start, step.end))
            rows.append([step.job, step.step, step.machine, *times, plan.jobs[plan.job_index[step.job]].quantity, ""])
    for _ in range(40 * ROUNDS):
        (path := tmp_path / "booked.csv").write_bytes(mangled_table(rows, random))
        with counting(outcomes):
            after = start_day(plan, now, read_progress(path, plan))
            assert {*after.plan.job_names, *after.finished} >= set(plan.job_names)
            assert plan_from_bytes(plan_to_bytes(after.plan)) == after.plan
    assert min(outcomes["read"], outcomes["refused"]) > 3
