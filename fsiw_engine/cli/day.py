"""The commands for a plan that is in use: `publish`, `changes`, `replan` and `promise`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

from fsiw_engine.cli import paper
from fsiw_engine.cli.console import stop_on_interrupt
from fsiw_engine.cli.destination import Destination, add_replace_argument
from fsiw_engine.cli.output import (
    aligned,
    noted,
    print_json,
    print_result,
)
from fsiw_engine.cli.solving import seconds
from fsiw_engine.errors import InputError, blaming
from fsiw_engine.files.exports.writing import format_of
from fsiw_engine.files.plan_file import SUFFIX, plan_to_bytes
from fsiw_engine.files.reading import read
from fsiw_engine.files.reading.cells.numbers import parse_duration, parse_moment, parse_number
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import Moment, Names
from fsiw_engine.planning.day.comparing import latest_changes
from fsiw_engine.planning.day.overtime import overtime_for
from fsiw_engine.planning.day.promising import promise
from fsiw_engine.planning.day.publishing import publish, published_schedule, say_revision
from fsiw_engine.planning.day.replanning import replan
from fsiw_engine.planning.day.times import now_of
from fsiw_engine.planning.edits.rush import order_like, unused_order_name, with_new_parts
from fsiw_engine.reports import changes as wording
from fsiw_engine.reports.day import say_date, say_overtime, say_promise
from fsiw_engine.timing.schedule import Schedule, evaluate

_NOT_PUBLISHED = "The plan has not been published. “fsiw publish” does that."


def add_plan_arguments(parser: ArgumentParser, out: str = "", *, required: bool = False) -> None:
    """The plan, --json, and --out with that help and --replace if there is any."""
    parser.add_argument("plan", type=Path, metavar="PLAN", help="a .fsiw file")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    if out:
        parser.add_argument("--out", type=Path, metavar="PLAN", required=required, help=out)
        add_replace_argument(parser)


def opened(args: Namespace) -> Plan:
    """The plan, once it is clear that the result can be written. `args` remembers what --out holds, for `save`."""
    if out := getattr(args, "out", None):
        format_of(out, (SUFFIX,))
        args.destination = Destination(out, args.plan, replace=args.replace)
    return read(args.plan)


def save(schedule: Schedule, args: Namespace) -> None:
    """Write to --out what has become of the plan that was `opened`."""
    args.destination.save(plan_to_bytes(schedule.plan))


def typed_moment(text: str, option: str, plan: Plan) -> Moment:
    """A date, or a time that counts from the plan's "now". One that could be read in two ways is refused."""
    now = now_of(plan)
    with blaming(option):
        start = None if isinstance(now, Decimal) else now
        zone = plan.calendar.zone if plan.calendar else ""
        moment, other = (
            parse_moment(text, plan.unit, day_first=first, start=start, zone=zone) for first in (True, False)
        )
        if moment is None or (moment != other and isinstance(moment, date) and text.count(".") < 2):
            raise InputError(f"write “{text}” like '2026-03-02 06:00'.")
    return moment


def add_publish_arguments(parser: ArgumentParser) -> None:
    add_plan_arguments(parser, "where the published plan goes; may be PLAN itself", required=True)
    _add_firm_argument(parser)
    paper.add_arguments(parser)


def run_publish(args: Namespace) -> None:
    plan = publish(paper.applied(_with_firm_period(opened(args), args), args))
    assert plan.published is not None
    save(evaluate(plan), args)
    if args.json:
        print_json({"revision": plan.published.revision, "time": plan.published.time})
    else:
        print(say_revision(plan.published))


def run_changes(args: Namespace) -> None:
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
        return
    print(f"Since revision {since}: {wording.say_changes(found)}")
    if found.lists:
        print("", aligned([wording.LIST_HEADINGS, *wording.list_lines(found)]), sep="\n")
    if found.orders:
        print("", aligned([wording.ORDER_HEADINGS, *wording.order_lines(found)]), sep="\n")


def add_replan_arguments(parser: ArgumentParser) -> None:
    add_plan_arguments(parser, "where the chosen plan goes")
    _add_firm_argument(parser)
    add = parser.add_argument
    add("--take", choices=("calm", "best"), default="calm", help="change little, or the best plan (default: calm)")
    add("--time-limit", type=seconds, metavar="S", help="seconds for each of the two (default: 5)")
    add("--iterations", type=int, metavar="N", help="limit the work and not the time, so that it repeats")
    add("--seed", type=int, default=0, metavar="N")
    add("--operations", action="store_true", help="as --json, with every step that has not ended")


