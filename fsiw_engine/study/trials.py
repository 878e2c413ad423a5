"""One method on one instance: a built-in method, or a researcher's own function."""

import inspect
import secrets
import shlex
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from hashlib import sha256
from threading import Event
from time import perf_counter, thread_time

from fsiw_engine.errors import InputError
from fsiw_engine.methods.constructive.rules import RULES
from fsiw_engine.methods.problem import PermutationProblem, problem_of
from fsiw_engine.methods.run import Run
from fsiw_engine.methods.solver import check_budget, time_limit_of
from fsiw_engine.methods.table import METHODS, method_named
from fsiw_engine.model.plan import Plan
from fsiw_engine.options import applying
from fsiw_engine.study.sources import Source
from fsiw_engine.study.store import Finding, Settings, Trial
from fsiw_engine.timing.schedule import evaluate
from fsiw_engine.version import VERSION

OwnMethod = Callable[[Plan], Iterable[str]]

# A quick run's wall time is mostly its wait for other threads. On Windows, a thread's own clock is too coarse.
_own_time = perf_counter if sys.platform == "win32" else thread_time
_HEURISTICS = (*(f"neh-{rule}" for rule in RULES), "ff")
_FIGURES = {"cost": "cost", "makespan": "makespan", "lateness": "weighted_lateness"}
METHOD_SETS = {"paper": (*RULES, *_HEURISTICS), "rules": tuple(RULES), "heuristics": _HEURISTICS}


def method_names(methods: Iterable[str], own: Mapping[str, OwnMethod]) -> tuple[str, ...]:
    """Each method once, with the sets spelled out."""
    names: list[str] = []
    for name in [methods] if isinstance(methods, str) else methods:
        names += [name] if name in own else METHOD_SETS.get(name.lower()) or [method_named(name).name]
    return tuple(dict.fromkeys([*names, *own]))


def trials_of(settings: Settings, own: Mapping[str, OwnMethod]) -> list[Trial]:
    if not settings.methods or not settings.seeds:
        raise InputError("A study needs at least one method and one seed.")
    check_budget(settings.time_limit, settings.iterations, min(settings.seeds), None)
    trials, problem = [], (shlex.join(settings.options), settings.measure)
    for name in settings.methods:
        if name in own:
            if name.lower() in METHODS or ":" in name or not name.strip():
                raise InputError(f"Your method can't be called “{name}”: choose a new name, without a colon.")
            trials.append(Trial(name, _version_of(own[name]), settings.timing, None, None, None, *problem))
            continue
        method = method_named(name)
        time_limit = time_limit_of(method, settings.time_limit, settings.iterations)
        iterations = settings.iterations if method.name == "best" else None
        for seed in settings.seeds if method.seeded else [None]:
            trials.append(Trial(method.name, VERSION, settings.timing, seed, time_limit, iterations, *problem))
    return trials


def instance_of(source: Source, settings: Settings) -> Plan:
    """With the study's timing and its options for the line."""
    plan = source.load().with_timing(settings.timing)
    return applying(settings.options)(plan) if settings.options else plan


class Subject:
    """An instance, read and converted once for all the trials on it."""

    def __init__(self, source: Source, settings: Settings) -> None:
        self.plan = plan = instance_of(source, settings)
        if not plan.jobs:
            raise InputError("It has no jobs.")
        self._problem, self._measure = problem_of(evaluate(plan).line), settings.measure
        by_lateness = plan.due_dates_first and any(job.due is not None for job in plan.jobs)
        aims = {"cost": True, "makespan": plan.finishes_earliest and not by_lateness, "lateness": by_lateness}
        self._is_aim = aims[settings.measure]  # else a proof says nothing about what is measured

    def _measured(self, plan: Plan) -> Decimal:
        schedule = evaluate(plan)
        if schedule.timetable.broken:
            raise InputError("Its plan breaks a longest wait or a buffer.")
        value: Decimal = getattr(schedule, _FIGURES[self._measure])
        return value

    def run(self, trial: Trial, own: Mapping[str, OwnMethod], cancel: Event) -> Finding:
        size = len(self.plan.jobs), len(self.plan.machines)
        if trial.method in own:
            began = perf_counter()
            sequence = list(own[trial.method](self.plan))
            seconds = perf_counter() - began
            if not all(isinstance(name, str) for name in sequence):
                raise InputError("It must return the jobs' names, as text.")
            return Finding(
                *size, self._measured(self.plan.with_sequence(sequence)), seconds, False, sequence, self.plan.notes
            )
        problem = self._problem
        solver = problem.solver(METHODS[trial.method])
        run = Run(
            problem.start, trial.seed or 0, time_limit=trial.time_limit, iterations=trial.iterations, cancel=cancel
        )
        began = _own_time()
        outcome = solver(run)
        seconds = run.elapsed if METHODS[trial.method].timed else _own_time() - began
        plan = problem.decided(outcome.decision)
        if self._measure == "cost" and isinstance(problem, PermutationProblem):
            value = problem.cost(outcome.decision)  # the paper's thousands of runs need no timetables
        else:
            value = self._measured(plan)
        optimal = outcome.proven and self._is_aim
        return Finding(*size, value, seconds, bool(optimal), list(plan.sequence), self.plan.notes, plan.queues)


def _version_of(function: OwnMethod) -> str:
    """Changes with the file that defines the function. Where that can't tell, stored results are never reused."""
    if inspect.isfunction(function) and not function.__closure__ and (module := inspect.getmodule(function)):
        with suppress(OSError, TypeError):
            where = function.__qualname__, function.__code__.co_firstlineno, function.__defaults__
            return sha256(f"{where}{inspect.getsource(module)}".encode()).hexdigest()[:16]
    return secrets.token_hex(8)
