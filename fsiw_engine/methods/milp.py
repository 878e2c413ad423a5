"""The paper's integer programme (equations 1 to 9), widened to costs, ready times, releases, pins and changeovers.

x[j,h] puts job j at position h. C[h,k] is the end of position h on machine k, I[h,k] the machine's idle time before
it, W[h,k] its wait after it and S[h,k] its changeover. Every schedule that `evaluate` gives is a solution of the same
cost, so a bound of the model is a bound of the plan.
"""

import locale
from collections import deque
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import product
from math import ceil, gcd, inf, isfinite
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from time import perf_counter
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.arrays import FREE, Ints
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.kernels.permutation.timing import time_sequence
from fsiw_engine.methods.constructive.neh import neh
from fsiw_engine.methods.constructive.rules import sort_by
from fsiw_engine.methods.run import Outcome, Run
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import say_count
from fsiw_engine.timing.permutation.line import PermutationLine, beyond_proof, is_permutation_line
from fsiw_engine.timing.permutation.ticks import rank

# Sizes are jobs² × machines × families. The first is 100 jobs on 25 machines.
_LARGEST_SOLVED, _LARGEST_WRITTEN = 250_000, 5_000_000
_HELD_ONLY = (
    "The integer programme models held (just in time) timing. Its sequence is timed as soon as possible here, "
    "and its bound is that of held timing."
)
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


def milp(instance: Instance, run: Run) -> Outcome:
    _check_size(instance, _LARGEST_SOLVED, "would be too large to be of use. Choose the method “best”")
    quietly = replace(run, report=lambda share, order: None)
    starts = (run.start, neh("llfit", instance, quietly).order, sort_by("edd", instance, quietly).order)
    order = min(starts, key=lambda start: rank(instance, start))
    run.report(0, order)

    search = Search(instance, order, run)
    try:
        while not (search.ended() or run.stopped):
            better = search.best_of(order)
            run.report(run.elapsed / (run.time_limit or inf), None if better is order else better)
            order = better
    finally:
        search.stop()
    finished = search.solved()
    order = search.best_of(order)

    lateness, cost = rank(instance, order)
    bound = search.bound(cost)
    proven = bound == cost and not lateness
    notes = [] if instance.held else [_HELD_ONLY]
    if not proven:
        notes.append(_why_not_proven(instance, finished))
    return Outcome(order, proven, bound, tuple(notes))


def model_text(plan: Plan, extension: str) -> bytes:
    """The model of the jobs that are not frozen, in the plan's own units and costs, as an .lp or .mps file has it."""
    if not is_permutation_line(plan):
        raise beyond_proof(plan, "the integer programme")
    line = PermutationLine(plan)
    part, source = line.open_part, line.ticks
    if not part.instance.jobs:
        raise InputError("There is no model to write: the plan has no jobs left to sequence.")
    _check_size(part.instance, _LARGEST_WRITTEN, "would be too large for any solver. Use the method “best”")
    model = Model(part.instance, 1 / source.scale.per_unit, float(source.cost_per_tick))
    with TemporaryDirectory() as folder:
        draft = Path(folder, f"model{extension}")
        model.highs.writeModel(str(draft).encode(locale.getencoding()))  # HiGHS hands the name to the C library
        text = draft.read_bytes() if draft.exists() else b""
    if not text.rstrip().endswith((b"\nend", b"\nENDATA")):  # HiGHS reports no failure to write
        raise OSError("the disk with this computer's temporary folder is full")
    return text


def _why_not_proven(instance: Instance, finished: bool) -> str:
    unmodelled = [
        what
        for what, present in (
            ("due dates", instance.has_due_dates),
            ("“don't finish later than as soon as possible”", instance.held and instance.keep_finish),
            (
                "changeovers across a job that skips the machine or has no family",
                instance.has_changeovers and not (instance.times.all() and instance.family.all()),
            ),
        )
        if present
    ]
    reasons = [] if finished else ["the solver stopped before it had closed the gap"]
    if unmodelled:
        reasons.append(
            f"the integer programme leaves out {'; '.join(unmodelled)}. "
            "The sequences that it finds are judged with them, and its bound holds"
        )
    elif finished and not instance.held:
        reasons.append("under this timing it takes the method “exact”")
    elif finished:
        reasons.append("the times have more digits than the solver can tell apart. Try the method “exact”")
    return f"Not proven: {', and '.join(reasons)}."


def _check_size(instance: Instance, largest: int, verdict: str) -> None:
    if instance.jobs**2 * instance.machines * len(instance.setup[0]) > largest:
        size = f"{say_count(instance.jobs, 'job')} on {say_count(instance.machines, 'machine')}"
        families = " with changeovers" if instance.has_changeovers else ""
        raise InputError(f"The integer programme for {size}{families} {verdict}.")


