"""All that a planner or a script can see of a plan, as plain JSON values."""

import json
from dataclasses import replace

from fsiw_engine import Paper, evaluate
from fsiw_engine.reports.causes import Explainer
from fsiw_engine.reports.dispatch import dispatch_lists
from fsiw_engine.reports.figures import figures
from tests.support.dispatch_lines import lines_of

TOTALS = ("cost", "idle", "waiting", "changeovers", "makespan", "lateness", "late_jobs")
SERIES = ("starts", "job_waiting", "front_idle", "core_idle", "back_idle")
LIST_COLUMNS = (
    *("position", "machine", "next_machine", "changeover", "changeover_start", "start", "end", "duration"),
    *("finish", "late", "continued", "continues"),
)


def observed(plan):
    schedule = evaluate(replace(plan, paper=Paper(days=None)))
    seen = {
        "figures": {name: getattr(schedule, name) for name in TOTALS + SERIES},
        "finish": figures(schedule)["finish"].text,
        "operations": [
            [*step, schedule.clock(step.start), schedule.clock(step.end, end=True)] for step in schedule.operations()
        ],
        "causes": causes(schedule),
        "lists": [
            [
                sheet.title,
                sheet.shift and sheet.shift.when,
                [[step.job.name, *(getattr(step, column) for column in LIST_COLUMNS)] for step in lines_of(sheet)],
            ]
            for sheet in dispatch_lists(schedule)
        ],
    }
    return json.loads(json.dumps(seen, default=str))


def causes(schedule):
    plan, explain, found = schedule.plan, Explainer(schedule), []
    for step in schedule.operations():
        row = schedule.timetable.step_at(plan.job_index[step.job], plan.station_index[step.machine])
        if step.wait_before:
            found.append([step.job, step.machine, "wait", explain.cause_in_queue(row)])
        if step.idle_before:
            found.append([step.job, step.machine, "idle", explain.cause_of_idle(row)])
    return found
