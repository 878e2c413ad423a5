"""Sequence jobs on a flow line for the least idle and waiting time. docs/library.md describes these names."""

from fsiw_engine.calendar import Break, Calendar, Shift
from fsiw_engine.errors import InputError
from fsiw_engine.files.exports import export, export_jobs
from fsiw_engine.files.reading import read
from fsiw_engine.plan import ChangeoverMatrix, Job, Machine, Plan
from fsiw_engine.schedule import Operation, Schedule, evaluate
from fsiw_engine.solver import Progress, Result, solve
from fsiw_engine.version import VERSION as __version__

__all__ = [
    "Break",
    "Calendar",
    "ChangeoverMatrix",
    "InputError",
    "Job",
    "Machine",
    "Operation",
    "Plan",
    "Progress",
    "Result",
    "Schedule",
    "Shift",
    "__version__",
    "evaluate",
    "export",
    "export_jobs",
    "read",
    "solve",
]