class Model:
    """The model in a HiGHS object of its own. A tick is `tick` time units in it, and a weight of 1 costs `weight`."""

    def __init__(self, instance: Instance, tick: float, weight: float = 1.0) -> None:
        self.instance, self._tick = instance, tick
        self.highs: Any = highspy.Highs()
        self.highs.silent()
        n, m = instance.times.shape
        self._x = self._add_variables("x", (n, n), 0, upper=1)
        self._end = self._add_variables("C", (n, m), 0)
        self._idle = self._add_variables("I", (n, m), instance.idle_cost * weight)
        self._wait = self._add_variables("W", (n, m - 1), instance.wait_cost * weight)
        self._setup = self._add_variables("S", (n * instance.has_changeovers, m), instance.changeover_cost * weight)
        self.highs.changeColsIntegrality(n * n, self._x.ravel(), np.ones(n * n, np.uint8))
        for h in np.flatnonzero(instance.pinned != FREE):
            self.highs.changeColBounds(self._x[instance.pinned[h], h], 1, 1)
        self._add_equations()
        if instance.has_releases:
            self._add_releases()
        if instance.has_changeovers:
            self._add_changeovers()

    def start_from(self, order: Ints) -> None:
        instance = self.instance
        end, setup = np.empty((2, *instance.times.shape), np.int64)
        time_sequence(instance, order, end, setup)
        start = end - instance.times[order]
        values = np.zeros(self.highs.getNumCol())
        values[self._end] = end
        values[self._idle] = start - np.vstack([instance.ready, end[:-1]])
        values[self._wait] = start[:, 1:] - end[:, :-1]
        values[self._setup] = setup[: len(self._setup)]
        values *= self._tick
        values[self._x[order, np.arange(instance.jobs)]] = 1
        self.highs.setSolution(len(values), np.arange(len(values), dtype=np.int32), values)

    def order_in(self, solution: ArrayLike) -> Ints:
        return np.argsort(np.asarray(solution)[self._x].argmax(axis=1), kind="stable").astype(np.int64)

    def _add_equations(self) -> None:
        x, end, idle, wait = self._x, self._end, self._idle, self._wait
        times, ready = self.instance.times * self._tick, self.instance.ready * self._tick
        n, m = times.shape
        for j in range(n):
            self._add_row(f"eq2_{j + 1}", [(1, x[j])], 1)
        for h in range(n):
            self._add_row(f"eq3_{h + 1}", [(1, x[:, h])], 1)
        # I[0,0] is 0 in every optimum of the paper's problem, but a busy line or a release can delay the first job.
        self._add_row("eq4", [(1, end[0, 0]), (-1, idle[0, 0]), (-times[:, 0], x[:, 0])], ready[0])
        for h, k in product(range(n), range(m - 1)):
            terms = [(1, end[h, k + 1]), (-1, end[h, k]), (-1, wait[h, k]), (-times[:, k + 1], x[:, h])]
            self._add_row(f"eq5_{h + 1}_{k + 1}", terms, 0)
        for h, k in product(range(n - 1), range(m)):
            terms = [(1, end[h + 1, k]), (-1, end[h, k]), (-1, idle[h + 1, k]), (-times[:, k], x[:, h + 1])]
            self._add_row(f"eq6_{h + 1}_{k + 1}", terms, 0)
        for k in range(m - 1):
            terms = [(1, idle[0, k + 1]), (-1, idle[0, k]), (-1, wait[0, k]), (-times[:, k], x[:, 0])]
            self._add_row(f"eq7_{k + 1}", terms, ready[k] - ready[k + 1])

    def _add_releases(self) -> None:
        earliest_end = (self.instance.release + self.instance.times[:, 0]) * self._tick
        for h in range(self.instance.jobs):
            self._add_row(f"release_{h + 1}", [(1, self._end[h, 0]), (-earliest_end, self._x[:, h])], 0, at_least=True)

    def _add_changeovers(self) -> None:
        """Between neighbours only: a changeover across a job that skips the machine, or has no family, counts as 0."""
        instance, x = self.instance, self._x
        for k in range(instance.machines):
            family = np.where(instance.times[:, k] > 0, instance.family, 0)
            to_job = instance.setup[k][:, family] * self._tick
            first = [(1, self._setup[0, k]), (-to_job[instance.set_up_for[k]], x[:, 0])]
            self._add_row(f"first_changeover_{k + 1}", first, 0, at_least=True)
            for h in range(instance.jobs):
                self._add_row(
                    f"room_{h + 1}_{k + 1}", [(1, self._idle[h, k]), (-1, self._setup[h, k])], 0, at_least=True
                )
            for before, h in product(np.unique(family[family > 0]), range(1, instance.jobs)):
                if longest := to_job[before].max():
                    terms = [(1, self._setup[h, k]), (-to_job[before], x[:, h]), (-longest, x[family == before, h - 1])]
                    self._add_row(f"changeover_{h + 1}_{k + 1}_{before}", terms, -longest, at_least=True)

    def _add_variables(
        self, letter: str, shape: tuple[int, int], cost: ArrayLike, upper: float = np.inf
    ) -> NDArray[np.int32]:
        first, count = self.highs.getNumCol(), shape[0] * shape[1]
        columns = np.arange(first, first + count, dtype=np.int32)
        self.highs.addVars(count, np.zeros(count), np.full(count, float(upper)))
        self.highs.changeColsCost(count, columns, np.full(shape, cost, np.float64).ravel())
        for column, (a, b) in enumerate(np.ndindex(shape), first):
            self.highs.passColName(column, f"{letter}_{a + 1}_{b + 1}")
        return columns.reshape(shape)

    def _add_row(self, name: str, terms: list[Any], value: float, *, at_least: bool = False) -> None:
        """`terms` are (coefficients, columns), each one or many."""
        columns = np.hstack([columns for _, columns in terms])
        factors = np.hstack([np.full(np.shape(columns), factor, np.float64) for factor, columns in terms])
        self.highs.addRow(value, np.inf if at_least else value, len(columns), columns, factors)
        self.highs.passRowName(self.highs.getNumRow() - 1, name)


class Search:
    """HiGHS at work on a thread of its own.

    It heeds an interrupt only between linear programmes, and a large one takes many seconds. So nobody waits for it:
    solutions and bounds are collected as they come, and a stopped search winds down by itself.
    """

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
