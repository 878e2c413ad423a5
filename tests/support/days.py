"""A made-up shop floor that works to a schedule, but not quite."""

from dataclasses import replace
from decimal import Decimal

from fsiw_engine import evaluate
from fsiw_engine.planning.day.happened import as_planned


def steps_of(schedule):
    return {(step.job, step.station): step for step in schedule.steps()}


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
