"""`fsiw inspect`: how a file was read. It times nothing, so it loads no kernels."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Sequence
from decimal import Decimal
from itertools import islice, pairwise

from fsiw_engine.cli import reading_options
from fsiw_engine.cli.report import aligned, print_json
from fsiw_engine.files.exports.jobs import only_table
from fsiw_engine.files.exports.table import Value
from fsiw_engine.files.reading.words.headings import understand
from fsiw_engine.model.amounts import TIME_DECIMALS, plain
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import say_count, say_size
from fsiw_engine.model.work import family_of, mode_millionths, route_times, step_times, table_times

_MOST_ROWS, _MOST_COLUMNS = 10, 12


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE [options]"
    parser.add_argument("--json", action="store_true", help="print all that was read as one JSON object")
    parser.add_argument("--overtaking", action=BooleanOptionalAction, help="whether jobs can pass each other")
    reading_options.add_arguments(parser)


def run(args: Namespace) -> int:
    plan = reading_options.read_plan(args)
    if args.json:
        print_json(_as_json(plan))
    else:
        print(_as_text(plan))
    return 0


def _as_json(plan: Plan) -> dict[str, object]:
    return {
        "jobs": plan.job_names,
        "machines": plan.machine_names,
        "times": [_times(plan, job) for job in plan.jobs],
        "notes": plan.notes,
        "unit": plan.unit,
        "per_piece": [machine.per_piece for machine in plan.machines],
        "families": [family_of(plan, job) for job in plan.jobs],
        "quantities": [job.quantity for job in plan.jobs],
        "releases": [job.release for job in plan.jobs],
        "dues": [job.due for job in plan.jobs],
        "extras": [dict(job.extra) for job in plan.jobs],
        "work": _shortest_work(plan),
        "parallel": [[plan.resources[i].name for i in machines] for machines in plan.resources_at],
        "items": [job.item for job in plan.jobs],
        "priorities": [job.priority for job in plan.jobs],
        "overtaking": plan.overtaking,
        "routes": [_route(plan, job) for job in plan.jobs],
    }


def _times(plan: Plan, job: Job) -> list[Decimal | int]:
    """Several visits to a station are added up."""
    route = plan.route_of(job)
    summed = job.route or any(step.visit for step in route)
    return [time or 0 for time in (step_times(plan, job) if summed else table_times(plan, job))]


def _route(plan: Plan, job: Job) -> list[dict[str, object]]:
    steps = zip(plan.route_of(job), route_times(plan, job), strict=True)
    return [{"step": step.number, "station": plan.machine_names[step.station], "time": time} for step, time in steps]


def _shortest_work(plan: Plan) -> list[list[Decimal]]:
    """For each job, the whole order's time at each station on the fastest machine that can take it."""
    steps, times = plan.steps, mode_millionths(plan).tolist()
    work = [[0] * len(plan.machines) for _ in plan.jobs]
    for job, k, (first, stop) in zip(steps.job, steps.station, pairwise(steps.first_mode), strict=True):
        work[job][k] += min(filter(None, times[first:stop]), default=0)
    return [[plain(Decimal(time).scaleb(-TIME_DECIMALS)) for time in row] for row in work]


def _short(heading: str) -> str:
    read = understand(heading)
    return read.name + ("/piece" if read.per_piece else "") if read.exported else heading


def _as_text(plan: Plan) -> str:
    table = only_table(plan)
    rows: list[Sequence[Value]] = [list(map(_short, table.headings)), *islice(table.rows, _MOST_ROWS)]
    corner = aligned([["-" if cell in (None, "") else str(cell) for cell in row[:_MOST_COLUMNS]] for row in rows])
    noun = "more job" if table.length == len(plan.jobs) else "more step"
    beyond = {noun: table.length - _MOST_ROWS, "more column": len(table.headings) - _MOST_COLUMNS}
    if hidden := [say_count(count, noun) for noun, count in beyond.items() if count > 0]:
        corner += f"\n… and {' and '.join(hidden)}; --json prints everything."
    size = say_size(plan) + (f" The table is in {plan.unit}." if plan.unit else "")
    return "\n\n".join([size, corner, "\n".join(f"Note: {text}" for text in plan.notes)]).rstrip()