def run_replan(args: Namespace) -> None:
    plan = _with_firm_period(opened(args), args)
    if (published := published_schedule(plan)) is None:
        raise InputError(_NOT_PUBLISHED)
    if args.out:
        args.destination.ask_before_replacing()
    budget = {"time_limit": args.time_limit, "iterations": args.iterations, "seed": args.seed}
    with stop_on_interrupt() as cancel:
        found = {name: replan(plan, calm=name == "calm", cancel=cancel, **budget) for name in ("calm", "best")}
    trades = {name: wording.say_trade(evaluate(plan), result.schedule, published) for name, result in found.items()}
    taken = found[args.take]
    if args.out:
        save(taken.schedule, args)
    lines = [f"Change little: {trades['calm']}", f"Best plan: {trades['best']}"]
    print_result(taken, noted(taken.notes, taken.schedule), args, lines, **trades)


def _add_firm_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--firm", metavar="HOURS", help="working hours from now in which a re-plan moves nothing")


def _with_firm_period(plan: Plan, args: Namespace) -> Plan:
    return plan if args.firm is None else replace(plan, firm_hours=args.firm)


def add_promise_arguments(parser: ArgumentParser) -> None:
    add_plan_arguments(parser, "write the plan with the order entered")
    what = parser.add_mutually_exclusive_group(required=True).add_argument
    what("--item", metavar="NAME", help="one of the plan's items")
    what("--like", metavar="JOB", help="the same product as this job")
    what("--times", metavar="T,T,...", help="one for each station; - skips it")
    add = parser.add_argument
    add("--quantity", metavar="N", help="needed for an item")
    add("--family", metavar="NAME", help="decides its changeovers")
    add("--name", metavar="NAME", help="of the new order")
    add("--by", metavar="WHEN", help="the date that the customer wants (default: find the earliest)")
    add("--material", metavar="WHEN", help="nothing of the order starts before its material is there")
    add("--overtime", metavar="MACHINE", help="try overtime on this machine, and enter it with the order if it helps")


def run_promise(args: Namespace) -> None:
    plan = opened(args)
    order, wanted = _order(plan, args), None if args.by is None else typed_moment(args.by, "--by", plan)
    like = args.like and Names(plan.job_names).find(args.like)
    *parts, order = with_new_parts(plan, like, order) if like in plan.parts else [order]
    if args.overtime and wanted is None:
        raise InputError("--overtime needs a date to be met. Give it with --by.")
    taken = promise(plan, order, wanted, parts=parts)
    lines, overtime = say_promise(taken, wanted), None
    earliest = taken if wanted is None else promise(plan, order, parts=parts)
    if wanted is not None and (taken.suffering or not taken.met):
        overtime = overtime_for(plan, order, wanted, args.overtime, parts=parts)
        if overtime and args.overtime:
            taken = overtime.promise
            lines = [say_promise(taken, wanted)[0], say_overtime(overtime)]
        else:
            lines.append(f"With no harm to others: {say_promise(earliest, None)[0]}")
            lines.append(
                say_overtime(overtime) if overtime else f"Overtime on {args.overtime or 'one machine'} won't do it."
            )
    if args.out:
        save(taken.schedule, args)
        lines.append(f"“{order.name}” is entered, and promised for {say_date(taken.due, plan)}.")
    if args.json:
        extra = overtime and {"machine": overtime.machine, "periods": [vars(period) for period in overtime.periods]}
        facts = {"finish": taken.finish, "due": taken.due, "met": taken.met, "suffering": dict(taken.suffering)}
        print_json({"order": order.name, **facts, "earliest": earliest.finish, "overtime": extra})
    else:
        print(*lines, sep="\n")


def _order(plan: Plan, args: Namespace) -> Job:
    name = args.name or unused_order_name(plan, "New order")
    with blaming("--quantity"):
        quantity = None if args.quantity is None else parse_number(args.quantity)
    if args.like:
        order = order_like(plan, Names(plan.job_names).find(args.like) or args.like, name, quantity)
    elif args.item:
        if quantity is None:
            raise InputError(f"How many of “{args.item}”? Give it with --quantity.")
        order = Job(
            name,
            (None,) * len(plan.machines),
            quantity=quantity,
            item=Names(plan.item_named).find(args.item) or args.item,
        )
    else:
        with blaming("--times"):
            order = Job(name, tuple(parse_duration(text, plan.unit) for text in args.times.split(",")), "", quantity)
    material = None if args.material is None else typed_moment(args.material, "--material", plan)
    return replace(order, family=args.family or order.family, release=material)
