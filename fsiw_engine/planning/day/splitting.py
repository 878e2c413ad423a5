"""A started order that the ERP has split: which new orders are its parts, and what is done for each."""

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.step_states import Stage, StepState
from fsiw_engine.model.values import Names, name_key
from fsiw_engine.planning.day.visits import for_step
from fsiw_engine.planning.edits.orders import is_same_product, same_steps
from fsiw_engine.planning.edits.routes import own_route

_AFTER_A_DIGIT = re.compile(r"[\W_].*|[^\W\d]{1,2}")  # 5001-2, 5001a
_SUFFIX = re.compile(r"[\W_][^\W_]*$")
_AFTER_A_LETTER = re.compile(r"[\W_].*|\d{1,3}")  # A/2, A2


class NewOrders:
    """An export's new orders, among which the parts of a split one are sought."""

    def __init__(self, plan: Plan, jobs: Iterable[Job]) -> None:
        self._plan, self._names = plan, Names(plan.job_names)
        self._free = {job.name: (name_key(job.name), job) for job in sorted(jobs, key=lambda job: job.name)}

    def named_after(self, old: Job) -> list[Job]:
        """Those for the same product that bear its name with a suffix."""
        stem = name_key(old.name)
        suffix = _AFTER_A_DIGIT if stem[-1].isdigit() else _AFTER_A_LETTER
        named = [job for key, job in self._free.values() if key.startswith(stem) and suffix.fullmatch(key, len(stem))]
        return [job for job in named if is_same_product(self._plan, old, job)]

    def parts_of(self, old: Job, now: Job) -> list[Job]:
        """Those that are named after it, or else that make up just the pieces that it has lost."""
        if named := self.named_after(old):
            return named
        gone = (old.quantity or 0) - ((now.quantity or 0) if now.quantity != old.quantity else 0)
        fitting = (job for _, job in self._free.values() if job.item == old.item and 0 < (job.quantity or 0) <= gone)
        fitting = (job for job in fitting if not self._names.find(_SUFFIX.sub("", job.name)))  # else it is another's
        alike: list[Job] = []
        for job in fitting:
            if is_same_product(self._plan, old, job):
                if job.quantity == gone:
                    return [job]
                alike.append(job)
        return alike if sum(job.quantity or 0 for job in alike) == gone else []

    def take(self, names: Iterable[str]) -> None:
        for name in names:
            del self._free[name]


def with_work_shared_out(plan: Plan, before: Plan, name: str, parts: Sequence[str], *, stays: bool) -> Plan:
    """The pieces that are done fill the parts one after the other. These follow the order in the sequence.

    First come those of the order itself if it `stays`, or else those that none of its parts has.
    """
    old, states = before.jobs[before.job_index[name]], before.confirmed[name]
    sizes = [plan.jobs[plan.job_index[part]].quantity or Decimal(0) for part in parts]
    ahead = max((old.quantity or Decimal(0)) - sum(sizes), Decimal(0))
    if stays:
        ahead = plan.jobs[plan.job_index[name]].quantity or Decimal(0)
    bookings: list[Confirmation] = []
    route, same = own_route(before, old), {}
    for part in parts:
        job = plan.jobs[plan.job_index[part]]
        same[part] = plan.route_of(job), same_steps(route, own_route(plan, job), len(states))
    last = states[max(states)]
    latest = last.latest if last.bookings else next(own for own in reversed(before.progress) if own.job == name)
    for place, state in states.items():
        sample = state.latest if state.bookings else latest
        shared = Confirmation(
            name,
            route[place].station,
            sample.start,
            sample.until if state.bookings else sample.start,
            sample.machine if state.bookings else "",
            origin="split",
            planned_machine=sample.planned_machine if state.bookings else "",
            assumed=state.assumed,
            logged=plan.now,
        )
        sized = zip(parts, sizes, strict=True)
        for share in _shares(state, shared, sized, ahead, is_counted=bool(old.quantity and all(sizes)), stays=stays):
            steps, places = same[share.job]
            if place in places and plan.machine_names[steps[places[place]].station] == share.station:
                bookings.append(for_step(share, steps, places[place]))
            elif all(plan.machine_names[step.station] != share.station for step in steps):  # a later export may have it
                bookings.append(share)
    others = [other for other in plan.sequence if other not in parts]
    place = max(others.index(name) + 1, len(plan.frozen))
    sequence = (*others[:place], *parts, *others[place:])
    return plan.afresh(progress=(*plan.progress, *bookings), sequence=sequence)


def _shares(
    state: StepState,
    shared: Confirmation,
    parts: Iterable[tuple[str, Decimal]],
    ahead: Decimal,
    *,
    is_counted: bool,
    stays: bool,
) -> Iterator[Confirmation]:
    is_finished, done = state.stage == Stage.FINISHED, state.passed - state.rest - ahead
    runs = state.clocked_on is not None and not (stays and done < 0)
    for part, size in parts:
        good = min(max(done, Decimal(0)), size) if is_counted else None
        if is_finished or good:
            yield shared.stamped(job=part, ordered=size or None, good=good, final=is_finished or None)
        if runs and (good is None or good < size):
            yield shared.stamped(job=part, ordered=size or None, start=shared.until, end=None)
            runs = False
        done -= size
