"""How a run of a method has ended, in a few words."""

from fsiw_engine.methods.solver import Result
from fsiw_engine.methods.table import METHODS
from fsiw_engine.model.wording import say_number
from fsiw_engine.reports.effects import say_effects
from fsiw_engine.reports.figures import say_percent, say_run_time
from fsiw_engine.timing.schedule import Schedule


def say_status(result: Result) -> str:
    if result.status == "optimal":
        return "Proven optimal"
    return f"At most {say_percent(result.gap)} left to save" if result.bound and result.gap else "Not proven optimal"


def say_run(before: Schedule, result: Result) -> str:
    method, plan = METHODS[result.method], before.plan
    unchanged = result.plan == plan
    if unchanged and len(plan.jobs) > 1 and len(set(plan.sequence[len(plan.frozen) :]) - plan.pins) < 2:
        return "There is nothing to reorder: the frozen and pinned jobs leave no choice."
    words = [f"{method.short_label} took {say_run_time(result.seconds)}."]
    if unchanged:
        words.append("It found nothing better." if method.timed else "The sequence is the same as before.")
    else:
        words += say_effects(before, result.schedule)[:2]
    if method.timed:
        words.append(f"{say_status(result)}.")
    if result.bound and result.status != "optimal":
        words.append(f"No sequence costs less than {say_number(result.bound)}.")
    return " ".join(words)
