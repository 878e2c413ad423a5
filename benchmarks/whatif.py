"""The cost of every slot, the suggestions, and the plan file, each beside the plain way of doing the same."""

import json
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from itertools import starmap
from time import process_time

from benchmarks.tables import print_table
from fsiw_engine import Plan, evaluate, start_day
from fsiw_engine.files.generate import example_plan, random_plan
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.planning.edits.sequence import move_jobs
from fsiw_engine.planning.whatif.moves import slot_ranks, suggestions

_SAMPLED_SLOTS = 20


def milliseconds(work: Callable[[], object], repeats: int = 3) -> float:
    """Processor time, the least of several runs."""
    times = []
    for _ in range(repeats):
        began = process_time()
        work()
        times.append(process_time() - began)
    return 1000 * min(times)


def with_due_dates(plan: Plan) -> Plan:
    return replace(plan, jobs=tuple(replace(job, due=Decimal(80 * row)) for row, job in enumerate(plan.jobs)))


def moves_row(label: str, plan: Plan) -> list[str]:
    schedule, job, count = evaluate(plan), plan.sequence[:1], len(plan.jobs)
    ours = milliseconds(lambda: list(slot_ranks(schedule, job, 0)))
    sampled = milliseconds(lambda: [evaluate(move_jobs(plan, job, slot)).cost for slot in range(_SAMPLED_SLOTS)])
    plain = sampled * count / _SAMPLED_SLOTS
    suggesting = milliseconds(lambda: list(suggestions(schedule)), repeats=1)
    midway = schedule.scale.moment(schedule.timetable.makespan // 2)
    morning = milliseconds(lambda: start_day(plan, midway), repeats=1)
    return [label, f"{ours:.1f}", f"{plain / ours:.0f}×", f"{suggesting:.0f}", f"{morning:.0f}"]


def file_row(label: str, plan: Plan) -> list[str]:
    data = plan_to_bytes(plan)
    floats = json.loads(data)
    save, dump = milliseconds(lambda: plan_to_bytes(plan)), milliseconds(lambda: json.dumps(floats, indent=1))
    load, parse = milliseconds(lambda: plan_from_bytes(data)), milliseconds(lambda: json.loads(data, parse_int=Decimal))
    return [
        label,
        f"{len(data) / 1000:,.0f}",
        f"{save:.1f}",
        f"{save / dump:.1f}×",
        f"{load:.1f}",
        f"{load / parse:.1f}×",
    ]


def main() -> None:
    plain = {"200×20": random_plan(200, 20), "800×60": random_plan(800, 60)}
    dated = {f"{label} with due dates": with_due_dates(plan) for label, plan in plain.items()}
    headings = ["plan", "all slots, ms", "faster than evaluating each", "suggestions, ms", "start of day, ms"]
    print_table("What if", headings, starmap(moves_row, ({"The example": example_plan()} | plain | dated).items()))
    headings = ["plan", "kB", "write, ms", "÷ `json.dumps`", "read and check, ms", "÷ `json.loads`"]
    plans = plain | {"10,000×100": random_plan(10_000, 100)}
    print_table("The plan file", headings, starmap(file_row, plans.items()))


if __name__ == "__main__":
    main()
