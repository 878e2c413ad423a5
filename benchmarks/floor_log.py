"""A real machine shop's bookings, morning by morning, against an own count of the pieces that are still to make.

The log has neither orders nor routes, so they are made from it. An order's quantity is the median of what its stations
have counted. Its steps are its stations in the order of their first rows. It comes to one again if pieces are booked
there after the whole quantity, and after a row at another station. Each morning's file has the rows of the last two
days, and those that are running without an end.
"""

import csv
from argparse import ArgumentParser
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path
from statistics import median_high
from tempfile import TemporaryDirectory
from time import process_time

from benchmarks.data import rows_of
from benchmarks.tables import print_table
from fsiw_engine import Calendar, Job, Machine, OpenQuestions, Plan, Schedule, read_progress, start_day
from fsiw_engine.model.jobs import RouteStep
from fsiw_engine.model.work import pieces_to_make
from fsiw_engine.planning.questions import Question

_DAY, _MINUTE = timedelta(days=1), timedelta(minutes=1)
_TRUE_ANSWERS = {"repeated": "twice", "revised": "add", "uncounted": "open", "split": "separate"}


@dataclass
class Row:
    station: str
    start: datetime
    end: datetime
    good: int
    scrap: int
    step: int = 0  # its place in the route


def read_log(path: Path) -> dict[str, list[Row]]:
    log = defaultdict(list)
    for row in rows_of(path):
        if row["Activity"] not in ("Start", "End"):
            start, end = (
                datetime.fromisoformat(row[f"{at} Timestamp"].replace("/", "-")) for at in ("Start", "Complete")
            )
            station = " ".join(row["Activity"].split())
            log[row["Case ID"]].append(Row(station, start, end, int(row["Qty_Completed"]), int(row["Qty_Rejected"])))
    return {name: sorted(rows, key=lambda row: row.start) for name, rows in log.items()}


