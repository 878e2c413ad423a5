"""Studies of the field's classic problems, which the options for the line make of plain instances."""

from itertools import permutations

import pytest

from fsiw_engine import InputError, evaluate, read
from fsiw_engine.cli import main
from fsiw_engine.options import applying
from fsiw_engine.study import run_study
from fsiw_engine.study.study import Study

TABLE = "Job,Due,M1,M2,M3\nA,9,5,1,7\nB,30,2,9,1\nC,12,8,3,4\nD,14,1,6,6\nE,20,4,8,2\n"


@pytest.fixture
def instance(tmp_path):
    (path := tmp_path / "five.csv").write_text(TABLE)
    return path


def least(plan, figure):
    return min(getattr(evaluate(plan, order, timing="asap"), figure) for order in permutations(plan.sequence))


def test_each_set_of_options_has_its_own_results_and_charts(instance, tmp_path):
    makespans, out = [], tmp_path / "out"
    for line in ([], ["--buffer", "0"], ["--max-wait", "0"], ["--machines", "M2=2", "--overtaking"]):
        flags = ["--costs", "earliest-finish", "--no-due-dates-first", *line]
        assert not main(
            ["study", str(instance), "--methods", "best,spt", "--iterations", "40", "--out", str(out), *flags]
        )
        study, plan = Study.open(out), applying(flags)(read(instance))
        found = {row.method: row.cost for row in study.rows}
        assert found["best"] <= least(plan, "makespan") <= found["spt"]
        assert {method: study.schedule("five", method).makespan for method in found} == found
        makespans.append(found["best"])
    assert makespans[3] < makespans[0] < makespans[1] <= makespans[2]
    assert "it means the makespan" in (out / "report.html").read_text(encoding="utf-8")


def test_lateness_as_the_measure_and_a_proof_of_something_else(instance, tmp_path):
    study = run_study(instance, ["exact"], tmp_path / "out", measure="lateness")
    assert study.optima == {"five": least(read(instance), "lateness")}
    assert not run_study(instance, ["exact"], tmp_path / "out", measure="makespan").optima


def test_an_unknown_option_is_refused_before_any_work(instance, tmp_path):
    with pytest.raises(InputError, match="--bufer"):
        run_study(instance, ["spt"], tmp_path / "out", options=["--bufer", "0"])
    assert not (tmp_path / "out").exists()
