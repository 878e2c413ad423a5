"""Seeded, made-up real lines with any mix of features."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from random import Random

from hypothesis import strategies as st

from fsiw_engine import (
    Break,
    Calendar,
    ChangeoverMatrix,
    Job,
    Machine,
    ParallelMachine,
    Period,
    Plan,
    RouteStep,
    Shift,
    WorkingHours,
)

FEATURES = (
    *("parallel", "overtaking", "skips", "own times", "pieces", "changeovers", "costs", "ready"),
    *("release", "due", "shifts", "maintenance", "unbroken", "least waits", "longest waits", "buffers"),
)
ROUTED = tuple(feature for feature in FEATURES if feature not in ("overtaking", "skips", "own times", "pieces"))
KINDS = ("Red", "Blue", "White")
START = datetime(2027, 3, 4, 6)  # a Thursday, so that plans meet a weekend
EARLY, LATE = Shift("Early", time(6), time(14)), Shift("Late", time(14), time(22))
CALENDAR = Calendar(START, (EARLY, LATE), (Break(time(10), time(10, 30)),), (date(2027, 3, 9),))
CALENDARS = {
    "Days": WorkingHours((Shift("Day", time(7), time(15)),)),
    "Three shifts": WorkingHours((EARLY, LATE, Shift("Night", time(22), time(6)))),
}


def random_plant(seed, features=FEATURES, jobs=8, stations=4, top=60):
    """A plan in minutes. Steps take up to `top`; with "shifts" and "unbroken" that must be 60 at most."""
    random, shifts = Random(seed), "shifts" in features

    def maybe(feature, value, otherwise=None, share=0.6):
        return value if feature in features and random.random() < share else otherwise

    def moment(most):
        minutes = random.randint(0, most)
        return START + timedelta(minutes=3 * minutes) if shifts else minutes

    def period():
        start = moment(jobs * top)
        length = random.randint(1, 4 * top)
        return (Period(start, start + (timedelta(minutes=length) if shifts else length)),)

    def own_settings():
        return {
            "calendar": maybe("shifts", random.choice(list(CALENDARS)), "", 0.35),
            "maintenance": maybe("maintenance", period(), (), 0.35),
            "overtime": maybe("maintenance", period(), (), 0.35),
            "busy_until": maybe("ready", moment(top)),
            "set_up_for": maybe("changeovers", random.choice(KINDS), ""),
        }

    def station(k):
        machines = [
            ParallelMachine(
                f"S{k}.{i}",
                maybe("own times", random.choice([Decimal("0.5"), Decimal("1.25")]), 1),
                idle_cost=maybe("costs", random.randint(1, 3)),
                **own_settings(),
            )
            for i in range(maybe("parallel", random.randint(2, 3), 0))
        ]
        matrix = ChangeoverMatrix(KINDS, [[random.randint(0, top) for _ in KINDS] for _ in KINDS])
        least = maybe("least waits", random.randint(1, top), 0)
        return Machine(
            f"S{k}",
            per_piece=maybe("pieces", True, False),
            idle_cost=maybe("costs", random.randint(k == 0, 3), 1),
            changeover=maybe("changeovers", random.choice([matrix, random.randint(1, top)]), 0),
            changeover_by=maybe("changeovers", "Colour", ""),
            parallel=machines,
            at_closing=maybe("unbroken", random.choice(["fit", "run-on"]), "pause"),
            min_wait=least,
            max_wait=maybe("longest waits", least + random.choice([0, random.randint(0, top)])),
            buffer=maybe("buffers", random.randint(0, 2)),
            **own_settings(),
        )

    line = [station(k) for k in range(stations)]

    def job(j):
        sisters = [machine.name for own in line for machine in own.parallel[1:]]
        return Job(
            f"J{j}",
            [maybe("skips", None, random.randint(1, top), 0.25) for _ in line],
            family=random.choice(["", *KINDS, *KINDS]),
            quantity=maybe("pieces", random.randint(1, 2)),
            release=maybe("release", moment(jobs * top // 2), share=0.3),
            due=maybe("due", moment((jobs + stations) * top)),
            extra=[("Colour", random.choice(KINDS))],
            on={
                name: random.choice([None, random.randint(1, top)]) for name in sisters if maybe("own times", 1, 0, 0.3)
            },
            priority=maybe("due", random.choice([3, Decimal("0.5")]), 1, 0.3),
        )

    return Plan(
        [job(j) for j in range(jobs)],
        line,
        random.sample([f"J{j}" for j in range(jobs)], jobs),
        unit="minutes",
        calendar=CALENDAR if shifts else None,
        calendars=CALENDARS if shifts else {},
        overtaking="overtaking" in features,
        waiting_cost=maybe("costs", Decimal(random.randint(1, 6)) / 2, 1),
        changeover_cost=maybe("costs", 2, 0),
        margin=maybe("due", random.randint(0, top), 0, 0.3),
        keep_finish=random.choice([None, False, True]),
    )


def mixed_plant(seed, features=FEATURES, jobs=8, stations=4):
    """With each of `features` or without it, and up to so many jobs and stations."""
    random = Random(seed)
    chosen = [feature for feature in features if random.random() < 0.6]
    tops = [1, 5, 60] if "shifts" in chosen else [1, 5, 60, 10**8]
    plan = random_plant(seed, chosen, random.randint(1, jobs), random.randint(1, stations), random.choice(tops))
    return replace(plan, timing=random.choice(["held", "held", "asap"]))


def plants(features=FEATURES, jobs=8, stations=4):
    """For hypothesis: with zeros, ties, one job, one machine and huge times."""
    return st.integers(0, 10**6).map(lambda seed: mixed_plant(seed, features, jobs, stations))


def mixed_shop(seed, features=ROUTED, jobs=8, stations=4):
    return routed(mixed_plant(seed, features, jobs, stations), seed, features)


def routed(plan, seed, features=ROUTED):
    """With routes for its jobs: any order, revisits, and some steps with their own family and bounds."""
    random = Random(seed)

    def step(job):
        k, own = random.randrange(len(plan.machines)), {}
        if random.random() < 0.3:
            own = {"family": random.choice(KINDS), "release": random.choice([None, None, random.randint(1, 200)])}
            if "least waits" in features:
                own |= {"min_wait": 3, "max_wait": None if plan.machines[k].max_wait is None else 9}
        return RouteStep(plan.machine_names[k], job.times[k], **own)

    jobs = [replace(job, times=(), route=[step(job) for _ in range(random.randint(1, 6))]) for job in plan.jobs]
    return replace(plan, jobs=jobs, overtaking=True)


def shops(features=ROUTED, jobs=8, stations=4):
    return st.integers(0, 10**6).map(lambda seed: mixed_shop(seed, features, jobs, stations))
