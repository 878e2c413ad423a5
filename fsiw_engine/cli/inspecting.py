"""`fsiw inspect`: how a file was read. It times nothing, so it loads no kernels."""

from argparse import ArgumentParser, Namespace
from decimal import Decimal

from fsiw_engine.cli import reading_options
from fsiw_engine.cli.report import aligned, print_json
from fsiw_engine.files.exports import tables
from fsiw_engine.plan import Plan
from fsiw_engine.wording import say_count, say_duration

_MOST_ROWS, _MOST_COLUMNS = 10, 12


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print all that was read as one JSON object")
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
        "times": [[time or 0 for time in job.times] for job in plan.jobs],
        "notes": plan.notes,
        "unit": plan.unit,
        "per_piece": [machine.per_piece for machine in plan.machines],
        "families": [job.family for job in plan.jobs],
        "quantities": [job.quantity for job in plan.jobs],
        "releases": [job.release for job in plan.jobs],
        "dues": [job.due for job in plan.jobs],
        "extras": [dict(job.extra) for job in plan.jobs],
    }


def _as_text(plan: Plan) -> str:
    table = tables.jobs(plan)
    rows = [table.headings, *(row for _, row in zip(range(_MOST_ROWS), table.rows, strict=False))]
    cells = [["-" if cell in (None, "") else str(cell) for cell in row[:_MOST_COLUMNS]] for row in rows]
    hidden = [
        say_count(count, noun)
        for count, noun in ((table.length - _MOST_ROWS, "more job"), (len(rows[0]) - _MOST_COLUMNS, "more column"))
        if count > 0
    ]
    size = f"{say_count(len(plan.jobs), 'job')} on {say_count(len(plan.machines), 'machine')}"
    return "\n".join(
        [
            f"{size}; all times add up to {say_duration(_total(plan), plan.unit)}.",
            "",
            aligned(cells),
            *([f"and {' and '.join(hidden)}; --json prints everything."] if hidden else []),
            *(f"\nNote: {text}" if first == 0 else f"Note: {text}" for first, text in enumerate(plan.notes)),
        ]
    )


def _total(plan: Plan) -> Decimal:
    return sum(
        (
            time * (job.quantity if machine.per_piece and job.quantity is not None else 1)
            for job in plan.jobs
            for machine, time in zip(plan.machines, job.times, strict=True)
            if time
        ),
        Decimal(),
    )
