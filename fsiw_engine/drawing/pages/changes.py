"""The list of changes on paper: what differs from the published plan, by machine and shift and then by order."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from fsiw_engine.drawing.pages.lettering import Lettering
from fsiw_engine.drawing.pages.page import UPRIGHT, Page
from fsiw_engine.drawing.pages.tables import Column, Table, sheets
from fsiw_engine.model.language import tr
from fsiw_engine.planning.day.comparing import Changes
from fsiw_engine.planning.day.publishing import published_schedule
from fsiw_engine.reports.changes import list_lines, order_lines, say_changes
from fsiw_engine.reports.printouts import printed_changes
from fsiw_engine.timing.schedule import Schedule


class _Line(NamedTuple):
    heading: str
    job: str
    change: str
    words: str


def change_pages(schedule: Schedule) -> list[Page]:
    """No page if the plan has not been published, or nothing differs in the days that are printed."""
    plan, found = schedule.plan, printed_changes(schedule)
    if not (plan.published and found and (found.lists or found.orders)):
        return []
    since = plan.published.revision - (found.before is not published_schedule(plan))
    title, summary = tr("Changes since revision {number}", number=since), say_changes(found)
    tables = [_table(lines) for lines in (list(_of_lists(found)), list(_of_orders(found))) if lines]
    return [Page(title, summary, ("", ""), body) for body in sheets(Lettering(), UPRIGHT, tables)]


def _table(lines: list[_Line]) -> Table:
    headings, jobs, kinds, words = zip(*lines, strict=True)
    bands = [heading if heading != before else "" for before, heading in pairwise(("", *headings))]
    columns = [Column("", jobs, bold=True), Column("", kinds, wraps=True), Column("", words, wraps=True)]
    return Table(len(lines), columns, bands, sizes=[9])


def _of_lists(found: Changes) -> Iterator[_Line]:
    for line in list_lines(found):
        yield _Line("  ·  ".join(filter(None, (line.machine, line.shift))), line.job, line.kind, line.words)


def _of_orders(found: Changes) -> Iterator[_Line]:
    for job, was, now, change in order_lines(found):
        times = tr("{after}; was {before}", after=now, before=was) if now else tr("was {before}", before=was)
        yield _Line(tr("When the orders finish"), job, change, times if was else now)
