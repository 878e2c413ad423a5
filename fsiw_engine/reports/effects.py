"""What a change would do, or a run of a method has done, in a few words."""

from collections.abc import Sequence

import numpy as np

from fsiw_engine.methods.solver import Result
from fsiw_engine.methods.table import METHODS
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.wording import say_count, say_duration
from fsiw_engine.planning.whatif.aims import is_weighted
from fsiw_engine.reports.causes import Explainer
from fsiw_engine.reports.figures import SHORT_LABELS, figures, figures_that_matter, say_percent, say_run_time
from fsiw_engine.reports.orders import has_lots, late_orders, order_of
from fsiw_engine.timing.schedule import Schedule

_MOST_NAMES = 12
STOPPED_PAYING = "More time has stopped paying: the second half of the search found next to nothing."
_TELLING_GAP = 0.25  # a wider one says more about the bound than about the plan


def say_names(names: Sequence[str]) -> str:
    """The first few, and how many more there are."""
    more = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + (f" and {more} more" if more > 0 else "")


def say_jobs(names: Sequence[str]) -> str:
    """For the name of an undo step: the job, or how many there are."""
    return names[0] if len(names) == 1 else say_count(len(names), "job")


def say_frozen(plan: Plan) -> str:
    """How many jobs are frozen, and the last of them."""
    count = len(plan.frozen)
    if count == 0:
        return "No job is frozen."
    return f"{say_count(count, 'job')} {'is' if count == 1 else 'are'} frozen, up to {plan.frozen[-1].job}."


def say_figures(schedule: Schedule, keys: Sequence[str], before: Schedule | None = None) -> str:
    """Each with its change in brackets, if there is a `before`."""
    new, old = figures(schedule), figures(before, schedule.plan.rates) if before else {}
    return ", ".join(
        f"{new[key].label} {new[key].full_text}" + (f" ({new[key].change_from(old[key]).text})" if old else "")
        for key in keys
    )


def say_move(before: Schedule, after: Schedule, job: str) -> str:
    """Where `job` has gone, and the effects."""
    return " ".join([f"Moved to position {after.sequence.index(job) + 1}.", *say_effects(before, after)])


def say_hopeless(names: Sequence[str], late: int) -> str:
    """That these jobs miss their due dates whatever is done, and whether they are all of the `late` ones."""
    if not names:
        return ""
    due = "its due date in any sequence. It is" if len(names) == 1 else "their due dates in any sequence. They are"
    others = " The other late jobs might be saved by another sequence." * (late > len(names))
    return f"{say_names(names)} can't meet {due} planned all the same.{others}"


def say_broken_limits(schedule: Schedule) -> str:
    """How many limits the schedule breaks, and the first of them; nothing if there is none."""
    if not (broken := schedule.timetable.broken):
        return ""
    first = Explainer(schedule).broken_limit(min(broken, key=lambda limit: limit.start))
    return f"A limit is broken: {first}" if len(broken) == 1 else f"{len(broken)} limits are broken. The first: {first}"


def say_outcome(before: Schedule, after: Schedule) -> str:
    """The changes of the figures that the plan aims at, as the window's head shows them: “+1 late, idle −25 min”."""
    new, old = figures(after), figures(before, after.plan.rates)
    parts = []
    if broken := after.timetable.rank.broken - before.timetable.rank.broken:
        parts.append("breaks a limit" if broken > 0 else "mends a broken limit")
    if (late := new["late"].named_change_from(old["late"])).sign:
        parts.append(late.text)
    for key in ["finish"] if after.timetable.by_makespan else _lost_time(after.plan):
        if (change := new[key].change_from(old[key])).sign:
            parts.append(f"{SHORT_LABELS.get(key, new[key].label).lower()} {change.text}")
    return ", ".join(parts) or "no change"


def _lost_time(plan: Plan) -> list[str]:
    if plan.rates or not is_weighted(plan):
        return ["cost" if plan.rates else "unproductive"]
    # Their plain sum is not what this plan aims for.
    return [key for key in ("idle", "waiting", "changeovers") if key in figures_that_matter(plan)]


def say_effects(before: Schedule, after: Schedule) -> list[str]:
    """The lost time and the finish with their changes, who becomes late, broken limits, and frozen work that moves."""
    shown = figures_that_matter(after.plan)
    lines = [say_figures(after, (*_lost_time(after.plan), "finish"), before) + "."]
    was_late, is_late = (dict.fromkeys(late_orders(schedule)) for schedule in (before, after))
    if late := [name for name in is_late if name not in was_late]:
        lines.append(
            f"{say_count(len(late), 'job')} {'becomes' if len(late) == 1 else 'become'} late: {say_names(late)}."
        )
    elif "late" in shown:
        lines.append("No other job becomes late." if after.late_jobs else "No job is late.")
    if change := after.lateness - before.lateness:
        lines.append(
            f"Total lateness {'rises' if change > 0 else 'falls'} by {say_duration(abs(change), after.plan.unit)}."
        )
    on_time = set(map(order_of, after.plan.jobs)).difference(is_late)
    if rescued := [name for name in was_late if name in on_time]:
        lines.append(f"No longer late: {say_names(rescued)}.")
    table = after.timetable
    if table.broken and table.rank.broken > before.timetable.rank.broken:
        lines.append(say_broken_limits(after))
    elif before.timetable.broken and not table.broken:
        lines.append("No limit is broken any more.")
    if after.plan.machines != before.plan.machines and table.moved.any():
        moved = [after.sequence[at] for at in np.unique(table.position[table.job[table.moved]])]
        lines.append(f"Frozen work that moves, so tell the operators: {say_names(moved)}.")
    return lines


def say_status(result: Result) -> str:
    """What is proven about the result, short enough for a caption."""
    if result.status == "optimal":
        return "Proven best"
    if result.bound and result.gap:
        return f"At most {say_percent(result.gap)} left to save"
    return "More time has stopped paying" if result.settled else "A better plan may exist"


def say_bounds(result: Result) -> list[str]:
    """What no plan can beat, where that tells the planner something."""
    schedule, words = result.schedule, []
    if (fewest := result.fewest_late_jobs) and not has_lots(schedule.plan):  # the bound counts each lot
        words.append(f"No plan can have fewer than {say_count(fewest, 'late order')}.")
    if schedule.plan.finishes_earliest and result.status != "optimal" and (least := result.least_makespan):
        above = float(schedule.makespan / least - 1)
        if not above:
            words.append("No plan can finish sooner.")
        elif above <= _TELLING_GAP:
            words.append(f"The time to finish is at most {say_percent(above)} above the best possible.")
    return words


def say_run(before: Schedule, result: Result) -> str:
    """What a run that began with `before` has gained, and whether more can be had."""
    method, plan = METHODS[result.method], before.plan
    unchanged = result.plan == plan
    if unchanged and len(plan.jobs) > 1 and len(set(plan.sequence[len(plan.frozen) :]) - plan.pins) < 2:
        return "There is nothing to reorder: the frozen and pinned jobs leave no choice."
    words = [f"{method.short_label} took {say_run_time(result.seconds)}."]
    if unchanged:
        words.append("It found nothing better." if method.timed else "The sequence is the same as before.")
    else:
        words += say_effects(before, result.schedule)[:2]
    words += say_bounds(result)
    if result.status == "optimal":
        words.append("It is proven that no plan is better for this aim.")
    elif result.bound and result.gap:
        words.append(f"However long it searched, it could save at most {say_percent(result.gap)} more for this aim.")
    elif method.timed:
        words.append(STOPPED_PAYING if result.settled else "A longer search may find a better plan.")
    return " ".join(words)
