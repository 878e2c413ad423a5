"""`fsiw promise`: when can we deliver?"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from fsiw_engine.cli.day import add_plan_arguments, opened, save, typed_moment
from fsiw_engine.cli.report import print_json
from fsiw_engine.errors import InputError, blaming
from fsiw_engine.files.reading.cells.numbers import parse_duration, parse_number
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.names import Names
from fsiw_engine.model.plan import Plan
from fsiw_engine.planning.day.overtime import overtime_for
from fsiw_engine.planning.day.promising import promise
from fsiw_engine.planning.edits.rush import order_like, unused_order_name
from fsiw_engine.reports.day import say_date, say_overtime, say_promise


def add_arguments(parser: ArgumentParser) -> None:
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
    add("--overtime", metavar="MACHINE", help="try overtime on this machine, and enter it with the order if it helps")


def run(args: Namespace) -> int:
    plan = opened(args)
    order, wanted = _order(plan, args), None if args.by is None else typed_moment(args.by, "--by", plan)
    if args.overtime and wanted is None:
        raise InputError("--overtime needs a date to be met. Give it with --by.")
    taken = promise(plan, order, wanted)
    lines, overtime = say_promise(taken, wanted), None
    earliest = taken if wanted is None else promise(plan, order)
    if wanted is not None and (taken.suffering or not taken.met):
        overtime = overtime_for(plan, order, wanted, args.overtime)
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
    return 0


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
    return replace(order, family=args.family or order.family)
