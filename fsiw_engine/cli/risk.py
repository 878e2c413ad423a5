"""`fsiw risk`."""

from argparse import ArgumentParser, Namespace

from fsiw_engine.cli import reading_options
from fsiw_engine.cli.console import note
from fsiw_engine.cli.report import aligned, print_json
from fsiw_engine.options import line_options
from fsiw_engine.planning.margin import margin_offer, resequenced_offer
from fsiw_engine.planning.odds import DEFAULT_RUNS, DEFAULT_SPREAD, risk
from fsiw_engine.reports.odds import say_chance, say_odds, say_offer, say_range
from fsiw_engine.timing.schedule import evaluate


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s PLAN [options]"
    add = parser.add_argument
    add("--spread", metavar="SHARE", help=f"how far times may be off (default: as in the plan, or {DEFAULT_SPREAD})")
    add("--runs", type=int, default=DEFAULT_RUNS, metavar="N", help="replays (default: %(default)s)")
    add("--seed", type=int, default=0, metavar="N", help="for the random factors (default: 0)")
    add("--resequence", action="store_true", help="let the offered margin come with another sequence; takes seconds")
    add("--json", action="store_true", help="print the result as one JSON object")
    reading_options.add_arguments(parser)
    line_options.add_arguments(parser)


def run(args: Namespace) -> int:
    schedule = evaluate(plan := line_options.applied(reading_options.read_plan(args), args))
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
        return 0
    names = [name for name in sorted(odds.on_time, key=odds.on_time.__getitem__) if name in odds.job_finish]
    rows = [(name, say_chance(odds.on_time[name]), say_range(odds.job_finish[name], plan)) for name in names]
    table = aligned([("Order", "On time", "Likely finish"), *rows]) if rows else ""
    print("\n\n".join(filter(None, (say_odds(schedule, odds), say_offer(schedule, offer), table))))
    return 0
