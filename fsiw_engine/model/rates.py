"""What lost time costs in money."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from fsiw_engine.errors import InputError
from fsiw_engine.model.roles import StationName
from fsiw_engine.model.values import ByName, check_texts, checked_cost, set_fields

LONGEST_CURRENCY = 8


@dataclass(frozen=True)
class Rates:
    """Money for an hour; or for one unit of time, in a plan without a unit. They price a plan, whatever its aim is.

    Args:
        currency: Its sign or code, such as "€".
        machine: For a machine that stands idle or is changed over, or the time that a slower machine adds.
        waiting: For an order that waits on the line.
        changeover: For a changeover, on top of the machine's rate.
        stations: By a station's name, the rate of its machines where that is not `machine`.
    """

    currency: str = ""
    machine: Decimal = Decimal(0)
    waiting: Decimal = Decimal(0)
    changeover: Decimal = Decimal(0)
    stations: Mapping[StationName, Decimal] = field(default_factory=ByName)

    def __post_init__(self) -> None:
        check_texts("The currency, and the stations that have rates,", self.currency, *self.stations)
        if len(self.currency) > LONGEST_CURRENCY:
            raise InputError(f"The currency “{self.currency}” is longer than {LONGEST_CURRENCY} letters.")
        set_fields(
            self,
            machine=checked_cost(self.machine, "The rate of a machine"),
            waiting=checked_cost(self.waiting, "The rate of a waiting order"),
            changeover=checked_cost(self.changeover, "The rate of a changeover"),
            stations=ByName(
                (name, checked_cost(rate, f"The rate of “{name}”")) for name, rate in self.stations.items()
            ),
        )

    def of_station(self, name: str) -> Decimal:
        """The rate of one machine of the station with this name."""
        return self.stations.get(name, self.machine)
