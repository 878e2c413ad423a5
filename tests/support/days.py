"""A made-up shop floor that works to a schedule, but not quite."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal

from fsiw_engine import Confirmation, evaluate
from fsiw_engine.planning.day.happened import as_planned


def steps_of(schedule):
    return {step.name: step for step in schedule.steps()}


def left_in(schedule):
    """Each open step's time from now on, on a line that never closes."""
    now, calendar = schedule.plan.now or 0, schedule.plan.calendar
    left = {f"{step.job} {step.station}": step.end - max(step.start, now) for step in schedule.steps()}
    return {name: time.total_seconds() / 60 for name, time in left.items()} if calendar else left


def shop_floor(schedule, now, random):
    """The confirmations of a day on which some steps take up to half as long again, and some pieces are scrapped."""
    plan = schedule.plan

    def slower(job):
        if job.name in plan.confirmed or random.random() < 0.6:
            return job
        factor = Decimal(random.choice(["1.25", "1.5"]))
        return replace(job, times=[time and time * factor for time in job.times])

    line = [
        replace(station, at_closing="pause") if station.at_closing == "fit" else station for station in plan.machines
    ]
    real = replace(schedule.line.lifting(()), jobs=tuple(map(slower, plan.jobs)), machines=line, kept=(), timing="asap")
    reports = []
    for step in as_planned(evaluate(real), now):
        quantity = plan.jobs[plan.job_index[step.job]].quantity
        scrap = 1 if step.end is not None and quantity and random.random() < 0.1 else None
        reports.append(replace(step, assumed=False, scrap=scrap))
    return reports


class CountingFloor:
    """Books pieces in parts, and keeps its own count of them, which owes nothing to the engine."""

    def __init__(self, random):
        self.random, self.good, self.scrap, self.log, self.kinds = random, Counter(), Counter(), [], Counter()

    def lost_before(self, plan, job, station):
        return sum(self.scrap[job, other] for other in plan.machine_names[: plan.machine_names.index(station)])

    def work(self, schedule, now):
        """Today's bookings. A step that is due may stop halfway, share its pieces with a sister, or spoil one."""
        plan, random, today, stopped = schedule.plan, self.random, [], set()
        for step in sorted(schedule.steps(), key=lambda step: step.start):
            name, job = (step.job, step.station), plan.jobs[plan.job_index[step.job]]
            if step.start >= now or step.job in stopped:
                continue
            if step.end > now:
                today.append(Confirmation(*name, step.start, machine=step.machine))
                stopped.add(step.job)
                continue
            rest = job.quantity - self.lost_before(plan, *name) - self.good[name] - self.scrap[name]
            if rest <= 0:
                continue
            kind = random.choice(["whole", "whole", "halves", "pause", "sisters", "scrap"] if rest > 2 else ["whole"])
            sisters = [plan.resources[i].name for i in plan.resources_at[plan.station_index[step.station]]]
            third, some = (step.end - step.start) / 3, random.randint(1, int(rest) - 1) if rest > 2 else 0
            first, second = (step.start, step.start + third), (step.end - third, step.end)
            other = next((own for own in sisters if own != step.machine), step.machine)
            parts = {
                "whole": [(step.start, step.end, step.machine, rest, 0)],
                "halves": [(*first, step.machine, some, 0), (*second, step.machine, rest - some, 0)],
                "pause": [(*first, step.machine, some, 0)],
                "sisters": [
                    (*first, step.machine, some, 0),
                    (*(first if other != step.machine else second), other, rest - some, 0),
                ],
                "scrap": [
                    (step.start, step.end, step.machine, rest - 1, 0),
                    (step.start, step.end, step.machine, 0, 1),
                ],
            }[kind]
            self.kinds[kind] += 1
            stopped |= {step.job} if kind == "pause" else set()
            for part in parts:
                today.append(Confirmation(*name, *part))
                self.good[name] += part[3]
                self.scrap[name] += part[4]
        self.log += today
        return today
