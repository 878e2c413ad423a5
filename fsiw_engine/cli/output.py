"""What a command does with its schedule: it writes files, and prints JSON for scripts or text for people."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import get_args

from fsiw_engine.cli import paper
from fsiw_engine.cli.console import note, one_line, share_bar, show_share
from fsiw_engine.cli.destination import Destination, add_replace_argument
from fsiw_engine.errors import InputError
from fsiw_engine.files.atomic import check_writable
from fsiw_engine.files.exports import MODEL_FORMATS, SCHEDULE_FORMATS, export, pdf_writer
from fsiw_engine.files.exports.writing import format_of
from fsiw_engine.files.plan_file import SUFFIX, plan_to_bytes
from fsiw_engine.methods.solver import Result
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.translation import language_named
from fsiw_engine.model.wording import say_number
from fsiw_engine.model.zones import pc_zone
from fsiw_engine.reports.causes import Explainer
from fsiw_engine.reports.dispatch import has_step_keys, has_step_texts, jobs_of_orders
from fsiw_engine.reports.effects import STOPPED_PAYING, say_bounds
from fsiw_engine.reports.figures import figures, figures_that_matter, say_percent
from fsiw_engine.reports.load import runs_of
from fsiw_engine.reports.meeting import Meeting
from fsiw_engine.reports.orders import has_lots, late_orders, order_of
from fsiw_engine.reports.printouts import USUAL_PRINTOUTS, Printout, clock_change_note, printouts_named, stamp_of
from fsiw_engine.reports.step_ties import StepTies
from fsiw_engine.timing.schedule import Schedule

_TIMINGS = {"held": "just in time", "asap": "as soon as possible"}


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
    add(
        "--cards-for",
        type=paper.names,
        metavar="ORDER,...",
        help="the orders that get route-cards (default: those that start in the printed days)",
    )
    add("--csv-decimal", choices=("point", "comma"), help="write A,1.5 or A;1,5 (default: as this computer does)")
    paper.add_arguments(parser)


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
    if args.cards_for is not None and "route-cards" not in (args.pages or ()):
        raise InputError("--cards-for chooses among the route cards. Ask for those with --pages route-cards.")


def check_pages(plan: Plan, args: Namespace) -> None:
    """As `check_files`, for what needs the plan: a broken translation, and a route card for no order."""
    if any(path.suffix.lower() == ".pdf" for path in args.out):
        language_named(plan.paper.language)
        jobs_of_orders(plan, args.cards_for or ())


def ask_before_replacing(args: Namespace, result: Plan | None = None) -> None:
    """Before anything is written. Before a search, the `result` is not known."""
    for destination in args.destinations:
        destination.ask_before_replacing(plan_to_bytes(result) if result else None)


def deliver(result: Result, notes: Sequence[str], args: Namespace) -> None:
    """Files first, since the output may be cut off; but a full disk must not lose the sequence."""
    notes = noted(notes, result.schedule)
    comma = None if args.csv_decimal is None else args.csv_decimal == "comma"
    pages = args.pages or USUAL_PRINTOUTS
    write = partial(export, decimal_comma=comma, name=_saved_name(args), pages=pages, orders=args.cards_for)
    try:
        for destination in args.destinations:  # first, so that no lists go out for a plan that was refused
            destination.save(plan_to_bytes(result.plan))
        for path in args.out:
            if path.suffix.lower() not in (SUFFIX, *MODEL_FORMATS):
                with share_bar(path.name) as bar:
                    write(result.schedule, path, progress=partial(show_share, bar))
    finally:
        print_result(result, notes, args)


def noted(notes: Sequence[str], schedule: Schedule) -> list[str]:
    """Say these notes, and any change of the clocks that the schedule works through. Returns all that was said."""
    remedy = f"Give it one in the Line tab, or with --time-zone {pc_zone()}."
    said = [*notes, *filter(None, [clock_change_note(schedule, remedy)])]
    for text in said:
        note(text)
    return said


def _saved_name(args: Namespace) -> str | None:
    """That of the plan file which is written, or else of the one that was read."""
    return next((path.stem for path in (*args.out, Path(args.file)) if path.suffix.lower() == SUFFIX), None)


def print_json(members: Mapping[str, object]) -> None:
    """In ASCII, which every console and pipe can carry."""
    print(json.dumps(members, default=_json_value))


def given(schedule: Schedule) -> Result:
    """A schedule that no method has chosen."""
    return Result("given", schedule, "feasible", 0.0)


def print_result(
    result: Result, notes: Sequence[str], args: Namespace, lines: Sequence[str] = (), **facts: object
) -> None:
    """As text below `lines`, or as JSON with `facts`."""
    if args.json or args.operations:
        steps = operations_as_json(result.schedule) if args.operations else {}
        print_json(result_as_json(result, notes) | facts | steps)
    else:
        print(*lines, *[""] * bool(lines), result_as_text(result), sep="\n")


def result_as_json(result: Result, notes: Sequence[str]) -> dict[str, object]:
    """The members of `--json`. Released ones keep their meaning, and new ones go last."""
    schedule, plan = result.schedule, result.plan
    return {
        "method": result.method,
        "timing": plan.timing,
        "sequence": schedule.sequence,
        "starts": schedule.starts,
        "cost": schedule.cost,
        "idle": schedule.idle,
        "waiting": schedule.waiting,
        "makespan": schedule.makespan,
        "lateness": schedule.lateness,
        "status": result.status,
        "seconds": round(result.seconds, 6),
        "changeovers": schedule.changeovers,
        "late_jobs": schedule.late_jobs,
        "unit": plan.unit,
        "finish": schedule.finish if plan.calendar else None,
        "bound": result.bound,
        "gap": result.gap,
        "notes": notes,
        "slowdown": schedule.slowdown,
        "weighted_lateness": schedule.weighted_lateness,
        "broken_limits": _broken_limits(schedule),
        "revision": plan.published.revision if plan.published else None,
        **Meeting(schedule).as_json(),
        "fewest_late_jobs": result.fewest_late_jobs,
        "least_makespan": result.least_makespan,
        "settled": result.settled,
    }


def operations_as_json(schedule: Schedule) -> dict[str, object]:
    """What `--operations` adds."""
    table = schedule.timetable
    runs, changeovers = runs_of(table), runs_of(table, changeover=True)
    steps = zip(table.to_do.tolist(), schedule.steps(), strict=True)
    rows = {i: {**step._asdict(), "runs": runs[i], "changeover_runs": changeovers[i]} for i, step in steps}
    if has_step_keys(schedule.plan) or has_step_texts(schedule.plan):
        for i, row in rows.items():
            row |= {"step_key": table.in_route[i].key, "description": table.in_route[i].text}
    plan, loads = schedule.plan, StepTies(schedule).load_number.tolist()
    if has_lots(plan):
        for i, row in rows.items():
            row["order"] = order_of(plan.jobs[table.job[i]])
    if any(loads):
        for i, row in rows.items():
            row["load"] = loads[i] or None
    if plan.steps.needs:
        for i, row in rows.items():
            row["needs"] = list(map(asdict, plan.steps.needs.get(int(table.row[i]), ())))
    return {"operations": list(rows.values())}


def result_as_text(result: Result) -> str:
    """The figures that matter to this plan, the sequence, and any broken limits."""
    schedule, plan = result.schedule, result.plan
    proof = "proven optimal" if result.status == "optimal" else "not proven optimal"
    facts = {"Method": f"{result.method}, {result.seconds:.2f} s, {proof}"} if result.method != "given" else {}
    facts["Timing"] = f"{plan.timing} ({_TIMINGS[plan.timing]})"
    facts["Cost"] = say_number(schedule.cost, 6)
    if result.bound is not None and result.gap:
        facts["Bound"] = f"{say_number(result.bound, 6)} (gap {say_percent(result.gap)})"
    shown = figures(schedule)
    repeats_cost = {"cost"} if plan.unit else {"cost", "unproductive"}
    facts |= {shown[key].label: shown[key].text for key in figures_that_matter(plan) if key not in repeats_cost}
    if schedule.late_jobs:
        facts[shown["late"].label] += f": {', '.join(late_orders(schedule))}"
    if plan.unit:  # bare numbers are a researcher's, who has no morning meeting
        for fact in Meeting(schedule).facts():
            known = facts.get(fact.label)  # the changeovers' time, which gets their number
            facts[fact.label] = f"{known} ({fact.text} in all)" if known else f"{fact.text} ({fact.detail})"
    settled = [STOPPED_PAYING] if result.settled and result.status != "optimal" else []
    if result.method != "given" and (outlook := say_bounds(result) + settled):
        facts["Outlook"] = " ".join(outlook)
    if plan.published:
        facts["Published"] = stamp_of(schedule).status
    facts["Sequence"] = ", ".join(map(_as_typed, schedule.sequence))
    return aligned([*facts.items(), *(("Broken limit", text) for text in Explainer(schedule).broken_limits())])


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Rows of texts as columns. A line break in a name starts no new row."""
    rows = [list(map(one_line, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _broken_limits(schedule: Schedule) -> list[dict[str, object]]:
    explain, moment = Explainer(schedule), schedule.scale.moment
    return [
        {
            "kind": limit.kind,
            "job": explain.job_of(limit.step),
            "station": explain.station_of(limit.step),
            "start": moment(limit.start),
            "end": moment(limit.end, end=True),
            "text": explain.broken_limit(limit),
        }
        for limit in sorted(schedule.timetable.broken, key=lambda limit: limit.start)
    ]


def _as_typed(name: str) -> str:
    """As --sequence takes it."""
    return '"' + name.replace('"', '""') + '"' if "," in name or name.startswith('"') else name


def _json_value(value: Decimal | date) -> int | float | str:
    if isinstance(value, date):
        return value.isoformat()
    return int(value) if value == value.to_integral_value() else float(value)
