from dataclasses import replace

import pytest

from fsiw_engine import InputError, Plan
from fsiw_engine.planning.edits import scenarios

SLOW, FAST = Plan.from_times([[10, 5], [20, 5]], "Week 9"), Plan.from_times([[9, 5], [18, 5]], "Week 9")


def both():
    plan = replace(FAST, scenarios=scenarios.keep_scenario(SLOW, "Slow").scenarios)
    return scenarios.with_baseline(scenarios.keep_scenario(plan, " Fast "), "Slow")


def kept(plan):
    return {scenario.name: scenario.plan for scenario in plan.scenarios}


def test_a_scenario_holds_the_data_but_no_other_scenarios():
    assert kept(both()) == {"Slow": SLOW, "Fast": FAST}
    assert list(kept(scenarios.keep_scenario(both(), "Slow")).items()) == [("Slow", FAST), ("Fast", FAST)]


def test_restoring_keeps_the_scenarios_and_the_baseline():
    assert scenarios.restore_scenario(both(), "Slow") == replace(both(), jobs=SLOW.jobs)


def test_the_baseline_follows_renaming_and_deleting():
    assert scenarios.rename_scenario(both(), "Slow", "Today").baseline == "Today"
    assert scenarios.delete_scenarios(both(), "Fast").baseline == "Slow"
    assert scenarios.delete_scenarios(both(), "Fast", "Slow") == FAST


def test_names():
    assert scenarios.unused_name(scenarios.keep_scenario(SLOW, "Scenario 2")) == "Scenario 3"
    with pytest.raises(InputError, match="More than one scenario is called “Fast”"):
        scenarios.rename_scenario(both(), "Slow", "Fast")
    with pytest.raises(InputError, match="needs a name"):
        scenarios.keep_scenario(SLOW, " ")
    with pytest.raises(InputError, match="no scenario called “Medium”"):
        scenarios.restore_scenario(both(), "Medium")
