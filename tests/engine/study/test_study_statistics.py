from decimal import Decimal
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsiw_engine.study import statistics
from fsiw_engine.study.charts import box_plot, heat_map, performance_profiles, svg
from fsiw_engine.study.statistics import Results, Row
from fsiw_engine.study.tables import Column, gap_table, insertion_tables, summary_table

costs = st.integers(1, 4).flatmap(
    lambda methods: st.lists(
        st.lists(st.sampled_from([0, 1, 2, 3, 7, 10**12]), min_size=methods, max_size=methods), min_size=1, max_size=6
    )
)


def results_of(table, methods="abcd"):
    return Results.of(
        [
            Row(f"i{at}", 2 + at, 2, method, "asap", Decimal(cost), None, None)
            for at, line in enumerate(table)
            for method, cost in zip(methods, line, strict=False)
        ]
    )


@given(costs)
def test_the_measures_follow_their_definitions(table):
    cost = np.array(table, float)
    for at, (factors, shares) in enumerate(statistics.profiles(cost)):
        rdis = [100 * (line[at] - min(line)) / (max(line) - min(line) or 1) for line in table]
        assert statistics.ardi(cost)[at] == pytest.approx(sum(rdis) / len(rdis))
        assert statistics.success(cost)[at] == pytest.approx(100 * rdis.count(0) / len(rdis))
        assert statistics.failure(cost)[at] == pytest.approx(100 * rdis.count(100) / len(rdis))
        for factor, share in zip(factors, shares, strict=True):
            within = sum(line[at] <= factor * min(line) * (1 + 1e-14) for line in table)
            assert share == pytest.approx(100 * within / len(table))


@given(costs)
def test_any_costs_and_names_give_sound_drawings(table):
    results = results_of(table, ["<b>&", "x_y", '"', "齿轮"])
    for chart in (box_plot(results), heat_map(results, "jobs"), performance_profiles(results)):
        drawing = svg(chart)
        assert set(results.methods) <= {text.text for text in ElementTree.fromstring(drawing).iter()}
        assert "nan" not in drawing
        assert "inf" not in drawing


def test_seeds_count_as_their_mean_and_incomplete_instances_are_left_out():
    runs = [("x", "rand", 10, 0), ("x", "rand", 30, 1), ("x", "spt", 25, None), ("y", "spt", 5, None)]
    results = Results.of([Row(name, 2, 2, method, "asap", Decimal(cost), seed, 1) for name, method, cost, seed in runs])
    assert results.only(["rand", "spt"]).cost.tolist() == [[20, 25]]
    assert results.only(["spt"]).instances == ("x", "y")


def test_time_ardi_is_taken_among_the_methods_with_times():
    seconds = np.array([[1, 3, np.nan, 2], [4, 2, 9, 4]])
    np.testing.assert_array_equal(statistics.time_ardi(seconds), [50, 50, np.nan, 75])
    assert "Time ARDI (%)" not in summary_table(results_of([[1, 2]])).headings


def test_whiskers_end_at_the_last_value_within_reach():
    assert statistics.Spread.of(np.array([0, 1, 2, 3, 4, 5, 6, 7, 100.0])) == (0, 2, 4, 6, 7)
    (dot,) = [dot for dot in box_plot(results_of([[1, 2]] * 8 + [[2, 1]])).dots if dot.method == "a"]
    assert (dot.instance, dot.x) == ("i8", 100)


@pytest.mark.parametrize(
    ("values", "higher", "marked"),
    [
        ([5, 1, 4, 2, 3], False, [1, 3, 4]),
        ([5, 1, 4, 2, 3], True, [0, 2, 4]),
        ([1, 2, 3, 3.001, 9], False, [0, 1, 2, 3]),
        ([1, np.nan, np.inf, 2], False, [0]),
        ([7, 7, 7, 7], False, []),
    ],
)
def test_the_best_three_are_marked(values, higher, marked):
    assert np.flatnonzero(Column("", np.array(values, float), higher).marked).tolist() == marked


def test_the_gap_is_by_size_and_says_when_an_optimum_is_none():
    results = results_of([[110, 100], [30, 20], [1, 1]])
    table = gap_table(results, {"i0": Decimal(100), "i1": Decimal(20)})
    assert table.csv_rows() == [
        ["Method", "2×2", "3×2", "All", "Optimal (%)", "Among the best three in"],
        ["a", "10.00", "50.00", "30.00", "0.00", ""],
        ["b", "0.00", "0.00", "0.00", "100.00", "2×2 | 3×2 | All | Optimal (%)"],
    ]
    assert "below the optimum" in gap_table(results, {"i0": Decimal(105)}).caption
    assert gap_table(results, {}) is None


def test_a_rule_meets_only_the_neh_run_from_the_same_place():
    results = results_of([[1, 2, 4, 3, 9, 9]], ["spt", "lpt", "neh-spt", "neh-lpt", "sfit", "theirs:neh-sfit"])
    assert [row[:4] for row in insertion_tables(results)[0].csv_rows()[1:]] == [
        ["spt", "0.00", "100.00", ""],
        ["lpt", "100.00", "0.00", "-100.00"],
    ]


def test_names_stay_text_in_latex_and_html():
    table = summary_table(results_of([[1, 2]], ["a_b & 5% \\x", "<b>"]))
    assert r"a\_b \& 5\% \textbackslash{}x & \textbf{100.00} & \textbf{0.00} & \textbf{0.00} \\" in table.latex()
    assert "<td>&lt;b&gt;</td>" in table.html()
