"""HiGHS at work on a thread of its own.

It heeds an interrupt only between linear programmes, and a large one takes many seconds. So nobody waits for it:
solutions and bounds are collected as they come, and a stopped search winds down by itself.
"""

from collections import deque
from concurrent.futures import ThreadPoolExecutor, wait
from math import ceil, gcd, inf, isfinite
from threading import Event
from time import perf_counter
from typing import Any

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.exact.milp_model import Model
from fsiw_engine.methods.run import Run
from fsiw_engine.timing.permutation.position_times import rank

_LONGEST_TIME_BITS = 10  # longer times are scaled down, because the solver's tolerances are absolute
_RELATIVE_ERROR, _ABSOLUTE_ERROR = 1e-7, 1e-5  # what a bound of the solver may be too high by
_OPERATIONS_FOR_INTERIOR_POINT = 300  # from here on it finds the first bound many times sooner than simplex
_SECONDS_BETWEEN_CHECKS = 0.02

# Where a proof is within reach, cheap nodes get there three times sooner than cuts and sub-problems do.
_MOST_JOBS_FOR_PLAIN_BRANCHING = 12
_PLAIN_BRANCHING = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}


class Search:
    def __init__(self, instance: Instance, start: Ints, run: Run) -> None:
        origin = int(instance.ready.min())
        self._instance = instance
        self._shifted = instance._replace(ready=instance.ready - origin, release=(instance.release - origin).clip(0))
        lengths = (instance.times, instance.setup, self._shifted.ready, self._shifted.release)
        self._step = gcd(*(int(np.gcd.reduce(values, axis=None)) for values in lengths)) or 1  # of every cost
        steps = max(int(values.max()) for values in lengths) // self._step
        self._steps_per_unit = 1 << max(0, steps.bit_length() - _LONGEST_TIME_BITS)
        self._found: deque[Ints] = deque()
        self._dual_bound = 0.0
        self._stop = Event()
        pool = ThreadPoolExecutor(1, "HiGHS")  # no daemon: HiGHS would crash a Python that shuts down under it
        # Not `run` itself: the thread may outlast it, and would be the one to free the caller's callbacks.
        self._solved = pool.submit(self._solve, start, inf if run.time_limit is None else run.began + run.time_limit)
        pool.shutdown(wait=False)

    def ended(self) -> bool:
        return bool(wait([self._solved], _SECONDS_BETWEEN_CHECKS).done)

    def stop(self) -> None:
        self._stop.set()

    def solved(self) -> bool:
        """Whether HiGHS has closed the model's gap."""
        return self.ended() and self._solved.result()

    def best_of(self, order: Ints) -> Ints:
        """The best of `order` and the sequences found since the last call, by the plan's own timing and features."""
        found = [self._found.popleft() for _ in range(len(self._found))]
        return min([order, *found], key=lambda candidate: rank(self._instance, candidate))

    def bound(self, cost: int) -> int | None:
        """A cost in ticks that no sequence is below, in spite of rounding. `cost` is that of a real sequence."""
        instance = self._instance
        weight = max(int(instance.idle_cost.max()), instance.wait_cost, instance.changeover_cost)
        safe = self._dual_bound * (1 - _RELATIVE_ERROR) - _ABSOLUTE_ERROR * weight
        bound = max(0, ceil(safe * self._steps_per_unit)) * self._step
        return bound if bound <= cost else None

    def _solve(self, start: Ints, deadline: float) -> bool:
        model = Model(self._shifted, 1 / (self._step * self._steps_per_unit))
        model.start_from(start)
        highs = model.highs
        highs.setOptionValue("time_limit", max(0.0, deadline - perf_counter()))
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("threads", 1)
        if self._instance.times.size >= _OPERATIONS_FOR_INTERIOR_POINT:
            highs.setOptionValue("mip_lp_solver", "ipm")
        if self._instance.jobs <= _MOST_JOBS_FOR_PLAIN_BRANCHING:
            for option, value in _PLAIN_BRANCHING.items():
                highs.setOptionValue(option, value)
        highs.cbMipSolution += lambda event: self._found.append(model.order_in(event.data_out.mip_solution))
        highs.cbMipInterrupt += self._on_progress
        try:
            if not self._stop.is_set():
                highs.run()
        finally:
            highs.clearCallbacks()
            highs.resetThreadScheduler(False)  # left to the end of the thread, this can deadlock on Windows
        status = highs.getModelStatus().name
        if status == "kOptimal":
            self._found.append(model.order_in(highs.getSolution().col_value))
        if status in ("kOptimal", "kTimeLimit", "kInterrupt"):
            self._raise_bound(highs.getInfo().mip_dual_bound)
        return bool(status == "kOptimal")

    def _on_progress(self, event: Any) -> None:
        self._raise_bound(event.data_out.mip_dual_bound)
        event.interrupt(self._stop.is_set())

    def _raise_bound(self, bound: float) -> None:
        if isfinite(bound):
            self._dual_bound = max(self._dual_bound, bound)
