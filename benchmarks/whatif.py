"""The cost of every slot, the suggestions, and the plan file, each beside the plain way of doing the same."""

import json
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from time import process_time

from fsiw_engine import Plan, evaluate
from fsiw_engine.edits.rolling import jobs_to_drop, roll_forward
from fsiw_engine.edits.sequence import move_jobs
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.generate import example_plan, random_plan
from fsiw_engine.whatif import slot_ranks, suggestions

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


def print_moves(label: str, plan: Plan) -> None:
    schedule, job, count = evaluate(plan), plan.sequence[:1], len(plan.jobs)
    ours = milliseconds(lambda: list(slot_ranks(schedule, job, 0)))
    sampled = milliseconds(lambda: [evaluate(move_jobs(plan, job, slot)).cost for slot in range(_SAMPLED_SLOTS)])
    plain = sampled * count / _SAMPLED_SLOTS
    suggesting = milliseconds(lambda: list(suggestions(schedule)), repeats=1)
    midway = schedule.scale.moment(schedule.grid.makespan // 2)
    rolling = milliseconds(lambda: roll_forward(schedule, midway, jobs_to_drop(schedule, midway)))
    print(f"| {label} | {ours:.1f} | {plain:.0f} | {plain / ours:.0f}× | {suggesting:.0f} | {rolling:.0f} |")


def print_file(label: str, plan: Plan) -> None:
    data = plan_to_bytes(plan)
    floats = json.loads(data)
    save, dump = milliseconds(lambda: plan_to_bytes(plan)), milliseconds(lambda: json.dumps(floats, indent=1))
    load, parse = milliseconds(lambda: plan_from_bytes(data)), milliseconds(lambda: json.loads(data, parse_int=Decimal))
    print(f"| {label} | {len(data) / 1000:.0f} | {save:.1f} | {save / dump:.1f}× | {load:.1f} | {load / parse:.1f}× |")


def main() -> None:
    medium, large = random_plan(200, 20), random_plan(800, 60)
    print("| Plan | All slots, ms | Move and evaluate each, ms | Faster by | Suggestions, ms | Roll forward, ms |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    print_moves("The example", example_plan())
    for label, plan in (("200×20", medium), ("800×60", large)):
        print_moves(label, plan)
        print_moves(f"{label} with due dates", with_due_dates(plan))
    print("\n| Plan | File, kB | Write, ms | Time against json.dumps | Read and check, ms | Time against json.loads |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for label, plan in (("200×20", medium), ("800×60", large), ("10,000×100", random_plan(10_000, 100))):
        print_file(label, plan)


if __name__ == "__main__":
    main()
