"""What the plant makes: items, each with the routing that gives an order its times."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from math import ceil

from fsiw_engine.errors import InputError
from fsiw_engine.model.amounts import TIME_DECIMALS, amount
from fsiw_engine.model.roles import Duration, Heading, ItemName, MachineName, StationName
from fsiw_engine.model.values import check_names, check_texts, optional, set_fields


@dataclass(frozen=True)
class MachineTimes:
    """A routing step's times on one machine, where they are not the step's own × the machine's `time_factor`.

    Args:
        machine: Its name.
        setup, run: As for the step, whose base quantity and batch size hold here too.
    """

    machine: MachineName
    setup: Duration
    run: Duration

    def __post_init__(self) -> None:
        check_texts("The machine of a routing", self.machine)
        on = f"on “{self.machine}”"
        set_fields(self, setup=amount(self.setup, f"The setup time {on}"), run=amount(self.run, f"The run time {on}"))


@dataclass(frozen=True)
class RoutingStep:
    """An item's work at one station.

    Args:
        station: The station's name.
        setup: Its time for an order of any size.
        run: Its time for `per` pieces or, if there is a `batch`, for each batch.
        per: The base quantity of the run time.
        batch: The most pieces that run together. A batch that is not full takes as long as a full one.
        machines: The names of the station's machines that can do it; none for all.
        on: The times of those machines that have their own.
    """

    station: StationName
    setup: Duration = optional(Decimal(0))
    run: Duration = optional(Decimal(0))
    per: Decimal = optional(Decimal(1))
    batch: Decimal | None = None
    machines: tuple[MachineName, ...] = ()
    on: tuple[MachineTimes, ...] = optional(())

    def __post_init__(self) -> None:
        at = f"at “{self.station}”"
        set_fields(
            self,
            setup=amount(self.setup, f"The setup time {at}"),
            run=amount(self.run, f"The run time {at}"),
            per=amount(self.per, f"The base quantity {at}"),
            batch=None if self.batch is None else amount(self.batch, f"The batch size {at}"),
            machines=tuple(self.machines),
            on=tuple(self.on),
        )
        check_texts("The station and the machines of a routing", self.station, *self.machines)
        if not self.per or self.batch == 0:
            raise InputError(f"The {'batch size' if self.per else 'base quantity'} {at} must be above 0.")

    def as_on(self, own: MachineTimes) -> "RoutingStep":
        """This step with the times of one of its machines."""
        return replace(self, setup=own.setup, run=own.run, on=())

    def millionths(self, quantity: Decimal | None) -> int:
        """The time of an order, in millionths of the unit and rounded up. Without a quantity it is one piece."""
        top, bottom = (1, 1) if quantity is None else quantity.as_integer_ratio()
        lot_top, lot_bottom = (self.batch or self.per).as_integer_ratio()
        lots = Fraction(top * lot_bottom, bottom * lot_top)
        run = int(self.run.scaleb(TIME_DECIMALS))
        return int(self.setup.scaleb(TIME_DECIMALS)) + (run * ceil(lots) if self.batch else ceil(run * lots))


@dataclass(frozen=True)
class Item:
    """A product.

    Args:
        name: Unique in the plan.
        routing: At most one step for each station. Their order is the line's.
        family, extra: As for a job, and used where the job has none of its own.
    """

    name: ItemName
    routing: tuple[RoutingStep, ...] = ()
    family: str = ""
    extra: tuple[tuple[Heading, str], ...] = ()

    def __post_init__(self) -> None:
        extra = self.extra.items() if isinstance(self.extra, Mapping) else self.extra
        set_fields(self, routing=tuple(self.routing), extra=tuple((heading, text) for heading, text in extra))
        check_texts(f"The name, family and extras of item “{self.name}”", self.name, self.family, *chain(*self.extra))
        check_names([step.station for step in self.routing], f"step of item “{self.name}”")
