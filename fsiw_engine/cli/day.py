"""The commands of every morning: `update`, `publish`, `changes`, `replan` and `history`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

from fsiw_engine.cli.console import stop_on_interrupt
from fsiw_engine.cli.output import noted
from fsiw_engine.cli.report import aligned, print_json, result_as_json, result_as_text
from fsiw_engine.errors import InputError, blaming
from fsiw_engine.files.atomic import check_writable
from fsiw_engine.files.confirmations import progress_in
from fsiw_engine.files.exports import export
from fsiw_engine.files.exports.history import export_history
from fsiw_engine.files.exports.writing import format_of
from fsiw_engine.files.plan_file import SUFFIX
from fsiw_engine.files.reading import read
from fsiw_engine.files.reading.cells.numbers import parse_moment
from fsiw_engine.methods.solver import Result
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import Moment
from fsiw_engine.model.wording import say_count
from fsiw_engine.planning.day.comparing import latest_changes
from fsiw_engine.planning.day.learning import corrected, past_steps, routing_hints
from fsiw_engine.planning.day.morning import start_day
from fsiw_engine.planning.day.publishing import publish, published_schedule, say_revision
from fsiw_engine.planning.day.replanning import replan
from fsiw_engine.planning.day.times import now_of
from fsiw_engine.reports import changes as wording
from fsiw_engine.reports.day import say_day_start, say_hint, say_missing
from fsiw_engine.timing.schedule import Schedule, evaluate

_NOT_PUBLISHED = "The plan has not been published. “fsiw publish” does that."


def add_plan_arguments(parser: ArgumentParser, out: str = "", *, required: bool = False) -> None:
    """The plan, --json, and --out with that help if there is any."""
    parser.add_argument("plan", type=Path, metavar="PLAN", help="a .fsiw file")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    if out:
        parser.add_argument("--out", type=Path, metavar="PLAN", required=required, help=out)


def opened(args: Namespace) -> Plan:
    """The plan, once it is clear that the result can be written."""
    if out := getattr(args, "out", None):
        format_of(out, (SUFFIX,))
        check_writable(out)
    return read(args.plan)


def typed_moment(text: str, option: str, plan: Plan) -> Moment:
    """A date, or a time that counts from the plan's "now". One that could be read in two ways is refused."""
    now = now_of(plan)
    with blaming(option):
        start = None if isinstance(now, Decimal) else now
        moment, other = (parse_moment(text, plan.unit, day_first=first, start=start) for first in (True, False))
        if moment is None or (moment != other and isinstance(moment, date) and text.count(".") < 2):
            raise InputError(f"write “{text}” like '2026-03-02 06:00'.")
    return moment


def add_update_arguments(parser: ArgumentParser) -> None:
    add_plan_arguments(parser, "where the updated plan goes; may be PLAN itself", required=True)
    add = parser.add_argument
    add("--now", required=True, metavar="WHEN", help="such as '2026-03-03 06:00'; a number without a calendar")
    add("--progress", type=Path, metavar="FILE", help="Order, Station, Start, End (default: all went as planned)")
    add("--orders", type=Path, metavar="FILE", help="today's export, with the new and changed orders")
    add("--keep-missing", action="store_true", help="keep the orders that the export lacks")
    add("--remake", action="store_true", help="add an order for the pieces that were scrapped")
    add("--operations", action="store_true", help="as --json, with every step that has not ended")


def run_update(args: Namespace) -> int:
    plan = opened(args)
    now = typed_moment(args.now, "--now", plan)
    orders = _orders(args.orders, plan) if args.orders else None
    reading = progress_in(args.progress, plan) if args.progress else None
    progress = reading.confirmations if reading else None
    day = start_day(plan, now, progress, orders, remake=args.remake, remove_missing=not args.keep_missing)
    notes = [*(orders.notes if orders else ()), *(reading.notes if reading else ()), *day.notes]
    if day.missing:
        remedy = "Remakes were added." if args.remake else "With --remake, orders for them are added."
        notes.append(f"Pieces lost to scrap: {say_missing(day.missing)}. {remedy}")
    notes += [f"{say_hint(hint)} “fsiw history --correct” changes them." for hint in routing_hints(day.plan)]
    export(day.schedule, args.out)
    update = day.orders
    facts = {
        "now": day.plan.now,
        "finished": day.finished,
        "missing": dict(day.missing),
        **{kind: list(getattr(update, kind)) if update else [] for kind in ("added", "changed", "removed")},
    }
    return _report(Result("given", day.schedule, "feasible", 0.0), notes, args, say_day_start(day), facts)


def add_publish_arguments(parser: ArgumentParser) -> None:
    add_plan_arguments(parser, "where the published plan goes; may be PLAN itself", required=True)
    _add_firm_argument(parser)


