"""Sequence jobs on a flow line for the least idle and waiting time. docs/library.md describes these names."""

from fsiw_engine.errors import InputError
from fsiw_engine.files.exports import export, export_jobs
from fsiw_engine.files.reading import read
from fsiw_engine.methods.solver import Progress, Result, solve
from fsiw_engine.model.calendar import Break, Calendar, Shift, WorkingHours
from fsiw_engine.model.items import Item, RoutingStep
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.rates import Rates
from fsiw_engine.model.stations import ChangeoverMatrix, Machine, ParallelMachine
from fsiw_engine.model.values import Period
from fsiw_engine.planning.odds import Odds, risk
from fsiw_engine.timing.schedule import Operation, Schedule, Step, evaluate
from fsiw_engine.version import VERSION as __version__

__all__ = [
    "Break",
    "Calendar",
    "ChangeoverMatrix",
    "InputError",
    "Item",
    "Job",
    "Machine",
    "Odds",
    "Operation",
    "ParallelMachine",
    "Period",
    "Plan",
    "Progress",
    "Rates",
    "Result",
    "RoutingStep",
    "Schedule",
    "Shift",
    "Step",
    "WorkingHours",
    "__version__",
    "evaluate",
    "export",
    "export_jobs",
    "read",
    "risk",
    "solve",
]
