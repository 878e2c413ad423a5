"""The paper's integer programme on HiGHS."""

from __future__ import annotations

import locale
from collections import deque
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from math import ceil, gcd, inf, isfinite
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any

import numpy as np

from fsiw_engine.errors import InputError
from fsiw_engine.files.atomic import atomic_write
from fsiw_engine.grid import rank
from fsiw_engine.instance import Instance, Ints
from fsiw_engine.methods.milp_model import Model
from fsiw_engine.methods.neh import neh
from fsiw_engine.methods.rules import sort_by
from fsiw_engine.methods.run import Outcome, Run
from fsiw_engine.plan import Plan
from fsiw_engine.solver import OpenPart
from fsiw_engine.wording import say_count

# Sizes are jobs² × machines × families. Past 100 jobs on 25 machines, HiGHS does not get beyond its start solution.
_LARGEST_SOLVED, _LARGEST_WRITTEN = 250_000, 5_000_000
_LONGEST_TIME_BITS = 10  # longer times are scaled down, because the solver's tolerances are absolute
_RELATIVE_ERROR, _ABSOLUTE_ERROR = 1e-7, 1e-5  # what a bound of the solver may be too high by
_SECONDS_BETWEEN_CHECKS = 0.02


def milp(instance: Instance, run: Run) -> Outcome:
    _check_size(instance, _LARGEST_SOLVED, "would be too large to be of use. Choose the method “best”")
    quietly = replace(run, report=lambda share, order: None)
    starts = (run.start, neh("llfit", instance, quietly).order, sort_by("edd", instance, quietly).order)
    order = min(starts, key=lambda start: rank(instance, start))
    run.report(0, order)

    search = _Search(instance, order, run)
    while not (search.ended() or run.stopped):
        better = search.best_of(order)
        run.report(run.elapsed / (run.time_limit or inf), None if better is order else better)
        order = better
    finished = search.stop()
    order = search.best_of(order)

    lateness, cost = rank(instance, order)
    bound = search.bound(cost)
    proven = bound == cost and not lateness
    notes = [] if instance.held else [_HELD_ONLY]
    if not proven:
        notes += _obstacles(instance, finished)
    return Outcome(order, proven, bound, tuple(notes))


def write_model(plan: Plan, path: str | PathLike[str]) -> None:
    """Write the model of the jobs that are not frozen, in the plan's own units and costs, as .lp or .mps."""
    path = Path(path)
    if path.suffix.lower() not in (".lp", ".mps"):
        raise InputError(f"“{path.name}”: a model is written as .lp or .mps.")
    part = OpenPart.of(plan)
    if not part.instance.jobs:
        raise InputError("There is no model to write: the plan has no jobs left to sequence.")
    _check_size(part.instance, _LARGEST_WRITTEN, "would be too large for any solver. Use the method “best”")
    source = part.schedule(part.order).grid.source
    model = Model(part.instance, 1 / source.scale.per_unit, float(source.cost_per_tick))
    with TemporaryDirectory() as folder, atomic_write(path) as file:
        draft = Path(folder, f"model{path.suffix.lower()}")
        model.highs.writeModel(str(draft).encode(locale.getencoding()))  # HiGHS hands the name to the C library
        file.write(draft.read_bytes())


class _Search:
    """HiGHS at work on a thread of its own, since it can be deaf to an interrupt for seconds."""

    def __init__(self, instance: Instance, start: Ints, run: Run) -> None:
        self._instance = instance
        origin = int(instance.ready.min())
        instance = instance._replace(ready=instance.ready - origin, release=(instance.release - origin).clip(0))
        lengths = (instance.times, instance.setup, instance.ready, instance.release)
        self._step = gcd(*(int(np.gcd.reduce(values, axis=None)) for values in lengths)) or 1  # of every cost
        steps = max(int(values.max()) for values in lengths) // self._step
        self._steps_per_unit = 1 << max(0, steps.bit_length() - _LONGEST_TIME_BITS)
        self._model = Model(instance, 1 / (self._step * self._steps_per_unit))
        self._model.start_from(start)
        self._found: deque[Ints] = deque()
        self._dual_bound = 0.0
        self._stop = Event()
        pool = ThreadPoolExecutor(1, "HiGHS")
        self._work = pool.submit(self._solve, inf if run.time_limit is None else max(0.0, run.time_limit - run.elapsed))
        pool.shutdown(wait=False)

    def ended(self) -> bool:
        return bool(wait([self._work], _SECONDS_BETWEEN_CHECKS).done)

    def stop(self) -> bool:
        """Whether HiGHS had solved the model."""
        self._stop.set()
        return self.ended() and self._work.result()

    def best_of(self, order: Ints) -> Ints:
        """The best of `order` and the sequences found since the last call, by the plan's own timing and features."""
        found = [self._found.popleft() for _ in range(len(self._found))]
        return min([order, *found], key=lambda candidate: rank(self._instance, candidate))

    def bound(self, cost: int) -> int | None:
        """A cost in ticks that no sequence is below, in spite of rounding. `cost` is that of a real sequence."""
        safe = self._dual_bound * (1 - _RELATIVE_ERROR) - _ABSOLUTE_ERROR
        bound = max(0, ceil(safe * self._steps_per_unit)) * self._step
        return bound if bound <= cost else None

    def _solve(self, seconds: float) -> bool:
        highs = self._model.highs
        for option, value in (("time_limit", seconds), ("mip_rel_gap", 0.0), ("threads", 1)):
            highs.setOptionValue(option, value)
        highs.cbMipSolution += self._on_solution
        highs.cbMipInterrupt += self._on_progress
        try:
            highs.run()
        finally:
            highs.clearCallbacks()
            highs.resetThreadScheduler(False)  # left to the end of the thread, this can deadlock on Windows
        status = highs.getModelStatus().name
        if status == "kOptimal":
            self._found.append(self._model.order_in(highs.getSolution().col_value))
        if status in ("kOptimal", "kTimeLimit", "kInterrupt"):
            self._raise_bound(highs.getInfo().mip_dual_bound)
        return bool(status == "kOptimal")

    def _on_solution(self, event: Any) -> None:
        self._found.append(self._model.order_in(event.data_out.mip_solution))

    def _on_progress(self, event: Any) -> None:
        self._raise_bound(event.data_out.mip_dual_bound)
        event.interrupt(self._stop.is_set())

    def _raise_bound(self, bound: float) -> None:
        if isfinite(bound):
            self._dual_bound = max(self._dual_bound, bound)


_HELD_ONLY = (
    "The integer programme models held (just in time) timing. Its sequence is timed as soon as possible here, "
    "and its bound is that of held timing."
)


def _obstacles(instance: Instance, finished: bool) -> list[str]:
    """Why a result is not proven."""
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
    notes = [] if finished else ["Not proven: the solver stopped before it had closed the gap."]
    if unmodelled:
        notes.append(
            f"Not proven: the integer programme leaves out {'; '.join(unmodelled)}. "
            "The sequences that it finds are judged with them, and its bound holds."
        )
    elif finished and not instance.held:
        notes.append("Not proven for this timing: the method “exact” can do that.")
    elif finished:
        notes.append("Not proven: the times have more digits than the solver can tell apart. Try the method “exact”.")
    return notes


def _check_size(instance: Instance, largest: int, verdict: str) -> None:
    if instance.jobs**2 * instance.machines * len(instance.setup[0]) > largest:
        size = f"{say_count(instance.jobs, 'job')} on {say_count(instance.machines, 'machine')}"
        families = " with changeovers" if instance.has_changeovers else ""
        raise InputError(f"The integer programme for {size}{families} {verdict}.")
