"""Maintenance, overtime, downtimes and "busy until" of any station or machine: one way to list and edit them all."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Literal, NamedTuple, get_args

from fsiw_engine.errors import InputError
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import Moment, Period
from fsiw_engine.model.wording import say_moment
from fsiw_engine.planning.edits.places import Place, at_place, place_named, places, with_place
from fsiw_engine.timing.scale import clock_scale

PeriodKind = Literal["maintenance", "overtime", "down", "busy_until"]  # the fields that hold them
PERIOD_KINDS: tuple[PeriodKind, ...] = get_args(PeriodKind)
PERIOD_LABELS: dict[PeriodKind, str] = {
    "maintenance": "Maintenance",
    "overtime": "Overtime",
    "down": "Downtime",
    "busy_until": "Busy until",
}


class MachinePeriod(NamedTuple):
    """A period with the station or machine that holds it. One of a station holds for all of its machines.

    Args:
        place, kind: Whose it is, and what.
        start, end: Moments. "Busy until" starts with the plan.
    """

    place: Place
    kind: PeriodKind
    start: Moment
    end: Moment


def periods(plan: Plan, machine: str | None = None) -> list[MachinePeriod]:
    """All periods of the line, or those that hold for one machine: its station's and its own."""
    if machine is None:
        wanted = list(places(plan))
    else:
        own = place_named(plan, machine)
        wanted = list(dict.fromkeys([Place(own.station), own]))
    return [period for place in wanted for period in _periods_at(plan, place)]


def add_period(plan: Plan, where: str | Place, kind: PeriodKind, start: Moment | None, end: Moment) -> Plan:
    """Give a machine or a whole station another period.

    Args:
        plan: Its jobs that are not frozen are timed afresh.
        where: A Place, or a name as for `place_named`.
        kind: "busy_until" takes the place of the one that was there, and needs no `start`.
        start, end: Moments.
    """
    if start is None and kind != "busy_until":
        raise InputError(f"The {PERIOD_LABELS[kind].lower()} needs a start.")
    return add_periods(plan, [MachinePeriod(place_named(plan, where), kind, end if start is None else start, end)])


def add_periods(plan: Plan, new: Iterable[MachinePeriod]) -> Plan:
    """`add_period` for many at once. One that is there already is not added again."""
    by_field: dict[tuple[Place, PeriodKind], list[Period]] = defaultdict(list)
    for period in new:
        by_field[period.place, period.kind].append(_checked(plan, *period))
    for (place, kind), added in by_field.items():
        present = getattr(at_place(plan, place), kind)
        together = added[-1].end if kind == "busy_until" else tuple(dict.fromkeys([*present, *added]))
        plan = with_place(plan, place, **{kind: together})
    return plan


def change_period(plan: Plan, old: MachinePeriod, new: MachinePeriod) -> Plan:
    """Give one of `periods` other times, another kind or another place: `old._replace(end=…)`."""
    if (old.place, old.kind) != (new.place, new.kind) or new.kind == "busy_until":
        return plan if old == new else add_period(remove_periods(plan, [old]), *new)
    was, period = Period(old.start, old.end), _checked(plan, *new)
    changed = (period if each == was else each for each in getattr(at_place(plan, old.place), old.kind))
    return with_place(plan, old.place, **{old.kind: tuple(dict.fromkeys(changed))})


def remove_periods(plan: Plan, gone: Iterable[MachinePeriod]) -> Plan:
    """Take some of `periods` away."""
    by_field: dict[tuple[Place, PeriodKind], set[Period]] = defaultdict(set)
    for period in gone:
        by_field[period.place, period.kind].add(Period(period.start, period.end))
    for (place, kind), unwanted in by_field.items():
        present = getattr(at_place(plan, place), kind)
        rest = None if kind == "busy_until" else tuple(period for period in present if period not in unwanted)
        plan = with_place(plan, place, **{kind: rest})
    return plan


def _periods_at(plan: Plan, place: Place) -> Iterator[MachinePeriod]:
    owner = at_place(plan, place)
    for kind in PERIOD_KINDS:
        if kind != "busy_until":
            yield from (MachinePeriod(place, kind, period.start, period.end) for period in getattr(owner, kind))
        elif owner.busy_until is not None:
            yield MachinePeriod(place, kind, plan.calendar.start if plan.calendar else Decimal(0), owner.busy_until)


def _checked(plan: Plan, place: Place, kind: PeriodKind, start: Moment, end: Moment) -> Period:
    noun = "“busy until” time" if kind == "busy_until" else PERIOD_LABELS[kind].lower()
    what = f"The {noun} of “{at_place(plan, place).name}”"
    if kind == "overtime" and plan.calendar is None:
        raise InputError(f"{what} needs a calendar: without one, the machines never close.")
    period, scale = Period(start, end), clock_scale(plan)
    if scale.ticks(period.end, what) <= scale.ticks(period.start, what) and kind != "busy_until":
        raise InputError(
            f"{what} must end after it starts: {say_moment(period.end, plan)} is not after "
            f"{say_moment(period.start, plan)}."
        )
    return period
