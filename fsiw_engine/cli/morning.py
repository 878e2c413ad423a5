"""The commands that take in what happened: `update` and `history`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from fsiw_engine.cli.console import note
from fsiw_engine.cli.day import add_plan_arguments, opened, report, save, typed_moment
from fsiw_engine.cli.questions import add_answer_argument, asked_on_the_command_line
from fsiw_engine.cli.report import print_json
from fsiw_engine.errors import InputError
from fsiw_engine.files.confirmations import progress_in
from fsiw_engine.files.exports.history import export_history
from fsiw_engine.files.plan_file import SUFFIX
from fsiw_engine.files.reading import read
from fsiw_engine.methods.solver import Result
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import say_count
from fsiw_engine.planning.day.learning import corrected, past_steps, routing_hints
from fsiw_engine.planning.day.morning import start_day
from fsiw_engine.planning.edits.past_orders import bring_back
from fsiw_engine.reports.day import say_brought_back, say_day_start, say_hint, say_missing
from fsiw_engine.timing.schedule import evaluate


def add_update_arguments(parser: ArgumentParser) -> None:
    add_plan_arguments(parser, "where the updated plan goes; may be PLAN itself", required=True)
    add = parser.add_argument
    add("--now", required=True, metavar="WHEN", help="such as '2026-03-03 06:00'; a number without a calendar")
    add("--progress", type=Path, metavar="FILE", help="Order, Station, Start, End (default: all went as planned)")
    add("--orders", type=Path, metavar="FILE", help="today's export, with the new and changed orders")
    add("--keep-missing", action="store_true", help="keep the orders that the export lacks")
    add("--remake", action="store_true", help="add an order for the pieces that are missing")
    add_answer_argument(parser)
    add("--operations", action="store_true", help="as --json, with every step that has not ended")


def run_update(args: Namespace) -> int:
    plan = opened(args)
    now = typed_moment(args.now, "--now", plan)
    orders = _orders(args.orders, plan) if args.orders else None
    reading = progress_in(args.progress, plan) if args.progress else None
    progress = reading.confirmations if reading else None
    with asked_on_the_command_line(args) as answers:
        day = start_day(
            plan, now, progress, orders, remake=args.remake, remove_missing=not args.keep_missing, answers=answers
        )
    notes = [*(orders.notes if orders else ()), *(reading.notes if reading else ()), *day.notes]
    if day.missing:
        remedy = "Remakes were added." if args.remake else "With --remake, orders for them are added."
        notes.append(f"Pieces that were scrapped, or not made by a finished step: {say_missing(day.missing)}. {remedy}")
    notes += [f"{say_hint(hint)} “fsiw history --correct” changes them." for hint in routing_hints(day.plan)]
    save(day.schedule, args)
    update = day.orders
    facts = {
        "now": day.plan.now,
        "finished": day.finished,
        "missing": dict(day.missing),
        **{kind: list(getattr(update, kind)) if update else [] for kind in ("added", "changed", "removed")},
    }
    return report(Result("given", day.schedule, "feasible", 0.0), notes, args, say_day_start(day), facts)


def add_history_arguments(parser: ArgumentParser) -> None:
    add_plan_arguments(parser, "where the corrected plan goes")
    parser.add_argument("--export", type=Path, metavar="FILE", help="write every finished step to .csv or .xlsx")
    parser.add_argument("--correct", action="store_true", help="lengthen the times that are always too short")
    parser.add_argument(
        "--bring-back", action="append", default=[], metavar="ORDER", help="plan what it has left; may be repeated"
    )


def run_history(args: Namespace) -> int:
    if bool(args.correct or args.bring_back) != bool(args.out):
        raise InputError("--out goes with --correct or --bring-back. To write the history as a table, use --export.")
    plan = opened(args)
    for order in args.bring_back:
        plan = bring_back(plan, order)
        note(say_brought_back(evaluate(plan), plan.sequence[-1]))
    steps, hints = past_steps(plan), routing_hints(plan)
    if args.out:
        save(corrected(evaluate(plan), hints if args.correct else ()), args)
    if args.export:
        export_history(plan, args.export)
    if args.json:
        print_json({"steps": [step._asdict() for step in steps], "hints": [hint._asdict() for hint in hints]})
    else:
        orders = say_count(len({step.job for step in steps}), "finished order")
        print(f"{orders} with {say_count(len(steps), 'step')}.", *map(say_hint, hints), sep="\n")
        if args.correct and hints:
            print("Those times have been corrected, also for later exports.")
    return 0


def _orders(path: Path, plan: Plan) -> Plan:
    if path.suffix.lower() == SUFFIX:
        return read(path)
    return read(path, line=plan, unit=plan.unit, start=plan.calendar.start if plan.calendar else None)
