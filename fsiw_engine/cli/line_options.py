"""Options for what a table of jobs does not say: shifts, changeovers, costs and a line that is already running."""

import re
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from fsiw_engine.errors import InputError, blaming
from fsiw_engine.files.reading.cells.numbers import parse_duration, parse_moment, parse_number
from fsiw_engine.model.calendar import EVERY_DAY, SHIFT_PRESETS, WEEKDAYS, Break, Calendar, Shift
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import Moment
from fsiw_engine.model.wording import DAY_NAMES
from fsiw_engine.planning.edits.line import COST_PRESETS, with_cost_preset, with_settings

# Scripts depend on these short names, while the window's labels may be reworded.
SHIFTS = {"round-the-clock": "Round the clock", "one": "One shift", "two": "Two shifts", "three": "Three shifts"}
COSTS = {
    "balanced": "Balanced",
    "busy-machines": "Keep the machines busy",
    "least-wip": "Least work in progress",
    "fewest-changeovers": "Fewest changeovers",
    "earliest-finish": "Finish earliest",
}
_PERIOD = re.compile(r"(\d{1,2})(?::(\d\d))?\s*-\s*(\d{1,2})(?::(\d\d))?", re.ASCII)
_LONGEST_SHUTDOWN = 366


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the calendar", "These need --start, or a file that has dates.").add_argument
    add("--shifts", metavar="LIST", help=f"{', '.join(SHIFTS)}, or hours such as Early=06:00-14:00,14:00-22:00")
    add("--days", metavar="LIST", help="the days on which shifts begin, such as mon-thu,sat (default: mon-fri)")
    add("--breaks", metavar="LIST", help="daily pauses, such as 09:00-09:15,12:00-12:30")
    add("--holidays", metavar="LIST", help="days off, such as 2026-05-01,2026-12-24..2026-12-31")

    add = parser.add_argument_group(
        "the machines", "Each may be repeated; without MACHINE= it is for all."
    ).add_argument
    add("--changeover", action="append", metavar="[MACHINE=]TIME", help="for any change of family")
    add("--set-up-for", action="append", metavar="[MACHINE=]FAMILY", help="the family that it is set up for now")
    add("--busy-until", action="append", metavar="[MACHINE=]WHEN", help="a clock time, or a time since the start")
    add("--idle-cost", action="append", metavar="[MACHINE=]COST", help="of a unit of idle time (default: 1)")

    add = parser.add_argument_group("costs and due dates").add_argument
    presets = (f"{name}: {COST_PRESETS[label].explanation}" for name, label in COSTS.items())
    add("--costs", choices=COSTS, metavar="PRESET", help=" ".join(presets))
    add("--waiting-cost", metavar="COST", help="of a unit of waiting time (default: 1)")
    add("--changeover-cost", metavar="COST", help="of a unit of changeover time, on top of the idle cost (default: 0)")
    add("--due-dates-first", action=BooleanOptionalAction, help="rank by lateness, then by cost (default: on)")
    add("--margin", metavar="TIME", help="holding a job back leaves this much working time before its due date")
    add("--keep-finish", action=BooleanOptionalAction, help="finish no later than asap (default: on with a calendar)")


def applied(plan: Plan, args: Namespace) -> Plan:
    """The plan with whatever the options set; the rest stays as the file has it."""

    def duration(text: str) -> Decimal:
        return parse_duration(text, plan.unit) or Decimal(0)

    def moment(text: str) -> Moment | None:
        start = plan.calendar.start if plan.calendar else None
        return parse_moment(text, plan.unit, day_first=args.dates != "month-first", start=start)

    plan = _with_calendar(plan, args)
    if args.costs:
        plan = with_cost_preset(plan, COSTS[args.costs])
    of_machines: dict[str, Callable[[str], object]] = {
        "changeover": duration,
        "set_up_for": str.strip,
        "busy_until": moment,
        "idle_cost": parse_number,
    }
    for field, parse in of_machines.items():
        with blaming(_flag(field)):
            plan = _with_machines(plan, field, parse, getattr(args, field) or ())
    of_the_plan: dict[str, Callable[[str], object]] = {
        "waiting_cost": parse_number,
        "changeover_cost": parse_number,
        "margin": duration,
        "due_dates_first": bool,
        "keep_finish": bool,
    }
    for field, parse in of_the_plan.items():
        if (given := getattr(args, field)) is not None:
            with blaming(_flag(field)):
                plan = with_settings(plan, **{field: parse(given)})
    if args.changeover and not any(job.family for job in plan.jobs):
        plan = replace(plan, notes=(*plan.notes, "No job has a family, so --changeover has no effect."))
    return plan


