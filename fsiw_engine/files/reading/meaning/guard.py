"""Refuses a table with too many jobs or items after its first rows, and not after all of them."""

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import CellGrid
from fsiw_engine.files.reading.layout.table import find_table
from fsiw_engine.files.reading.meaning.roles import assign_roles
from fsiw_engine.files.reading.options import ReadOptions
from fsiw_engine.files.reading.sources.research import find_blocks
from fsiw_engine.files.reading.words.routing_headings import is_item, is_routing_number
from fsiw_engine.model.amounts import MOST_ITEMS, MOST_JOBS

_SAMPLE = 500
_NOT_JOBS = 1500  # rows that may be totals, subheadings and the like


def check_first_rows(grid: CellGrid) -> None:
    """A `Guard` for the sources. It lets pass whatever it is not sure of."""
    head = grid.only_rows(range(_SAMPLE))
    try:
        if find_blocks(head, ""):
            return
        table = find_table(head, ReadOptions(), [])
        roles = assign_roles(table, {}, [])
    except InputError:
        return
    if table.body.turned or table.body.unfolded:
        return
    count, heading = len(grid.rows), ""
    if "job" in roles:
        heading, k = table.headings[roles.index("job")], table.body.column_numbers[roles.index("job")] - 1
        count = len({row[k] for row in grid.rows if k < len(row)})
    elif table.has_header and not {"time", "per-piece"}.issuperset(roles):
        return
    of_items = is_item(heading) or any(map(is_routing_number, table.headings[:1]))
    limit, what = (MOST_ITEMS, "items") if of_items else (MOST_JOBS, "jobs")
    if count > limit + _NOT_JOBS:
        raise InputError(f"There are at least {count - _NOT_JOBS:,} {what}; the limit is {limit:,}.")
