"""Results for standard output: as JSON for scripts, and as text for people."""

import json
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from fsiw_engine.cli.console import one_line
from fsiw_engine.methods.solver import Result
from fsiw_engine.model.wording import say_number
from fsiw_engine.reports.causes import Explainer
from fsiw_engine.reports.figures import figures, figures_that_matter, say_percent
from fsiw_engine.reports.meeting import Meeting
from fsiw_engine.reports.meeting.load import runs_of
from fsiw_engine.reports.printouts import stamp_of
from fsiw_engine.reports.runs import STOPPED_PAYING, say_bounds
from fsiw_engine.timing.schedule import Schedule

_TIMINGS = {"held": "just in time", "asap": "as soon as possible"}


def print_json(members: Mapping[str, object]) -> None:
    """In ASCII, which every console and pipe can carry."""
    print(json.dumps(members, default=_json_value))


def result_as_json(result: Result, notes: Sequence[str]) -> dict[str, object]:
    """The members of `--json`. Released ones keep their meaning, and new ones go last."""
    schedule, plan = result.schedule, result.plan
    return {
        "method": result.method,
        "timing": plan.timing,
        "sequence": schedule.sequence,
        "starts": schedule.starts,
        "cost": schedule.cost,
        "idle": schedule.idle,
        "waiting": schedule.waiting,
        "makespan": schedule.makespan,
        "lateness": schedule.lateness,
        "status": result.status,
        "seconds": round(result.seconds, 6),
        "changeovers": schedule.changeovers,
        "late_jobs": schedule.late_jobs,
        "unit": plan.unit,
        "finish": schedule.finish if plan.calendar else None,
        "bound": result.bound,
        "gap": result.gap,
        "notes": notes,
        "slowdown": schedule.slowdown,
        "weighted_lateness": schedule.weighted_lateness,
        "broken_limits": _broken_limits(schedule),
        "revision": plan.published.revision if plan.published else None,
        **Meeting(schedule).as_json(),
        "fewest_late_jobs": result.fewest_late_jobs,
        "least_makespan": result.least_makespan,
        "settled": result.settled,
    }


def operations_as_json(schedule: Schedule) -> dict[str, object]:
    """What `--operations` adds."""
    table = schedule.timetable
    runs, changeovers = runs_of(table, table.start, table.end), runs_of(table, table.changeover_start, table.start)
    steps = zip(table.to_do.tolist(), schedule.steps(), strict=True)
    return {"operations": [{**step._asdict(), "runs": runs[i], "changeover_runs": changeovers[i]} for i, step in steps]}


def result_as_text(result: Result) -> str:
    """The figures that matter to this plan, the sequence, and any broken limits."""
    schedule, plan = result.schedule, result.plan
    proof = "proven optimal" if result.status == "optimal" else "not proven optimal"
    facts = {"Method": f"{result.method}, {result.seconds:.2f} s, {proof}"} if result.method != "given" else {}
    facts["Timing"] = f"{plan.timing} ({_TIMINGS[plan.timing]})"
    facts["Cost"] = say_number(schedule.cost, 6)
    if result.bound is not None and result.gap:
        facts["Bound"] = f"{say_number(result.bound, 6)} (gap {say_percent(result.gap)})"
    shown = figures(schedule)
    repeats_cost = {"cost"} if plan.unit else {"cost", "unproductive"}
    facts |= {shown[key].label: shown[key].text for key in figures_that_matter(plan) if key not in repeats_cost}
    if schedule.late_jobs:
        facts[shown["late"].label] += f": {', '.join(schedule.late_jobs)}"
    if plan.unit:  # bare numbers are a researcher's, who has no morning meeting
        for fact in Meeting(schedule).facts():
            known = facts.get(fact.label)  # the changeovers' time, which gets their number
            facts[fact.label] = f"{known} ({fact.text} in all)" if known else f"{fact.text} ({fact.detail})"
    settled = [STOPPED_PAYING] if result.settled and result.status != "optimal" else []
    if result.method != "given" and (outlook := say_bounds(result) + settled):
        facts["Outlook"] = " ".join(outlook)
    if plan.published:
        facts["Published"] = stamp_of(schedule).status
    facts["Sequence"] = ", ".join(map(_as_typed, schedule.sequence))
    return aligned([*facts.items(), *(("Broken limit", text) for text in Explainer(schedule).broken_limits())])


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Rows of texts as columns. A line break in a name starts no new row."""
    rows = [list(map(one_line, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _broken_limits(schedule: Schedule) -> list[dict[str, object]]:
    explain, moment = Explainer(schedule), schedule.scale.moment
    return [
        {
            "kind": limit.kind,
            "job": explain.job_of(limit.step),
            "station": explain.station_of(limit.step),
            "start": moment(limit.start),
            "end": moment(limit.end, end=True),
            "text": explain.broken_limit(limit),
        }
        for limit in sorted(schedule.timetable.broken, key=lambda limit: limit.start)
    ]


def _as_typed(name: str) -> str:
    """As --sequence takes it."""
    return '"' + name.replace('"', '""') + '"' if "," in name or name.startswith('"') else name


def _json_value(value: Decimal | date) -> int | float | str:
    if isinstance(value, date):
        return value.isoformat()
    return int(value) if value == value.to_integral_value() else float(value)
