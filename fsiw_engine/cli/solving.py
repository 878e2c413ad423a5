"""The commands that take any file of orders: `solve`, `evaluate` and `risk`."""

import csv
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from concurrent.futures import ThreadPoolExecutor, wait
from queue import SimpleQueue
from threading import Event
from typing import get_args

from fsiw_engine import options
from fsiw_engine.cli import output, paper, reading
from fsiw_engine.cli.console import note, share_bar, show_share, stop_on_interrupt
from fsiw_engine.cli.output import aligned, given, print_json
from fsiw_engine.files.exports import MODEL_FORMATS, export_model
from fsiw_engine.methods.solver import AUTO, Progress, Result, TimeLimit
from fsiw_engine.methods.table import DEFAULT_METHOD, DEFAULT_TIME_LIMIT, METHODS, method_named
from fsiw_engine.model.plan import Plan, Timing
from fsiw_engine.model.wording import say_number
from fsiw_engine.planning.day.replanning import replan
from fsiw_engine.planning.margin import margin_offer, resequenced_offer
from fsiw_engine.planning.odds import DEFAULT_RUNS, DEFAULT_SPREAD, risk
from fsiw_engine.reports.odds import say_chance, say_odds, say_offer, say_range
from fsiw_engine.timing.schedule import evaluate

_SECONDS_BETWEEN_LOOKS = 0.02


def seconds(text: str) -> TimeLimit:
    try:
        return AUTO if text.lower() == AUTO else float(text)
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is neither a number of seconds nor auto") from None


def add_solve_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--method", default=DEFAULT_METHOD, metavar="NAME", help=f"one of {', '.join(METHODS)} (default: %(default)s)")
    add(
        "--time-limit",
        type=seconds,
        metavar="S",
        help=f"seconds for best, exact and milp (default: {DEFAULT_TIME_LIMIT:g}); "
        "auto runs until more time has stopped paying, and inf until Ctrl+C",
    )
    add("--iterations", type=int, metavar="N", help="limit the work of best and not its time, so that it repeats")
    add("--seed", type=int, default=0, metavar="N", help="for the methods that draw lots (default: 0)")
    add("--threads", type=int, metavar="N", help="default: one for each core")
    _add_common_arguments(parser)


def add_evaluate_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--sequence", metavar="NAME,NAME,...", help="all jobs in order (default: as in the file)")
    _add_common_arguments(parser)


def run_solve(args: Namespace) -> None:
    method = method_named(args.method)
    plan = _prepare(args)
    output.ask_before_replacing(args)
    _export_models(plan, args)
    method.load()  # Ctrl+C during a first compilation should end the program, not wait for it
    with stop_on_interrupt() as cancel:
        result = _search(plan, args, cancel)
    stopped = ["Stopped early; this is the best sequence so far."] if cancel.is_set() else []
    output.deliver(result, [*plan.notes, *result.notes, *stopped], args)


def run_evaluate(args: Namespace) -> None:
    plan = _prepare(args)
    schedule = evaluate(plan, None if args.sequence is None else _names(args.sequence))
    output.ask_before_replacing(args, schedule.plan)
    _export_models(plan, args)
    output.deliver(given(schedule), list(plan.notes), args)


def _add_common_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE [options]"
    parser.add_argument(
        "--timing",
        choices=get_args(Timing),
        help="held releases jobs just in time, asap as soon as possible (default: held, or as in a plan file)",
    )
    output.add_arguments(parser)
    reading.add_arguments(parser)
    options.add_arguments(parser)


def _prepare(args: Namespace) -> Plan:
    """The plan, once everything that could spoil the result of a long search has been ruled out."""
    output.check_files(args)
    plan = paper.applied(options.applied(reading.read_plan(args), args), args).with_timing(args.timing)
    output.check_pages(plan, args)
    return plan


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


def add_risk_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s PLAN [options]"
    add = parser.add_argument
    add("--spread", metavar="SHARE", help=f"how far times may be off (default: as in the plan, or {DEFAULT_SPREAD})")
    add("--runs", type=int, default=DEFAULT_RUNS, metavar="N", help="replays (default: %(default)s)")
    add("--seed", type=int, default=0, metavar="N", help="for the random factors (default: 0)")
    add("--resequence", action="store_true", help="let the offered margin come with another sequence; takes seconds")
    add("--json", action="store_true", help="print the result as one JSON object")
    reading.add_arguments(parser)
    options.add_arguments(parser)


def run_risk(args: Namespace) -> None:
    schedule = evaluate(plan := options.applied(reading.read_plan(args), args))
    odds = risk(schedule, spread=args.spread, runs=args.runs, seed=args.seed)
    offer = (resequenced_offer if args.resequence else margin_offer)(schedule, odds, spread=args.spread, seed=args.seed)
    for text in plan.notes:
        note(text)
    if args.json:
        margin = offer.schedule and {
            "margin": offer.schedule.plan.margin,
            "sequence": offer.schedule.sequence,
            "lifted": offer.lifted,
            "extra_cost": offer.schedule.cost - schedule.cost,
        }
        members = {"on_time": odds.on_time, "job_finish": odds.job_finish, "finish": odds.finish, "runs": odds.runs}
        print_json({**members, "offer": margin, "beyond_help": offer.beyond_help, "notes": plan.notes})
        return
    names = [name for name in sorted(odds.on_time, key=odds.on_time.__getitem__) if name in odds.job_finish]
    rows = [(name, say_chance(odds.on_time[name]), say_range(odds.job_finish[name], plan)) for name in names]
    table = aligned([("Order", "On time", "Likely finish"), *rows]) if rows else ""
    print("\n\n".join(filter(None, (say_odds(schedule, odds), say_offer(schedule, offer), table))))
