import os

import pytest

from fsiw_engine.files.generate import random_plan
from tests.support.plants import FEATURES, random_plant
from tests.support.random_user import RandomUser

STEPS = 500
SEED = int(os.environ.get("FSIW_USER_SEED", "0"))  # for trying other mornings
PLANS = {
    "bare": lambda: random_plan(6, 3),
    "simple": lambda: random_plant(SEED, ("skips", "changeovers", "release", "due"), jobs=6, stations=3),
    "real": lambda: random_plant(SEED, FEATURES, jobs=6, stations=3),
    "shifts": lambda: random_plant(SEED, ("parallel", "overtaking", "shifts", "due", "pieces"), jobs=6, stations=3),
}


@pytest.mark.parametrize("kind", PLANS)
def test_nothing_that_a_planner_does_breaks_the_plan_or_the_window(window, tmp_path, kind):
    user = RandomUser(window, tmp_path / "plan.fsiw", f"{kind} {SEED}")
    user.start(PLANS[kind]())
    for _ in range(STEPS):
        user.step()
    assert all(user.changes[move] for move in ("drag", "choose_a_command", "undo_or_redo", "results")), user.changes
