"""Fed the authors' results, our FF runs and our optima, the statistics give the paper's tables to the printed digit."""

import re
from decimal import Decimal
from math import inf

import numpy as np
import pytest

from fsiw_engine import Plan, solve
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.constructive.rules import RULES
from fsiw_engine.methods.run import Run
from fsiw_engine.methods.table import METHODS
from fsiw_engine.study.charts import heat_map
from fsiw_engine.study.statistics import Results, Row
from fsiw_engine.study.study import read_outside
from fsiw_engine.study.tables import gap_table, insertion_tables, summary_table
from fsiw_engine.timing.permutation.ticks import rank
from tests.shared_data import SHARED, benchmark_times, needs_shared

pytestmark = needs_shared
THEIR_RULES = [f"published:{rule}" for rule in RULES]
THEIR_NEH = [f"published:neh-{rule}" for rule in RULES]


@pytest.fixture(scope="module")
def results():
    rows = read_outside(SHARED / "data" / "published.csv", "asap", [])
    for name in dict.fromkeys(row.instance for row in list(rows)):
        instance = Instance.bare(benchmark_times(name), held=False)
        order = METHODS["ff"].load()(instance, Run(np.arange(instance.jobs))).order
        rows.append(Row(name, *instance.times.shape, "ff", "asap", Decimal(rank(instance, order)[1]), None, None))
    return Results.of(rows)


@pytest.fixture(scope="module")
def optima():
    plans = {name: Plan.from_times(benchmark_times(name).tolist()) for name in (f"ts{n:03}" for n in range(1, 101))}
    found = {name: solve(plan, "exact", time_limit=inf) for name, plan in plans.items()}
    assert {result.status for result in found.values()} == {"optimal"}
    return {name: result.schedule.cost for name, result in found.items()}


def printed(number):
    """The table's lines of cells, without its heading."""
    text = re.sub("</?b>", "", (SHARED / "paper.txt").read_text("utf-8"))
    block = re.search(rf"^Table {number}\. .*\n\n((?:.+\n)+)", text, re.MULTILINE)[1]
    return [line.split("\t") for line in block.splitlines()]


def ours(table):
    """By the paper's name for each method."""
    return {re.sub(".*[:-]", "", name).upper(): [text for text, _ in cells] for name, cells in table.rows()}


@pytest.mark.parametrize(("number", "methods"), [(2, THEIR_RULES), (4, [*THEIR_NEH, "ff"])])
def test_success_failure_and_ardi(results, number, methods):
    found = {name: cells[:3] for name, cells in ours(summary_table(results.only(methods))).items()}
    assert found == {name: cells[:3] for name, *cells in printed(number)[1:]}


@pytest.mark.parametrize(("number", "methods"), [(3, THEIR_RULES), (5, [*THEIR_NEH, "ff"])])
def test_gap_to_the_optimum(results, optima, number, methods):
    table = gap_table(results.only(methods), optima)
    sizes, *columns = zip(*printed(number), strict=True)
    assert [heading.replace("×", "x") for heading in table.headings[1:-2]] == list(sizes[1:-1])
    assert {name: cells[:-1] for name, cells in ours(table).items()} == {name: cells for name, *cells in columns}


def test_the_shares_solved_optimally_that_the_text_gives(results, optima):
    rules, heuristics = (ours(gap_table(results.only(methods), optima)) for methods in (THEIR_RULES, THEIR_NEH))
    assert [float(rules[name][-1]) for name in ("SLFIT", "SFIT", "SPT")] == [13, 15, 11]
    assert [float(heuristics[name][-1]) for name in ("LFBIT", "LBIT", "LLFIT", "LPT")] == [23, 21, 21, 20]


def test_each_rule_against_its_neh_run(results):
    for number, table in zip((6, 7, 8), insertion_tables(results), strict=True):
        assert ours(table) == {name: cells for name, *cells in printed(number)[1:]}


def test_the_heat_map_of_the_rules_by_jobs(results):
    text = (SHARED / "paper.txt").read_text("utf-8")
    block = re.search(r"^n\tLFBIT.*\n(?:.+\n)+", text, re.MULTILINE)[0]
    (_, *names), *lines = (line.split("\t") for line in block.splitlines())
    expected = {
        f"published:{name.lower()} with {jobs} jobs: ARDI {cell}"
        for jobs, *cells in lines
        for name, cell in zip(names, cells, strict=True)
    }
    assert {box.tip for box in heat_map(results.only(THEIR_RULES), "jobs").boxes} == expected
