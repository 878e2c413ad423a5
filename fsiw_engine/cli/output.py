"""What a command does with its schedule: the options for files and JSON, and writing and printing them."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import get_args

from fsiw_engine.cli.console import note, share_bar, show_share
from fsiw_engine.cli.destination import Destination, add_replace_argument
from fsiw_engine.cli.report import operations_as_json, print_json, result_as_json, result_as_text
from fsiw_engine.errors import InputError
from fsiw_engine.files.atomic import check_writable
from fsiw_engine.files.exports import MODEL_FORMATS, SCHEDULE_FORMATS, export, format_of, pdf_writer
from fsiw_engine.files.plan_file import SUFFIX, plan_to_bytes
from fsiw_engine.methods.solver import Result
from fsiw_engine.model.plan import Plan
from fsiw_engine.reports.clock_changes import clock_change_note
from fsiw_engine.reports.printouts import USUAL_PRINTOUTS, Printout, printouts_named
from fsiw_engine.timing.schedule import Schedule


def add_arguments(parser: ArgumentParser) -> None:
    """The options that `check_files` and `deliver` read."""
    add = parser.add_argument
    add("--json", action="store_true", help="print the result as one JSON object")
    add("--operations", action="store_true", help="as --json, with every step's machine and times")
    add(
        "--out",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="write .csv, .xlsx, .pdf or .fsiw, or the integer programme as .lp or .mps; may be repeated",
    )
    add_replace_argument(parser)
    add(
        "--pages",
        type=lambda text: [name.strip() for name in text.split(",")],
        metavar="NAME,...",
        help=f"what a PDF holds, out of {', '.join(get_args(Printout))} (default: {','.join(USUAL_PRINTOUTS)})",
    )
    add("--csv-decimal", choices=("point", "comma"), help="write A,1.5 or A;1,5 (default: as this computer does)")


def check_files(args: Namespace) -> None:
    """Refuse before a long search what could not be written after it. `args` remembers what the plan files hold."""
    args.destinations = []
    kinds = [format_of(path, SCHEDULE_FORMATS + MODEL_FORMATS) for path in args.out]
    for path, kind in zip(args.out, kinds, strict=True):
        if kind == SUFFIX:
            args.destinations.append(Destination(path, args.file, replace=args.replace))
            continue
        check_writable(path)
        if path.exists() and Path(args.file).exists() and path.samefile(args.file):
            raise InputError(f"“{path}” is the file that is being read. Choose another name for --out.")
    if ".pdf" in kinds:
        pdf_writer()
        printouts_named(args.pages or USUAL_PRINTOUTS)
    elif args.pages:
        raise InputError("--pages says what goes into a PDF. Name one with --out.")


def ask_before_replacing(args: Namespace, result: Plan | None = None) -> None:
    """Before anything is written. Before a search, the `result` is not known."""
    for destination in args.destinations:
        destination.ask_before_replacing(plan_to_bytes(result) if result else None)


def deliver(result: Result, notes: Sequence[str], args: Namespace) -> int:
    """Files first, since the output may be cut off; but a full disk must not lose the sequence."""
    notes = noted(notes, result.schedule)
    comma = None if args.csv_decimal is None else args.csv_decimal == "comma"
    write = partial(export, decimal_comma=comma, name=_saved_name(args), pages=args.pages or USUAL_PRINTOUTS)
    try:
        for destination in args.destinations:  # first, so that no lists go out for a plan that was refused
            destination.save(plan_to_bytes(result.plan))
        for path in args.out:
            if path.suffix.lower() not in (SUFFIX, *MODEL_FORMATS):
                with share_bar(path.name) as bar:
                    write(result.schedule, path, progress=partial(show_share, bar))
    finally:
        if args.json or args.operations:
            steps = operations_as_json(result.schedule) if args.operations else {}
            print_json(result_as_json(result, notes) | steps)
        else:
            print(result_as_text(result))
    return 0


def noted(notes: Sequence[str], schedule: Schedule) -> list[str]:
    """Say these notes, and any change of the clocks that the schedule works through. Returns all that was said."""
    said = [*notes, *filter(None, [clock_change_note(schedule)])]
    for text in said:
        note(text)
    return said


def _saved_name(args: Namespace) -> str | None:
    """That of the plan file which is written, or else of the one that was read."""
    return next((path.stem for path in (*args.out, Path(args.file)) if path.suffix.lower() == SUFFIX), None)
