"""From routes to a plan's parts: an item's routing steps, a job's own times, or its own route."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.meaning.routes import Route, Step
from fsiw_engine.files.reading.meaning.work import ONE, ZERO, Work
from fsiw_engine.model.amounts import LONGEST_TIME, TIME_DECIMALS, plain
from fsiw_engine.model.items import MachineTimes, RoutingStep
from fsiw_engine.model.jobs import RouteStep

_SHORTEST = ONE.scaleb(-TIME_DECIMALS)
# A run time of more than six decimals is kept exact by giving it for more pieces.
_MULTIPLES = tuple(map(Decimal, (1, 60, 100, 1000, 3600, 10**4, 10**5, 10**6)))
_FIRST_NUMBERS = (10, 100, 1000)
_NOISE = Decimal("1e-15")  # what dividing by 60 leaves


def kept(time: Decimal, what: str) -> Decimal:
    """As a plan can hold it; `what` names it in an error. Work never becomes a skipped step."""
    if time > LONGEST_TIME:
        raise InputError(f"The time of {what} is above the limit of {LONGEST_TIME:,}.")
    return plain(round(time, TIME_DECIMALS)) or (_SHORTEST if time else ZERO)


def fits_a_row(route: Route, place: Mapping[str, int]) -> bool:
    """Can a row of times hold its steps? `place` has the order of the line."""
    steps = [step for step in route if any(work.run or work.setup for _, work in step.choices)]
    if any(step.details.need_a_route for step in steps):
        return False
    return all(place[first.station] < place[second.station] for first, second in pairwise(steps))


def lacks_first_steps(route: Route) -> bool:
    """Do its numbers begin later than their spacing lets a whole route begin: 40, 50 or 3, 4?"""
    numbers = [step.details.number for step in route if step.details.number is not None]
    spacing = min((second - first for first, second in pairwise(numbers)), default=1)
    return bool(numbers) and numbers[0] > spacing and numbers[0] not in _FIRST_NUMBERS


def own_times(
    step: Step, machines: Sequence[str], job: str, quantity: Decimal | None, batch: Decimal | None
) -> tuple[Decimal | None, dict[str, Decimal | None]]:
    """The whole order's shortest time for this step, and the times of those of the `machines` that differ."""
    times = {name: kept(work.time(quantity, batch), f"job “{job}”") for name, work in step.choices}
    time = times.get("") or min(filter(None, times.values()), default=ZERO if times else None)
    on = {name: times.get(name, times.get("")) or None for name in machines} if time else {}
    return time, {name: own for name, own in on.items() if own != time}


def own_route(
    route: Route, machines: Mapping[str, Sequence[str]], job: str, quantity: Decimal | None, batch: Decimal | None
) -> tuple[RouteStep, ...]:
    """The steps that take any time, for the whole order."""
    steps = []
    for step in route:
        time, on = own_times(step, machines[step.station], job, quantity, batch)
        if time:
            setup = kept(min(work._replace(run=ZERO).time(quantity, batch) for _, work in step.choices), "a setup")
            able = tuple(name for name in machines[step.station] if on.get(name, time)) if None in on.values() else ()
            own = {name: there for name, there in on.items() if there}
            steps.append(RouteStep(step.station, time, setup=setup, machines=able, on=own, **step.details._asdict()))
    return tuple(steps)


def with_own_times(route: Route, times: Mapping[str, Work], place: Mapping[str, int]) -> Route:
    """An order's own time at a station takes the place of its first step there, or stands where the line has it."""
    steps = list(route)
    for station, work in times.items():
        stations = [step.station for step in steps]
        if station in stations:
            first = stations.index(station)
            steps[first] = steps[first]._replace(choices=(("", work),))
        else:
            behind = next((k for k, other in enumerate(stations) if place[other] > place[station]), len(steps))
            steps.insert(behind, Step(station, (("", work),)))
    return tuple(steps)


def routing_of(route: Route, item: str) -> tuple[RoutingStep, ...]:
    try:
        return tuple(_routing_step(step) for step in route if step.choices)
    except InputError as error:
        raise InputError(f"Item “{item}”: {error}") from None


def follows_quantity(step: Step) -> bool:
    """Does a routing step give the very same time for every quantity?"""
    works = [work for _, work in step.choices]
    runs = {(work.basis, work.batch) for work in works if work.basis != "order" and work.run}
    return len(runs) < 2 and not any(
        work.setup_each_batch or (work.basis == "batch" and not work.batch) or work.pieces for work in works
    )


def gives_time(step: Step, usual: Decimal | None, quantity: Decimal | None, batch: Decimal | None) -> bool:
    """Does a routing step, made for batches of the `usual` size, give this order its right time on every machine?"""
    made = _routing_step(with_batch(step, usual))
    on = {there.machine: made.as_on(there) for there in made.on}
    return all(
        abs(on.get(name, made).millionths(quantity) - work.time(quantity, batch).scaleb(TIME_DECIMALS)) <= 1
        for name, work in step.choices
    )


def with_batch(step: Step, batch: Decimal | None) -> Step:
    """With this batch size wherever it goes by batches but has no size for them."""

    def sized(work: Work) -> Work:
        return work._replace(batch=work.batch or batch) if work.setup_each_batch or work.basis == "batch" else work

    return step._replace(choices=tuple((name, sized(work)) for name, work in step.choices)) if batch else step


@lru_cache(maxsize=1 << 14)
def _routing_step(step: Step) -> RoutingStep:
    works = [work for _, work in step.choices]
    batch = next((work.batch for work in works if work.batch), None)
    per = works[0].per if len({work.per for work in works}) == 1 else ONE
    times = {name: _setup_and_run(work, per, batch) for name, work in step.choices}
    multiple = ONE if batch else _multiple([run for _, run in times.values()], per)
    held = {name: (kept(setup, "a setup"), kept(run * multiple, "a run")) for name, (setup, run) in times.items()}
    usual = held.get("") or next(iter(held.values()))
    on = tuple(MachineTimes(name, *own) for name, own in held.items() if name and (own != usual or "" in held))
    able = () if "" in held else tuple(held)
    return RoutingStep(step.station, *usual, plain(per * multiple), batch, able, on, **step.details._asdict())


def _setup_and_run(work: Work, per: Decimal, batch: Decimal | None) -> tuple[Decimal, Decimal]:
    """The run time is for `per` pieces or, if there is one, for a full batch."""
    setup, run = (ZERO, work.setup) if work.setup_each_batch and batch else (work.setup, ZERO)
    if work.basis == "order":
        return setup + work.run, run
    return setup, run + (work.run if work.basis == "batch" else work.run * (batch or per) / work.per)


def _multiple(runs: Sequence[Decimal], per: Decimal) -> Decimal:
    possible = [ONE, *(multiple for multiple in _MULTIPLES if max(*runs, per) * multiple <= LONGEST_TIME)]
    exact = (
        m
        for m in possible
        if all(run > LONGEST_TIME or abs(round(run * m, TIME_DECIMALS) - run * m) < _NOISE for run in runs)
    )
    return next(exact, possible[-1])
