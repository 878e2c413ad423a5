"""1,000 replays of 200 jobs on 20 machines, beside the same replay as a plain numba loop.

The line has no calendar, so that the plain loop stays plain; the second row shows what shifts add. FSIW's time is that
of `risk` as a whole: the conversion, the random factors, the replays and the quantiles.
"""

from dataclasses import replace
from datetime import datetime
from timeit import repeat

import numpy as np
from numba import njit
from numpy.typing import NDArray

from benchmarks.tables import print_table
from fsiw_engine import Calendar, evaluate
from fsiw_engine.files.generate import random_plan
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.planning.odds import risk

Floats = NDArray[np.float64]
_JOBS, _MACHINES, _RUNS, _SPREAD = 200, 20, 1000, 0.2


@njit  # type: ignore[untyped-decorator]
def plain_replays(times: Floats, entries: Floats, runs: int, spread: float) -> Floats:
    finishes = np.empty((runs, len(times)))
    for run in range(runs):
        free = np.zeros(times.shape[1])
        for position in range(len(times)):
            end = entries[position]
            for k in range(times.shape[1]):
                end = free[k] = max(end, free[k]) + times[position, k] * np.random.uniform(1 - spread, 1 + spread)
            finishes[run, position] = end
    return finishes


def main() -> None:
    plan = replace(random_plan(_JOBS, _MACHINES), unit="minutes")
    schedule = evaluate(plan)
    times = np.array([[float(time or 0) for time in job.times] for job in plan.jobs])
    entries = np.array([float(start) for start in schedule.starts])
    plain = min(repeat(lambda: plain_replays(times, entries, _RUNS, _SPREAD), number=1, repeat=4))
    shifts = evaluate(replace(plan, calendar=Calendar(datetime(2027, 3, 1, 6), SHIFT_PRESETS["Two shifts"])))
    rows = []
    for name, each in (("No calendar", schedule), ("Two shifts", shifts)):
        ours = min(repeat(lambda each=each: risk(each, spread=_SPREAD, runs=_RUNS), number=1, repeat=4))  # type: ignore[misc]
        rows.append([name, f"{ours:.3f} s", f"{plain:.3f} s", f"{plain / ours:.1f}"])
    print_table("The odds", ["Line", "FSIW", "Plain numba, no calendar", "Times as fast"], rows)


if __name__ == "__main__":
    main()
