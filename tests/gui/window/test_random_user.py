import os

import pytest

from fsiw_engine.files.generate import random_plan
from tests.support.plants import FEATURES, ROUTED, random_plant, routed
from tests.support.random_user import SECONDS_FOR_A_RUN, RandomUser, wait_until
from tests.support.tied_shops import tied_shop

PLANS_OF_A_KIND, STEPS_FOR_A_PLAN = 5, 100
SEED = int(os.environ.get("FSIW_USER_SEED", "0"))  # for trying other mornings
PLANS = {
    "bare": lambda seed: random_plan(5, 3, seed=seed),
    "simple": lambda seed: random_plant(seed, ("skips", "changeovers", "release", "due"), jobs=5, stations=3),
    "real": lambda seed: random_plant(seed, FEATURES, jobs=5, stations=3),
    "routes": lambda seed: routed(random_plant(seed, ROUTED, jobs=5, stations=3), seed),
    "ties": lambda seed: tied_shop(seed, jobs=5, stations=3),
    "shifts": lambda seed: random_plant(
        seed, ("parallel", "overtaking", "shifts", "due", "pieces"), jobs=5, stations=3
    ),
}


@pytest.mark.parametrize("kind", PLANS)
def test_nothing_that_a_planner_does_breaks_the_plan_or_the_window(window, tmp_path, kind):
    user = RandomUser(window, tmp_path / "plan.fsiw", f"{kind} {SEED}")
    for number in range(PLANS_OF_A_KIND):
        user.start(PLANS[kind](PLANS_OF_A_KIND * SEED + number))
        window.optimiser.start("best", SECONDS_FOR_A_RUN)  # later on the plan may be published, and then it asks
        wait_until(lambda: not window.optimiser.running)
        for _ in range(STEPS_FOR_A_PLAN):
            user.step()
        user.undo_all_and_redo()
    assert all(user.changes[move] for move in ("drag", "choose_a_command", "undo_or_redo", "results")), user.changes
