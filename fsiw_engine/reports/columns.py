"""The columns of the orders that can go to the operators, and what those that the planner has chosen hold."""

import re
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.model.jobs import Job
from fsiw_engine.model.language import tr, translatable
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import Names
from fsiw_engine.model.work import family_of
from fsiw_engine.reports.dispatch import has_step_texts
from fsiw_engine.timing.schedule import Schedule

BUILT_IN = {
    "order": translatable("Order"),
    "item": translatable("Item"),
    "step": translatable("Step"),
    "description": translatable("Description"),
    "quantity": translatable("Quantity"),
    "family": translatable("Family"),
    "due": translatable("Due"),
    "release": translatable("Release"),
    "priority": translatable("Priority"),
    "note": translatable("Note"),
}
OF_A_STEP = ("step", "description", "family")  # the others are the same for all steps of a job
_ITEM_HEADING = re.compile(
    r"(item|part|product|article|sku|artikel|teile?|produkt|art[ií]culo|producto|artigo|produto|produit|articolo"
    r"|prodotto|wyrób|ürün|产品|物料)[\s._-]*(no|nr|number|nummer|code|id|kodu|编号|编码)?\.?",
    re.IGNORECASE,
)

Cell = str | Decimal | date | None


def own_headings(plan: Plan) -> list[str]:
    """The headings of the planner's own columns, in the jobs and in the items that they order."""
    items = (plan.item_named[name] for name in dict.fromkeys(job.item for job in plan.jobs) if name)
    extras = chain((job.extra for job in plan.jobs), (item.extra for item in items))
    return list(dict.fromkeys(heading for extra in extras for heading, _ in extra))


def item_heading(plan: Plan) -> str:
    """Orders that bring their own steps have no item in the plan. This one of their own columns names it, if any."""
    tables, own = plan.reading.tables if plan.reading else (), own_headings(plan)
    read_as_item = (label for table in tables for label, column in table.columns.items() if column.role == "item")
    return next((label for label in chain(read_as_item, filter(_ITEM_HEADING.fullmatch, own)) if label in own), "")


def columns_on_offer(plan: Plan) -> dict[str, str]:
    """Those that hold anything in this plan: by the name for `Paper.columns`, what to call them."""
    jobs, item = plan.jobs, item_heading(plan)
    is_used = {
        "item": item or any(job.item for job in jobs),
        "description": has_step_texts(plan),
        "quantity": any(job.quantity is not None for job in jobs),
        "family": plan.steps.family
        or any(station.changeover_by for station in plan.machines)
        or any(family_of(plan, job) for job in jobs),
        "due": any(job.due is not None for job in jobs),
        "release": any(job.release is not None for job in jobs),
        "priority": any(job.priority != 1 for job in jobs),
        "note": any(job.note for job in jobs),
    }
    built_in = {name: label for name, label in BUILT_IN.items() if is_used.get(name, True)}
    # An own column that is spelled like a built-in one is found by another spelling.
    return built_in | {own.title() if own in BUILT_IN else own: own for own in own_headings(plan)}


def spelled_as_offered(plan: Plan, names: Iterable[str]) -> list[str]:
    """An export may change the case of a heading. Where steps have no texts, an own Description takes their place."""
    offered = columns_on_offer(plan)
    own = Names(name for name in offered if name not in BUILT_IN)
    return list(dict.fromkeys(name if name in offered else own.find(name) or name for name in names))


class Chosen(NamedTuple):
    """One column for some steps."""

    name: str  # as in `Paper.columns`
    heading: str
    stands_out: bool


class Columns:
    """All that the operators get of the orders' data passes through here."""

    def __init__(self, schedule: Schedule) -> None:
        self._plan, self._table = schedule.plan, schedule.timetable
        self._item_heading, self._offered = item_heading(self._plan), columns_on_offer(self._plan)
        paper = self._plan.paper
        self.names = [name for name in spelled_as_offered(self._plan, paper.columns) if name in self._offered]
        self._stand_out = spelled_as_offered(self._plan, paper.stand_out)

    def chosen(self, steps: Ints) -> list[Chosen]:
        """An own column that is also these steps' item or family comes only once."""
        sources = {"item": self._item_heading, "family": self._family_heading(steps)}
        found: dict[tuple[bool, str], Chosen] = {}
        for name in self.names:
            own = sources.get(name, "") if name in BUILT_IN else self._offered[name]
            heading = own if own and name != "item" else tr(BUILT_IN[name])
            first = found.setdefault((bool(own), own or name), Chosen(name, heading, False))
            if name in self._stand_out:
                found[bool(own), own or name] = first._replace(stands_out=True)
        return list(found.values())

    def shows_family(self, station: int) -> bool:
        """Whether what decides its changeovers is printed."""
        column = self._plan.machines[station].changeover_by
        own = (self._offered[name] for name in self.names if name not in BUILT_IN)
        is_the_item = "item" in self.names and bool(column) and column == self._item_heading
        return "family" in self.names or is_the_item or column in own

    def cells(self, name: str, steps: Ints) -> list[Cell]:
        table = self._table
        if name == "step":
            return [table.in_route[step].key for step in steps.tolist()]
        if name == "description":
            return [table.in_route[step].text for step in steps.tolist()]
        if name == "family":
            return [self._families[step] for step in steps.tolist()]
        read = self._reader(name)
        return [read(self._plan.jobs[job]) for job in table.job[steps].tolist()]

    def _reader(self, name: str) -> Callable[[Job], Cell]:
        if name == "item" and self._item_heading:
            return lambda job: job.item or family_of(self._plan, job, self._item_heading)
        if name in BUILT_IN:
            return lambda job: getattr(job, "name" if name == "order" else name)
        return lambda job: family_of(self._plan, job, self._offered[name])

    def _family_heading(self, steps: Ints) -> str:
        """The own column that decides the changeovers of all these steps, if one does."""
        headings = {self._plan.machines[station].changeover_by for station in set(self._table.station[steps].tolist())}
        has_own = not self._plan.steps.family.keys().isdisjoint(self._table.row[steps].tolist())
        return headings.pop() if len(headings) == 1 and not has_own else ""

    @cached_property
    def _families(self) -> list[str]:
        """[step]: `step_family`, with one look at each job for each column."""
        plan, table = self._plan, self._table
        columns = [station.changeover_by for station in plan.machines]
        of_jobs = {column: [family_of(plan, job, column) for job in plan.jobs] for column in set(columns)}
        steps = zip(table.row.tolist(), table.job.tolist(), table.station.tolist(), strict=True)
        return [plan.steps.family.get(row) or of_jobs[columns[station]][job] for row, job, station in steps]
