"""The options that say how a file is read. They are those of the window's import preview."""

import argparse
from dataclasses import fields
from datetime import date, datetime, time
from functools import partial
from pathlib import Path
from typing import Any, get_args

from fsiw_engine.files.reading import ReadOptions, read
from fsiw_engine.files.reading.cells.dates import parse_date, zone_in
from fsiw_engine.files.reading.options import CHOICES, Role, TableUse
from fsiw_engine.model.plan import Plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a CSV, text, XLSX, zip or .fsiw file")
    group = parser.add_argument_group("reading", "Worked out from the file unless given; `inspect` shows the result.")
    group.add_argument(
        "--routings",
        type=Path,
        action="append",
        metavar="FILE",
        help="a file with the routings of the orders' items, work centres or changeovers, or a .fsiw file "
        "whose line and items are to be used; can be repeated",
    )
    group.add_argument("--sheet", metavar="NAME", help="the sheet with the orders, by name or number")
    group.add_argument("--instance", metavar="NAME", help="one of several in a file or zip, by name or number")
    group.add_argument("--encoding", metavar="NAME", help="of a text file, such as cp1250")
    group.add_argument("--jobs-in", choices=CHOICES["jobs_in"], help="which way round the table is")
    group.add_argument("--header", action=argparse.BooleanOptionalAction, help="whether the table has a header")
    group.add_argument("--unit", choices=CHOICES["unit"], help="of the plan, and of times that come without one")
    group.add_argument("--decimal", choices=CHOICES["decimal"], metavar="MARK", help=". or , settles what 1,234 is")
    group.add_argument("--colon", choices=CHOICES["colon"], help="what 1:30 is")
    group.add_argument("--dates", choices=CHOICES["dates"], help="what 03/04 or 46083 is")
    group.add_argument("--start", type=_start, metavar="DATE", help="the plan's start, such as '2026-03-02 06:00'")
    group.add_argument("--per-piece", action="store_true", help="multiply all times by the job's quantity")
    group.add_argument(
        "--alternatives",
        action=argparse.BooleanOptionalAction,
        help="whether rows with one step number, or Saw 1 and Saw 2, are machines to choose from",
    )
    group.add_argument("--priorities", choices=CHOICES["priorities"], help="which numbers are the urgent ones")
    group.add_argument(
        "--table",
        type=partial(_pair, example="Sheet2=routings"),
        action="append",
        dest="tables",
        default=[],
        metavar="NAME=USE",
        help=f"a sheet or file is one of: {', '.join(get_args(TableUse))}; can be repeated",
    )
    group.add_argument(
        "--column",
        type=partial(_pair, example="Deadline=due"),
        action="append",
        dest="columns",
        default=[],
        metavar="HEADING=ROLE",
        help=f"a column, by heading or number, is one of: {', '.join(get_args(Role))}; can be repeated",
    )


def read_plan(args: argparse.Namespace) -> Plan:
    options: dict[str, Any] = {field.name: getattr(args, field.name, None) for field in fields(ReadOptions)}
    options |= {"columns": dict(args.columns), "tables": dict(args.tables)}
    return read(args.file, routings=args.routings, **options)


def _start(text: str) -> datetime:
    start = parse_date(text, day_first=True, near=date.today())
    if start is None or start != parse_date(text, day_first=False, near=date.today()):
        raise argparse.ArgumentTypeError(f"write “{text}” like 2026-03-02 or '2026-03-02 06:00'")
    return start.replace(tzinfo=zone_in(text)) if isinstance(start, datetime) else datetime.combine(start, time())


def _pair(text: str, example: str) -> tuple[str, str]:
    heading, equals, role = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write “{text}” like {example}")
    return heading, role.strip().lower()
