"""`best` on any plans, over the best values that are known for them.

The folder holds the files, which may be anything that FSIW reads, and best.csv with the columns set, file, objective
(makespan, lateness or cost) and best. For the makespan, the plan's aim becomes "Finish earliest". Below the
best known value it lists the sequence; where jobs overtake, each job with the machine and the start of each step.
"""

from argparse import ArgumentParser
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from statistics import mean

from benchmarks.data import rows_of
from benchmarks.tables import print_table
from fsiw_engine import Schedule, read, solve
from fsiw_engine.planning.edits.line import with_cost_preset


def solved(path: Path, objective: str, seconds: float, seed: int) -> Schedule:
    plan = with_cost_preset(read(path), "Finish earliest") if objective == "makespan" else read(path)
    return solve(plan, time_limit=seconds, threads=2, seed=seed).schedule


def value_of(schedule: Schedule, objective: str) -> Decimal:
    """Infinite if it breaks a limit, or if it has bought its cost with lateness."""
    if schedule.timetable.broken or (objective == "cost" and schedule.lateness):
        return Decimal("Infinity")
    return {"makespan": schedule.makespan, "lateness": schedule.weighted_lateness, "cost": schedule.cost}[objective]


def decision_of(schedule: Schedule) -> str:
    if not schedule.plan.overtaking:
        return " ".join(schedule.sequence)
    steps: dict[str, list[str]] = {name: [] for name in schedule.plan.job_names}
    for step in sorted(schedule.steps(), key=lambda step: step.start):
        steps[step.job].append(f"{step.machine}@{step.start}")
    return "; ".join(" ".join([name, *own]) for name, own in steps.items())


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("sets", nargs="*")
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--seed", type=int, default=0)
    args, records = parser.parse_args(), []
    ratios: dict[str, list[float]] = defaultdict(list)

    def rows() -> Iterator[list[str]]:
        for known in rows_of(args.folder / "best.csv"):
            if known["set"] in (args.sets or [known["set"]]):
                path, objective, best = args.folder / known["file"], known["objective"], Decimal(known["best"])
                schedule = solved(path, objective, args.seconds, args.seed)
                value = value_of(schedule, objective)
                ratios[known["set"]].append(float(value / best))
                if value < best:
                    records.append([path.stem, f"{value:,}", decision_of(schedule)])
                yield [path.stem, objective, f"{value:,}", f"{best:,}", f"{value / best:.3f}"]

    print_table(f"{args.seconds:g} s on two threads", ["instance", "objective", "`best`", "known", "ratio"], rows())
    means = ([name, len(of), f"{mean(of):.4f}", f"{max(of):.4f}"] for name, of in ratios.items())
    print_table("Over the best known", ["set", "instances", "mean", "worst"], means)
    print_table("Below the best known", ["instance", "value", "decision"], records)


if __name__ == "__main__":
    main()
