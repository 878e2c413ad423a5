"""Made-up shops of a few orders, each with one kind of tie."""

from datetime import datetime, time

from fsiw_engine import Calendar, Job, Machine, ParallelMachine, Plan, RouteStep, evaluate
from fsiw_engine.model.calendar import SHIFT_PRESETS
from fsiw_engine.model.crews import Crew, Need
from fsiw_engine.model.decision import Queue
from fsiw_engine.model.stations import Departure

MONDAY = Calendar(datetime(2027, 1, 4, 6), next(shifts for shifts in SHIFT_PRESETS.values() if len(shifts) == 2))
WELD = Machine("Weld", parallel=(ParallelMachine("Weld 1"), ParallelMachine("Weld 2")), needs=(Need("Welders"),))
GALVANISER = Machine("Galvaniser", outside=True, departures=(Departure(time(14), (1, 3)),))


def order(name, *steps, **more):
    return Job(name, route=tuple(RouteStep(*step) for step in steps), **more)


def shop(jobs, stations, timing="asap", **more):
    machines = [Machine(station) if isinstance(station, str) else station for station in stations]
    return evaluate(Plan(jobs, machines, timing=timing, unit="minutes", calendar=MONDAY, overtaking=True, **more))


def welding(*changes, size=1, **more):
    jobs = [order(name, ("Weld", 120), due=datetime(2027, 1, 4, 8)) for name in "AB"]
    return shop(jobs, [WELD], crews=(Crew("Welders", size, changes=changes),), **more)


def in_the_gap():
    """B has the only welder for just the hour in which A is sawn."""
    jobs = [order("A", ("Saw", 60), ("Weld", 120)), order("B", ("Weld", 60), due=datetime(2027, 1, 4, 7))]
    queues = Queue("Saw", ("A",), turns=(1,)), Queue("Weld", ("A", "B"), ("Weld 1", "Weld 2"), turns=(2, 3))
    return shop(jobs, ["Saw", WELD], crews=(Crew("Welders", 1),), queues=queues)


def galvanising():
    jobs = [order(name, ("Saw", 60), ("Galvaniser", 960), due=datetime(2027, 1, 5, 8)) for name in "AB"]
    return shop(jobs, ["Saw", GALVANISER])


def baking():
    """A waits for B, and C has a load of its own."""
    jobs = [order(name, ("Saw", 30), ("Oven", 120), size=size) for name, size in (("A", 4), ("B", 4), ("C", 5))]
    plan = shop(jobs, ["Saw", Machine("Oven", capacity=10)]).plan
    return evaluate(
        plan.edited(queues=(Queue("Saw", ("A", "B", "C")), Queue("Oven", ("A", "B", "C"), loads=(1, 1, 2))))
    )
