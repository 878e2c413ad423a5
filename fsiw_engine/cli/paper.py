"""The options that set `plan.paper`: the language, the days and the columns of what the operators get."""

import csv
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from dataclasses import replace

from fsiw_engine.errors import InputError, blaming
from fsiw_engine.model.language import LANGUAGES
from fsiw_engine.model.paper import USUAL_COLUMNS
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import Names
from fsiw_engine.reports.columns import BUILT_IN, columns_on_offer

_ALL_DAYS = "all"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("paper", "What the operators get. A plan that is saved keeps these.").add_argument
    add("--language", choices=LANGUAGES, help="of the printed pages (default: en)")
    add("--print-days", type=_days, metavar="N", help=f"working days from now, or {_ALL_DAYS} (default: 1)")
    add(
        "--print-columns",
        type=names,
        metavar="NAME,...",
        help=f"out of {', '.join(BUILT_IN)} and your own headings (default: {','.join(USUAL_COLUMNS)})",
    )
    add("--stand-out", type=names, metavar="NAME,...", help="columns that are printed bold and framed")
    add("--barcodes", action=BooleanOptionalAction, help="of each step's order and key (default: none)")


def names(text: str) -> list[str]:
    """One with a comma stands in double quotes."""
    cells = (cell.strip() for row in csv.reader(text.splitlines(), skipinitialspace=True) for cell in row)
    return list(filter(None, cells))


def applied(plan: Plan, args: Namespace) -> Plan:
    """A column that is to stand out is printed too."""
    paper = plan.paper
    columns = paper.columns if args.print_columns is None else _found(plan, args.print_columns, "--print-columns")
    stand_out = tuple(name for name in paper.stand_out if name in columns)
    if args.stand_out is not None:
        stand_out = _found(plan, args.stand_out, "--stand-out")
    paper = replace(paper, language=args.language or paper.language, columns=columns + stand_out, stand_out=stand_out)
    if args.barcodes is not None:
        paper = replace(paper, barcodes=args.barcodes)
    if args.print_days is not None:
        with blaming("--print-days"):
            paper = replace(paper, days=None if args.print_days == _ALL_DAYS else args.print_days)
    return plan if paper == plan.paper else replace(plan, paper=paper)


def _days(text: str) -> int | str:
    if text != _ALL_DAYS and not text.isdecimal():
        raise ArgumentTypeError(f"“{text}” is neither a whole number nor {_ALL_DAYS}")
    return text if text == _ALL_DAYS else int(text)


def _found(plan: Plan, wanted: list[str], option: str) -> tuple[str, ...]:
    """A plan passes over a column that it lacks, but here that is most likely a slip of the pen."""
    offered = [*dict.fromkeys([*BUILT_IN, *columns_on_offer(plan)])]
    known, found = Names(offered), []
    for name in wanted:
        if (column := known.find(name)) is None:
            raise InputError(f"{option}: there is no column “{name}”. Choose from {', '.join(offered)}.")
        found.append(column)
    return tuple(found)
