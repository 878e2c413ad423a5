"""Options that put a price on lost time."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from fsiw_engine.errors import InputError, blaming
from fsiw_engine.files.reading.cells.numbers import parse_number
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.rates import Rates
from fsiw_engine.planning.whatif.aims import LEAST_COST, with_aim, with_rates

LEAST = "least-cost"
HELP = f"{LEAST}: The least money, at the rates below."


def add_arguments(parser: ArgumentParser) -> None:
    """The options that `applied` reads, beside `--costs`."""
    add = parser.add_argument_group(
        "hourly rates", "With any of these, the lost time is also given in money."
    ).add_argument
    add("--rate", action="append", metavar="[STATION=]MONEY", help="for a standing machine; may be repeated")
    add("--waiting-rate", metavar="MONEY", help="for an order that waits")
    add("--changeover-rate", metavar="MONEY", help="for a changeover, on top of the machine's rate")
    add("--currency", metavar="SIGN", help="such as EUR")


def applied(plan: Plan, args: Namespace) -> Plan:
    """The plan with the rates that the options set, and aiming for the least cost if they ask for that."""
    rates = plan.rates or Rates()
    with blaming("--rate"):
        for name, equals, text in (setting.rpartition("=") for setting in args.rate or ()):
            if not equals:
                rates = replace(rates, machine=parse_number(text))
            elif name in plan.station_index:
                rates = replace(rates, stations={**rates.stations, name: parse_number(text)})
            else:
                raise InputError(f"There is no station “{name}”. The line has: {', '.join(plan.machine_names)}.")
    with blaming("--waiting-rate"):
        rates = rates if args.waiting_rate is None else replace(rates, waiting=parse_number(args.waiting_rate))
    with blaming("--changeover-rate"):
        rates = rates if args.changeover_rate is None else replace(rates, changeover=parse_number(args.changeover_rate))
    with blaming("--currency"):
        rates = rates if args.currency is None else replace(rates, currency=args.currency)
    if rates != (plan.rates or Rates()):
        plan = with_rates(plan, rates)
    with blaming("--costs"):
        return with_aim(plan, LEAST_COST) if args.costs == LEAST else plan
