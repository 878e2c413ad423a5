"""`fsiw solve` and `fsiw evaluate`."""

import csv
from argparse import ArgumentParser, Namespace
from concurrent.futures import ThreadPoolExecutor, wait
from queue import SimpleQueue
from threading import Event
from typing import get_args

from fsiw_engine.cli import output, reading_options
from fsiw_engine.cli.console import share_bar, show_share, stop_on_interrupt
from fsiw_engine.files.exports import MODEL_FORMATS, export_model
from fsiw_engine.methods.solver import Progress, Result
from fsiw_engine.methods.table import DEFAULT_METHOD, DEFAULT_TIME_LIMIT, METHODS, method_named
from fsiw_engine.model.plan import Plan, Timing
from fsiw_engine.model.wording import say_number
from fsiw_engine.options import line_options
from fsiw_engine.planning.day.replanning import replan
from fsiw_engine.timing.schedule import evaluate

_SECONDS_BETWEEN_LOOKS = 0.02


def add_solve_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--method", default=DEFAULT_METHOD, metavar="NAME", help=f"one of {', '.join(METHODS)} (default: %(default)s)")
    add(
        "--time-limit",
        type=float,
        metavar="S",
        help=f"seconds for best, exact and milp (default: {DEFAULT_TIME_LIMIT:g}); inf runs until Ctrl+C",
    )
    add("--iterations", type=int, metavar="N", help="limit the work of best and not its time, so that it repeats")
    add("--seed", type=int, default=0, metavar="N", help="for the methods that draw lots (default: 0)")
    add("--threads", type=int, metavar="N", help="default: one for each core")
    _add_common_arguments(parser)


def add_evaluate_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--sequence", metavar="NAME,NAME,...", help="all jobs in order (default: as in the file)")
    _add_common_arguments(parser)


def run_solve(args: Namespace) -> int:
    method = method_named(args.method)
    plan = _prepare(args)
    output.ask_before_replacing(args)
    _export_models(plan, args)
    method.load()  # Ctrl+C during a first compilation should end the program, not wait for it
    with stop_on_interrupt() as cancel:
        result = _search(plan, args, cancel)
    stopped = ["Stopped early; this is the best sequence so far."] if cancel.is_set() else []
    return output.deliver(result, [*plan.notes, *result.notes, *stopped], args)


def run_evaluate(args: Namespace) -> int:
    plan = _prepare(args)
    schedule = evaluate(plan, None if args.sequence is None else _names(args.sequence))
    output.ask_before_replacing(args, schedule.plan)
    _export_models(plan, args)
    return output.deliver(Result("given", schedule, "feasible", 0.0), list(plan.notes), args)


def _add_common_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE [options]"
    parser.add_argument(
        "--timing",
        choices=get_args(Timing),
        help="held releases jobs just in time, asap as soon as possible (default: held, or as in a plan file)",
    )
    output.add_arguments(parser)
    reading_options.add_arguments(parser)
    line_options.add_arguments(parser)


def _prepare(args: Namespace) -> Plan:
    """The plan, once everything that could spoil the result of a long search has been ruled out."""
    output.check_files(args)
    return line_options.applied(reading_options.read_plan(args), args).with_timing(args.timing)


def _export_models(plan: Plan, args: Namespace) -> None:
    for path in args.out:
        if path.suffix.lower() in MODEL_FORMATS:
            export_model(plan, path)


def _search(plan: Plan, args: Namespace, cancel: Event) -> Result:
    """On a thread of its own: Python handles Ctrl+C on the main one, and only between calls to a kernel."""
    reports: SimpleQueue[Progress] = SimpleQueue()
    with ThreadPoolExecutor(1) as pool, share_bar(args.method) as bar:
        search = pool.submit(
            replan,
            plan,
            calm=args.method == DEFAULT_METHOD,  # only a published plan knows the difference
            method=args.method,
            time_limit=args.time_limit,
            iterations=args.iterations,
            seed=args.seed,
            threads=args.threads,
            progress=None if bar.disable else reports.put,
            cancel=cancel,
        )
        while wait([search], _SECONDS_BETWEEN_LOOKS).not_done:
            while not reports.empty():
                if (report := reports.get()).schedule:
                    bar.set_postfix_str(f"cost {say_number(report.schedule.cost)}", refresh=False)
                show_share(bar, report.share)
        return search.result()


def _names(text: str) -> list[str]:
    """As in a CSV file, a name with a comma goes in quotation marks."""
    return [name.strip() for row in csv.reader(text.splitlines(), skipinitialspace=True) for name in row if name]
