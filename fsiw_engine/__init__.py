"""Sequence jobs on a flow line for the least idle and waiting time. docs/library.md describes these names."""

from fsiw_engine.errors import InputError
from fsiw_engine.files.confirmations import read_confirmations, read_progress
from fsiw_engine.files.exports import export
from fsiw_engine.files.exports.jobs import export_history, export_jobs
from fsiw_engine.files.reading import read
from fsiw_engine.methods.solver import Progress, Result, solve
from fsiw_engine.model.calendar import Break, Calendar, Shift, WorkingHours
from fsiw_engine.model.crews import Crew, CrewChange, CrewShift, Need
from fsiw_engine.model.items import Item, RoutingStep
from fsiw_engine.model.jobs import Job, RouteStep, StepLabel
from fsiw_engine.model.paper import Paper
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.rates import Rates
from fsiw_engine.model.stations import ChangeoverMatrix, Departure, Machine, ParallelMachine
from fsiw_engine.model.values import Period
from fsiw_engine.planning.day.comparing import changes
from fsiw_engine.planning.day.holds import hold, interrupt
from fsiw_engine.planning.day.learning import past_steps
from fsiw_engine.planning.day.morning import start_day
from fsiw_engine.planning.day.overtime import overtime_for
from fsiw_engine.planning.day.promising import promise
from fsiw_engine.planning.day.publishing import publish
from fsiw_engine.planning.day.replanning import replan
from fsiw_engine.planning.edits.crews import people_away
from fsiw_engine.planning.edits.lots import join_lots, split_order
from fsiw_engine.planning.edits.past_orders import bring_back
from fsiw_engine.planning.odds import Odds, risk
from fsiw_engine.planning.questions import OpenQuestions, Question
from fsiw_engine.timing.schedule import Operation, Schedule, Step, evaluate
from fsiw_engine.version import VERSION as __version__

__all__ = [
    "Break",
    "Calendar",
    "ChangeoverMatrix",
    "Confirmation",
    "Crew",
    "CrewChange",
    "CrewShift",
    "Departure",
    "InputError",
    "Item",
    "Job",
    "Machine",
    "Need",
    "Odds",
    "OpenQuestions",
    "Operation",
    "Paper",
    "ParallelMachine",
    "Period",
    "Plan",
    "Progress",
    "Question",
    "Rates",
    "Result",
    "RouteStep",
    "RoutingStep",
    "Schedule",
    "Shift",
    "Step",
    "StepLabel",
    "WorkingHours",
    "__version__",
    "bring_back",
    "changes",
    "evaluate",
    "export",
    "export_history",
    "export_jobs",
    "hold",
    "interrupt",
    "join_lots",
    "overtime_for",
    "past_steps",
    "people_away",
    "promise",
    "publish",
    "read",
    "read_confirmations",
    "read_progress",
    "replan",
    "risk",
    "solve",
    "split_order",
    "start_day",
]