def run_publish(args: Namespace) -> int:
    plan = publish(_with_firm_period(opened(args), args))
    assert plan.published is not None
    export(evaluate(plan), args.out)
    if args.json:
        print_json({"revision": plan.published.revision, "time": plan.published.time})
    else:
        print(say_revision(plan.published))
    return 0


def run_changes(args: Namespace) -> int:
    plan = opened(args)
    if plan.published is None or (found := latest_changes(evaluate(plan))) is None:
        raise InputError(_NOT_PUBLISHED)
    since = plan.published.revision - (found.before is not published_schedule(plan))
    if args.json:
        lists = [
            {
                "machine": own.machine,
                "shift": own.shift and own.shift._asdict(),
                **{kind: [step.job for step in getattr(own, kind)] for kind in ("new", "moved", "gone")},
            }
            for own in found.lists
        ]
        print_json({"since_revision": since, "lists": lists, "orders": [order._asdict() for order in found.orders]})
        return 0
    print(f"Since revision {since}: {wording.say_changes(found)}")
    if found.lists:
        print("", aligned([wording.LIST_HEADINGS, *wording.list_lines(found)]), sep="\n")
    if found.orders:
        print("", aligned([wording.ORDER_HEADINGS, *wording.order_lines(found)]), sep="\n")
    return 0


def add_replan_arguments(parser: ArgumentParser) -> None:
    add_plan_arguments(parser, "where the chosen plan goes")
    _add_firm_argument(parser)
    add = parser.add_argument
    add("--take", choices=("calm", "best"), default="calm", help="change little, or the best plan (default: calm)")
    add("--time-limit", type=float, metavar="S", help="seconds for each of the two (default: 5)")
    add("--iterations", type=int, metavar="N", help="limit the work and not the time, so that it repeats")
    add("--seed", type=int, default=0, metavar="N")
    add("--operations", action="store_true", help="as --json, with every step that has not ended")


def run_replan(args: Namespace) -> int:
    plan = _with_firm_period(opened(args), args)
    if (published := published_schedule(plan)) is None:
        raise InputError(_NOT_PUBLISHED)
    budget = {"time_limit": args.time_limit, "iterations": args.iterations, "seed": args.seed}
    with stop_on_interrupt() as cancel:
        found = {name: replan(plan, calm=name == "calm", cancel=cancel, **budget) for name in ("calm", "best")}
    trades = {name: wording.say_trade(evaluate(plan), result.schedule, published) for name, result in found.items()}
    if args.out:
        export(found[args.take].schedule, args.out)
    lines = [f"Change little: {trades['calm']}", f"Best plan: {trades['best']}"]
    return _report(found[args.take], list(found[args.take].notes), args, lines, trades)


def add_history_arguments(parser: ArgumentParser) -> None:
    add_plan_arguments(parser, "where the corrected plan goes")
    parser.add_argument("--export", type=Path, metavar="FILE", help="write every finished step to .csv or .xlsx")
    parser.add_argument("--correct", action="store_true", help="lengthen the times that are always too short")


def run_history(args: Namespace) -> int:
    if args.correct != bool(args.out):
        raise InputError("--correct and --out go together. To write the history as a table, use --export.")
    plan = opened(args)
    steps, hints = past_steps(plan), routing_hints(plan)
    if args.export:
        export_history(plan, args.export)
    if args.correct:
        export(corrected(evaluate(plan), hints), args.out)
    if args.json:
        print_json({"steps": [step._asdict() for step in steps], "hints": [hint._asdict() for hint in hints]})
    else:
        orders = say_count(len({step.job for step in steps}), "finished order")
        print(f"{orders} with {say_count(len(steps), 'step')}.", *map(say_hint, hints), sep="\n")
    return 0


def operations_of(schedule: Schedule) -> dict[str, object]:
    return {"operations": [step._asdict() for step in schedule.steps()]}


def _orders(path: Path, plan: Plan) -> Plan:
    if path.suffix.lower() == SUFFIX:
        return read(path)
    return read(path, line=plan, unit=plan.unit, start=plan.calendar.start if plan.calendar else None)


def _add_firm_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--firm", metavar="HOURS", help="working hours from now in which a re-plan moves nothing")


def _with_firm_period(plan: Plan, args: Namespace) -> Plan:
    return plan if args.firm is None else replace(plan, firm_hours=args.firm)


def _report(result: Result, notes: list[str], args: Namespace, lines: list[str], facts: Mapping[str, object]) -> int:
    notes = noted(notes, result.schedule)
    if args.json or args.operations:
        print_json(
            result_as_json(result, notes) | dict(facts) | (operations_of(result.schedule) if args.operations else {})
        )
    else:
        print(*lines, "", result_as_text(result), sep="\n")
    return 0