def order_of(name: str, rows: Sequence[Row]) -> Job:
    """Also gives each row its step."""
    counts = Counter[str]()
    for row in rows:
        counts[row.station] += row.good + row.scrap
    quantity, steps, latest = median_high((+counts).values() or [1]), list[list[Row]](), dict[str, int]()
    for before, row in zip([rows[0], *rows], rows, strict=False):
        is_done = row.station in latest and sum(own.good + own.scrap for own in steps[latest[row.station]]) >= quantity
        if row.station not in latest or (is_done and row.good and before.station != row.station):
            latest[row.station] = len(steps)
            steps.append([])
        row.step = latest[row.station]
        steps[row.step].append(row)
    minutes = (max(sum((row.end - row.start) // _MINUTE for row in own), 1) for own in steps)
    route = (RouteStep(own[0].station, Decimal(next(minutes)), number_of(place)) for place, own in enumerate(steps))
    return Job(name, quantity=Decimal(quantity), route=tuple(route))


def number_of(place: int) -> int:
    return 10 * (place + 1)


def still_to_make(job: Job, rows: Sequence[Row], now: datetime) -> list[int]:
    """For each step, the pieces that come to it, less those that it or a later step has worked on."""
    good, scrap = [0] * len(job.route), [0] * len(job.route)
    for row in rows:
        if row.end <= now:
            good[row.step] += row.good
            scrap[row.step] += row.scrap
    coming, seen = [int(job.quantity or 0)], [0]
    for made, spoiled in zip(good, scrap, strict=True):
        coming.append(min(max(coming[-1] - spoiled, made), coming[0]))
    for made, spoiled in zip(reversed(good), reversed(scrap), strict=True):
        seen.insert(0, max(made, seen[0]) + spoiled)
    return [max(comes - worked, 0) for comes, worked in zip(coming[:-1], seen[:-1], strict=True)]


def planned_pieces(schedule: Schedule) -> Counter[tuple[str, int]]:
    """By order and step number, as the lists have them."""
    plan, table = schedule.plan, schedule.timetable
    steps = zip(table.job.tolist(), table.number.tolist(), table.row.tolist(), strict=True)
    return Counter({(plan.job_names[job], number): int(pieces_to_make(plan, row) or 0) for job, number, row in steps})


def write_file(log: dict[str, list[Row]], now: datetime, path: Path, *, numbered: bool) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["Order", "Step", "Station", "Start", "End", "Good", "Scrap"])
        for name, rows in log.items():
            for row in rows:
                if row.start < now and now - 2 * _DAY < row.end:
                    ended = [row.end, row.good, row.scrap] if row.end <= now else ["", "", ""]
                    writer.writerow([name, number_of(row.step) if numbered else "", row.station, row.start, *ended])


def true_answer(question: Question, rows: Sequence[Row]) -> str:
    if question.kind != "visit":
        return _TRUE_ANSWERS[question.kind]
    step = next(row.step for row in rows if question.about == f"{row.station} {row.start}")
    return "later" if question.choices["later"].startswith(f"Step {number_of(step)},") else "earlier"


def mornings(log: dict[str, list[Row]]) -> Iterator[datetime]:
    now = min(rows[0].start for rows in log.values()).replace(hour=6, minute=0)
    while now < max(row.end for rows in log.values() for row in rows):
        now += _DAY
        yield now


def play(log: dict[str, list[Row]], jobs: Sequence[Job], path: Path, *, numbered: bool) -> list[object]:
    line = tuple(map(Machine, dict.fromkeys(step.station for job in jobs for step in job.route)))
    empty = Plan(
        (), line, unit="minutes", timing="asap", calendar=Calendar(next(mornings(log)) - _DAY), overtaking=True
    )
    plan, asked, checked, began = empty, Counter[str](), 0, process_time()
    lost, twice = set[str](), set[str]()
    for now in mornings(log):
        started = [job for job in jobs if log[job.name][0].start < now]
        listed = (job for job in started if job.name in plan.job_index or log[job.name][0].start >= now - _DAY)
        export = replace(empty, jobs=tuple(listed))
        write_file(log, now, path, numbered=numbered)
        bookings, answers, day = read_progress(path, plan), dict[str, str](), None
        while day is None:
            try:
                day = start_day(plan, now, bookings, export, remove_missing=False, answers=answers)
            except OpenQuestions as error:
                answers |= {question.key: true_answer(question, log[question.order]) for question in error.questions}
        plan, planned = day.plan, planned_pieces(day.schedule)
        asked.update(question.kind for question in day.questions)
        for job in started:
            for place, pieces in enumerate(still_to_make(job, log[job.name], now)):
                checked += 1
                if (own := planned[job.name, number_of(place)]) != pieces:
                    (lost if own < pieces else twice).add(job.name)
    questions = ", ".join(f"{count} {kind}" for kind, count in asked.most_common())
    seconds = (process_time() - began) / len(list(mornings(log)))
    return ["with" if numbered else "without", f"{checked:,}", len(lost), len(twice), questions, f"{seconds:.2f}"]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path, help="the event log, as a CSV file")
    log = read_log(parser.parse_args().log)
    jobs = [order_of(name, rows) for name, rows in log.items()]
    returning = sum(len({step.station for step in job.route}) < len(job.route) for job in jobs)
    title = (
        f"{sum(map(len, log.values())):,} rows on {len(list(mornings(log)))} mornings; {len(jobs)} orders with "
        f"{sum(len(job.route) for job in jobs):,} steps, of which {returning} return to a station"
    )
    headings = [
        "step numbers",
        "steps checked",
        "orders that lost pieces",
        "or had some twice",
        "questions",
        "a morning, s",
    ]
    with TemporaryDirectory() as folder:
        path = Path(folder) / "bookings.csv"
        print_table(title, headings, (play(log, jobs, path, numbered=numbered) for numbered in (True, False)))


if __name__ == "__main__":
    main()
