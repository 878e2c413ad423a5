"""How a run of a method has ended, in a few words."""

from fsiw_engine.methods.solver import Result
from fsiw_engine.methods.table import METHODS
from fsiw_engine.model.wording import say_count
from fsiw_engine.reports.effects import say_effects
from fsiw_engine.reports.figures import say_percent, say_run_time
from fsiw_engine.timing.schedule import Schedule

STOPPED_PAYING = "More time has stopped paying: the second half of the search found nothing better."
_TELLING_GAP = 0.25  # a wider one says more about the bound than about the plan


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
    if fewest := result.fewest_late_jobs:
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
