"""The paper's integer programme on HiGHS."""

import locale
from dataclasses import replace
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory

from fsiw_engine.errors import InputError
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.constructive.neh import neh
from fsiw_engine.methods.constructive.rules import sort_by
from fsiw_engine.methods.exact.milp_model import Model
from fsiw_engine.methods.exact.milp_search import Search
from fsiw_engine.methods.exact.scope import beyond_proof
from fsiw_engine.methods.run import Outcome, Run
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import say_count
from fsiw_engine.timing.permutation.line import PermutationLine, is_permutation_line
from fsiw_engine.timing.permutation.position_times import rank

# Sizes are jobs² × machines × families. The first is 100 jobs on 25 machines.
_LARGEST_SOLVED, _LARGEST_WRITTEN = 250_000, 5_000_000
_HELD_ONLY = (
    "The integer programme models held (just in time) timing. Its sequence is timed as soon as possible here, "
    "and its bound is that of held timing."
)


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
