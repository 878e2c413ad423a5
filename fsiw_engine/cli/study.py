"""`fsiw study`: many methods on many instances, with the paper's tables and charts."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import get_args

from fsiw_engine import options
from fsiw_engine.cli.console import INTERRUPTED, note, progress_bar, say, stop_on_interrupt
from fsiw_engine.errors import InputError
from fsiw_engine.methods.table import DEFAULT_TIME_LIMIT
from fsiw_engine.model.plan import Timing
from fsiw_engine.model.wording import say_count
from fsiw_engine.study.report import REPORT_FILE, RESULTS_FILE, coverage
from fsiw_engine.study.running import StudyProgress, run_study
from fsiw_engine.study.store import Measure
from fsiw_engine.study.study import Study
from fsiw_engine.study.tables import summary_table

_MOST_NOTES = 5
_MOST_SEEDS = 10_000


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="files, folders, zip archives, or taillard for the built-in 120")
    add(
        "--methods",
        required=True,
        metavar="NAME,NAME,...",
        help="the methods to run; rules and heuristics stand for the paper's 11 and 12, paper for all 23",
    )
    add("--out", required=True, type=Path, metavar="FOLDER", help="for the results; what is there is not run again")
    add("--timing", choices=get_args(Timing), default="asap", help="default: asap, as in the paper")
    add("--time-limit", type=float, metavar="S", help=f"per run of best, exact or milp; default {DEFAULT_TIME_LIMIT:g}")
    add("--iterations", type=int, metavar="N", help="limit the work of best instead, so that it repeats exactly")
    add("--seed", type=int, default=0, metavar="N", help="the first seed; default 0")
    add("--seeds", type=int, default=1, metavar="COUNT", help="repeat rand, neh-rand and best with this many seeds")
    add("--threads", type=int, metavar="N", help="runs at a time; default: one for each core")
    add("--compare", action="append", default=[], metavar="CSV", help="results from elsewhere; may be repeated")
    add("--optima", metavar="CSV", help="known optima; default: those that the study proves")
    add(
        "--measure",
        choices=get_args(Measure),
        help="what the methods are compared by; default: the makespan with --costs earliest-finish, else the cost",
    )
    options.add_arguments(parser)


def run(args: Namespace) -> None:
    if not 1 <= args.seeds <= _MOST_SEEDS:
        raise InputError(f"The number of seeds must be at least 1 and at most {_MOST_SEEDS:,}, not {args.seeds}.")
    with (
        stop_on_interrupt() as cancel,
        progress_bar("Study", 1, bar_format="{l_bar}{bar}| {n}/{total}{postfix}") as bar,
    ):

        def show(progress: StudyProgress) -> None:
            bar.total, bar.n = progress.total, progress.done
            bar.set_postfix_str(progress.time_left)

        study = run_study(
            args.paths,
            [name.strip() for name in args.methods.split(",") if name.strip()],
            args.out,
            timing=args.timing,
            time_limit=args.time_limit,
            iterations=args.iterations,
            seeds=range(args.seed, args.seed + args.seeds),
            threads=args.threads,
            compare=args.compare,
            optima=args.optima,
            progress=show,
            cancel=cancel,
            options=options.as_flags(args),
            measure=args.measure or ("makespan" if args.costs == "earliest-finish" else "cost"),
        )
    for problem in study.problems:
        say(f"Left out: {problem}")
    for text in study.notes[-_MOST_NOTES:]:
        note(text)
    if study.notes[_MOST_NOTES:]:
        note(f"{REPORT_FILE} has all {len(study.notes)} notes.")
    if study.stopped:
        say(f"Stopped after {len(study.rows)} of {study.planned_runs} runs. The same command carries on from there.")
        raise SystemExit(INTERRUPTED)
    _print_summary(study)
    print(f"{say_count(len(study.rows), 'run')} in {args.out / RESULTS_FILE}; the report is {args.out / REPORT_FILE}")


def _print_summary(study: Study) -> None:
    results = study.results.only(study.results.methods)
    if results.instances:
        table = summary_table(results)
        width = max(map(len, ("Method", *table.methods)))
        for name, *cells in (table.headings, *([name, *(text for text, _ in cells)] for name, cells in table.rows())):
            print(name.ljust(width) + "".join(cell.rjust(15) for cell in cells))
        print()
    print(coverage(study, results))