def _flag(field: str) -> str:
    return f"--{field.replace('_', '-')}"


def _with_machines(plan: Plan, field: str, parse: Callable[[str], object], settings: Iterable[str]) -> Plan:
    """All settings at once, since `--idle-cost 0 --idle-cost Saw=1` makes sense only as a whole."""
    values: dict[str, object] = {}
    for setting in settings:
        name, named, text = setting.rpartition("=")
        if named and name not in plan.machine_names:
            raise InputError(f"There is no machine “{name}”. The line has: {', '.join(plan.machine_names)}.")
        values |= dict.fromkeys([name] if named else plan.machine_names, parse(text))
    changes: dict[str, dict[str, Any]] = {name: {field: value} for name, value in values.items()}
    machines = tuple(replace(machine, **changes.get(machine.name, {})) for machine in plan.machines)
    return with_settings(plan, machines=machines) if values else plan


def _with_calendar(plan: Plan, args: Namespace) -> Plan:
    changes: dict[str, Callable[[Calendar, str], Calendar]] = {
        "shifts": lambda calendar, text: replace(calendar, shifts=_shifts(text)),
        "days": lambda calendar, text: replace(
            calendar, shifts=tuple(replace(shift, days=_days(text)) for shift in calendar.shifts)
        ),
        "breaks": lambda calendar, text: replace(calendar, breaks=tuple(Break(*_period(p)) for p in _items(text))),
        "holidays": lambda calendar, text: replace(calendar, holidays=tuple(_holidays(text))),
    }
    for field, change in changes.items():
        if (text := getattr(args, field)) is not None:
            with blaming(_flag(field)):
                if plan.calendar is None:
                    raise InputError("The plan has no start. Give one, such as --start '2026-03-02 06:00'.")
                plan = with_settings(plan, calendar=change(plan.calendar, text))
    return plan


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _shifts(text: str) -> tuple[Shift, ...]:
    if text.lower() in SHIFTS:
        return SHIFT_PRESETS[SHIFTS[text.lower()]]
    named = (item.rpartition("=") for item in _items(text))
    return tuple(Shift(name or f"Shift {k}", *_period(hours), WEEKDAYS) for k, (name, _, hours) in enumerate(named, 1))


def _period(text: str) -> tuple[time, time]:
    if match := _PERIOD.fullmatch(text):
        hour, minute, last_hour, last_minute = (int(digits or 0) for digits in match.groups())
        if hour < 24 and max(minute, last_minute) < 60 and (last_hour, last_minute) <= (24, 0):
            return time(hour, minute), time(last_hour % 24, last_minute)
    raise InputError(f"“{text}” is not a span of the day. Write it like 06:00-14:00.")


def _days(text: str) -> tuple[int, ...]:
    numbers = {name.lower(): day for day, name in zip(EVERY_DAY, DAY_NAMES, strict=True)}
    days: list[int] = []
    for item in _items(text):
        ends = [numbers.get(name.strip().lower(), -1) for name in item.split("-")]
        if -1 in ends or len(ends) > 2:
            raise InputError(f"“{item}” is not a day or a range of days. Write it like mon-fri or sun.")
        days += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return tuple(days)


def _holidays(text: str) -> Iterator[date]:
    for item in _items(text):
        try:
            ends = [datetime.strptime(end.strip(), "%Y-%m-%d").date() for end in item.split("..", 1)]
        except ValueError:
            raise InputError(f"“{item}” is not a day. Write it like 2026-05-01 or 2026-12-24..2026-12-31.") from None
        if not 0 <= (length := (ends[-1] - ends[0]).days) < _LONGEST_SHUTDOWN:
            raise InputError(f"“{item}” must run forwards, and for no more than a year.")
        yield from (ends[0] + timedelta(days=step) for step in range(length + 1))
