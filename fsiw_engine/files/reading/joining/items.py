"""From routes to a plan's parts: an item's routing steps, or a job's own times."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.meaning.routes import Choice, Route
from fsiw_engine.files.reading.meaning.work import ONE, ZERO, Work
from fsiw_engine.model.amounts import LONGEST_TIME, TIME_DECIMALS, plain
from fsiw_engine.model.items import Item, MachineTimes, RoutingStep

OwnTimes = tuple[dict[str, Decimal | None], dict[str, Decimal | None]]  # at stations, and on machines
_SHORTEST = ONE.scaleb(-TIME_DECIMALS)
# A run time of more than six decimals is kept exact by giving it for more pieces.
_MULTIPLES = tuple(map(Decimal, (1, 60, 100, 1000, 3600, 10**4, 10**5, 10**6)))
_NOISE = Decimal("1e-15")  # what dividing by 60 leaves


def kept(time: Decimal, what: str) -> Decimal:
    """As a plan can hold it; `what` names it in an error. Work never becomes a skipped step."""
    if time > LONGEST_TIME:
        raise InputError(f"The time of {what} is above the limit of {LONGEST_TIME:,}.")
    return plain(round(time, TIME_DECIMALS)) or (_SHORTEST if time else ZERO)


def own_times(
    route: Route,
    machines: Mapping[str, Sequence[str]],
    job: str,
    quantity: Decimal | None,
    batch: Decimal | None = None,
) -> OwnTimes:
    """The whole order's shortest time at each station of `route`, and the times of the machines that differ."""
    at: dict[str, Decimal | None] = {}
    on: dict[str, Decimal | None] = {}
    what = f"job “{job}”"
    for station, choices in route.items():
        times = {name: kept(_time(parts, quantity, batch), what) for name, parts in choices}
        at[station] = time = times.get("") or min(filter(None, times.values()), default=ZERO if times else None)
        for name in machines.get(station, ()) if time else ():
            if (own := times.get(name, times.get("")) or None) != time:
                on[name] = own
    return at, on


def routing_of(route: Route, place: Mapping[str, int], item: str) -> tuple[RoutingStep, ...]:
    """In the order of the line, which `place` gives."""
    try:
        return tuple(
            _step(station, route[station]) for station in sorted(route, key=place.__getitem__) if route[station]
        )
    except InputError as error:
        raise InputError(f"Item “{item}”: {error}") from None


def follows_quantity(choices: Sequence[Choice]) -> bool:
    """Does a routing step give the very same time for every quantity?"""
    works = [work for _, parts in choices for work in parts]
    runs = {(work.basis, work.batch) for work in works if work.basis != "order" and work.run}
    return len(runs) < 2 and not any(
        work.setup_each_batch or (work.basis == "batch" and not work.batch) or work.pieces for work in works
    )


def gives_time(
    item: Item, station: str, choices: Sequence[Choice], quantity: Decimal | None, batch: Decimal | None
) -> bool:
    """Does the item's step give this order its right time, on every machine?"""
    step = next(step for step in item.routing if step.station == station)
    on = {there.machine: step.as_on(there) for there in step.on}
    return all(
        abs(on.get(name, step).millionths(quantity) - _time(parts, quantity, batch).scaleb(TIME_DECIMALS)) <= 1
        for name, parts in choices
    )


def with_batch(route: Route, batch: Decimal) -> Route:
    """`route` with this batch size wherever a step goes by batches but has no size for them."""

    def sized(work: Work) -> Work:
        return work._replace(batch=work.batch or batch) if work.setup_each_batch or work.basis == "batch" else work

    return {at: tuple((name, tuple(map(sized, parts))) for name, parts in step) for at, step in route.items()}


def _time(parts: Sequence[Work], quantity: Decimal | None, batch: Decimal | None) -> Decimal:
    return sum((work.time(quantity, batch) for work in parts), ZERO)


@lru_cache(maxsize=1 << 14)
def _step(station: str, choices: tuple[Choice, ...]) -> RoutingStep:
    works = [work for _, parts in choices for work in parts]
    batch = next((work.batch for work in works if work.batch), None)
    per = works[0].per if len({work.per for work in works}) == 1 else ONE
    times = {name: _setup_and_run(parts, per, batch) for name, parts in choices}
    multiple = ONE if batch else _multiple([run for _, run in times.values()], per)
    held = {name: (kept(setup, "a setup"), kept(run * multiple, "a run")) for name, (setup, run) in times.items()}
    usual = held.get("") or next(iter(held.values()))
    on = tuple(MachineTimes(name, *own) for name, own in held.items() if name and (own != usual or "" in held))
    return RoutingStep(station, *usual, plain(per * multiple), batch, () if "" in held else tuple(held), on)


def _setup_and_run(parts: Sequence[Work], per: Decimal, batch: Decimal | None) -> tuple[Decimal, Decimal]:
    """The run time is for `per` pieces or, if there is one, for a full batch."""
    setup = run = ZERO
    for work in parts:
        setup += (work.run if work.basis == "order" else 0) + (0 if work.setup_each_batch and batch else work.setup)
        run += work.setup if work.setup_each_batch and batch else 0
        if work.basis == "pieces":
            run += work.run * (batch or per) / work.per
        elif work.basis == "batch":
            run += work.run
    return setup, run


def _multiple(runs: Sequence[Decimal], per: Decimal) -> Decimal:
    possible = [ONE, *(multiple for multiple in _MULTIPLES if max(*runs, per) * multiple <= LONGEST_TIME)]
    exact = (
        m
        for m in possible
        if all(run > LONGEST_TIME or abs(round(run * m, TIME_DECIMALS) - run * m) < _NOISE for run in runs)
    )
    return next(exact, possible[-1])
