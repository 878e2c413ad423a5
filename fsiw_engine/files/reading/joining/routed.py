"""Finds each order's route, puts the stations into a line, and makes items, times and routes of the routes."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.dates import fold
from fsiw_engine.files.reading.cells.grid import Doubt, listed, text_of
from fsiw_engine.files.reading.cells.numbers import quoted
from fsiw_engine.files.reading.joining.listing import (
    Listing,
    fits_a_row,
    follows_quantity,
    gives_time,
    lacks_first_steps,
    own_route,
    own_times,
    routing_of,
    with_batch,
    with_own_times,
)
from fsiw_engine.files.reading.joining.tables import FileTable, Lookup
from fsiw_engine.files.reading.joining.uses import Joined
from fsiw_engine.files.reading.meaning.routes import Route, Routes, Step
from fsiw_engine.files.reading.meaning.work import Work
from fsiw_engine.model.amounts import check_size
from fsiw_engine.model.items import Item
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import Names

Times = list[tuple[Decimal | None, ...]]
MOST_NAMED = 50  # orders in a message
_FIXED = 10**15  # the weight of an order of stations that a table's columns give


class RoutedJobs:
    """Call `line`, and then `items_and_times`. `known` is the plan that the orders are read for, if there is one."""

    def __init__(
        self, joined: Joined, listings: Mapping[FileTable, Listing], known: Plan | None, notes: list[str]
    ) -> None:
        self._joined, self._known, self._notes, self._orders = joined, known, notes, listings[joined.orders]
        self._source = source = joined.routings or joined.orders
        self._routings = listings[source]
        self._routes = self._routings.routes or Routes()
        self._items = listings[joined.items] if joined.items else None
        self.by_item = bool(joined.line) or (joined.routings is not None and "job" not in source.roles)
        self.by_rows = "machine" in source.roles and "step" not in source.roles  # nothing else orders the steps
        self.machines = self._routes.machines
        self._route_of_item = self._items_routes() if self.by_item else {}
        self._owners = self._find_routes()

    @property
    def unrouted(self) -> list[int]:
        """The rows of the jobs that have neither a routing nor a time."""
        orders = self._orders
        if self._joined.line:
            routed = [
                bool(item and item.routing) for item in map(self._joined.line.item_named.get, orders.fields["item"])
            ]
        else:
            routed = [bool(self._routes.of.get(owner or "")) or not self._joined.routings for owner in self._owners]
        return [row for row, has in enumerate(routed) if not has and not any(t[row] for t in orders.times.values())]

    def line(self, preferred: Sequence[str]) -> list[str]:
        """The stations in order. Each order has a vote, and items that nobody has ordered count only between equals."""
        routes = self._routes
        if self._joined.line or not routes.of:
            return list(self._orders.times)
        ordered, weights = Counter(self._owners), Counter[tuple[str, ...]]()
        for columns in (routes.columns, self._orders.times):
            weights[tuple(columns)] += 2 * _FIXED
        for name, route in routes.of.items():
            weights[tuple(step.station for step in route)] += ordered[name] * len(routes.of) + 1
        if self._known:  # a row of times will be run in the order of its line
            ours = Names(station for stations in weights for station in stations)
            weights[tuple(filter(None, map(ours.find, self._known.machine_names)))] += _FIXED
        line = line_order(weights, preferred, self._notes)
        if self.by_rows:
            note_doubtful_order(line, self._notes)
        return line

    def items_and_times(self, machines: Mapping[str, Sequence[str]]) -> tuple[tuple[Item, ...], Times]:
        """The plan's items and each job's own times. `machines` has the stations in order, with their machines.

        The jobs' own routes, and their times on single machines, become fields of the orders.
        """
        orders, routes = self._orders, self._routes
        if unknown := [name for name in orders.times if name not in machines]:
            raise InputError(f"The line has no station called {listed(unknown)}.")
        if not self.by_item:
            self._keep_items_as_text()
        place = {station: k for k, station in enumerate(machines)}
        fits = {name: fits_a_row(route, place) for name, route in routes.of.items()}
        named, quantities, batches = (
            orders.fields.get(field) or [None] * orders.count for field in ("job", "quantity", "batch")
        )
        # A batch size that stands with the orders is also their routing's: that of its last order.
        sizes = {name: size for name, size in zip(self._owners, batches, strict=True) if name and size}
        items = self._made_items(sizes)
        inexact = {name: [step for step in route if not follows_quantity(step)] for name, route in routes.of.items()}
        has_routes = bool(self._known and any(job.route for job in self._known.jobs))
        # A row of times has no step numbers, so the orders get rows only if that suits them all.
        by_step = has_routes or not all(fits.values()) or any(map(lacks_first_steps, routes.of.values()))
        columns = {name: list(orders.times.get(name) or [None] * orders.count) for name in machines}
        on = orders.fields.setdefault("on", [{} for _ in range(orders.count)])
        own_routes = orders.fields["route"] = [()] * orders.count
        own = []
        for row, name in enumerate(self._owners):
            if name is None:
                continue
            steps: Sequence[Step] = routes.of[name]
            job, quantity, batch = named[row] or name, quantities[row], batches[row]
            if self.by_item:
                steps = [step for step in inexact[name] if not gives_time(step, sizes.get(name), quantity, batch)]
                own += [job] if steps else []
            if steps and (not fits[name] if self.by_item else by_step):
                own_routes[row] = own_route(self._whole_route(row, name, place), machines, job, quantity, batch)
                on[row] = {}
                for column in columns.values():
                    column[row] = None
                continue
            for step in steps:
                time, there = own_times(step, machines[step.station], job, quantity, batch)
                on[row] = there | on[row]
                typed = orders.times[step.station][row] if step.station in orders.times else None
                if typed is None and not columns[step.station][row]:
                    columns[step.station][row] = time
        if own:
            self._notes.append(
                f"Their items' routings can't hold every step exactly, so these got times of their own: {listed(own)}."
            )
        if routes.of and not routes.plain and {"per-piece", "rate"} & set(self._source.roles):
            orders.multiplied |= set(machines).difference(orders.times)
        return items, list(zip(*columns.values(), strict=True))

    def _whole_route(self, row: int, owner: str, place: Mapping[str, int]) -> Route:
        """With the order's own times. A route is for the whole order, so it can't leave the pieces to a station."""
        orders, route = self._orders, self._routes.of[owner]
        counted = Names(at.name for at in self._known.machines if at.per_piece) if self._known else Names(())

        def whole(station: str, time: Decimal) -> Work:
            return Work(time, basis="pieces" if station in orders.per_piece or counted.find(station) else "order")

        if self._routes.plain:
            route = tuple(
                step._replace(choices=tuple((name, whole(step.station, work.run)) for name, work in step.choices))
                for step in route
            )
        typed = {at: whole(at, time) for at, times in orders.times.items() if (time := times[row]) is not None}
        return with_own_times(route, typed, place)

    def _items_routes(self) -> dict[str, str | None]:
        """Each item's owner among the routes; None if it has none."""
        joined, lookup = self._joined, Lookup(self._routes.of)
        if joined.line:
            return dict.fromkeys(joined.line.item_named)
        names = self._items.fields["item"] if self._items else []
        if joined.item_column is not None and joined.items and joined.items.table:
            routings = map(text_of, joined.items.table.columns[joined.item_column])
            return {
                name: route for name, text in zip(names, routings, strict=True) if name and (route := lookup.find(text))
            }
        verbatim = joined.items and joined.items.verbatim
        return dict.fromkeys(filter(None, names) if verbatim else ()) | {name: name for name in self._routes.of}

    def _find_routes(self) -> list[str | None]:
        """Each job's owner among the routes. Its item gets the spelling that the routings have."""
        fields, count = self._orders.fields, self._orders.count
        if self.by_item:
            lookup = Lookup(self._route_of_item)
            written = fields.get("item") or [""] * count
            fields["item"] = [lookup.find(name) or name for name in written]
            found = [self._route_of_item.get(name) for name in fields["item"]]
            if count and not (self._orders.times or any(written)):
                raise InputError("No order names an item: its column is empty.")
            if count and not self._orders.times and not any(name in self._route_of_item for name in fields["item"]):
                raise InputError(
                    f"None of the orders' items has a routing. They are {listed(dict.fromkeys(written), 3)}, "
                    f"but the routings are for {listed(self._route_of_item, 3)}."
                )
            return found
        if not self._joined.routings:
            return list(self._routes.of) or [None] * count
        lookup = Lookup(self._routes.of)
        found = [lookup.find(name) for name in fields["job"]]
        if not any(found):
            raise InputError(
                f"None of the orders is in {quoted(self._source.name)}, which has {listed(self._routes.of, 3)}."
            )
        ordered = set(found)
        if lost := [name for name in self._routes.of if name not in ordered]:
            self._notes.append(
                Doubt(f"These have operations but are no orders, and were left out: {listed(lost, MOST_NAMED)}.")
            )
        row_of = {name: row for row, name in enumerate(self._routes.of)}
        for field, column in self._routings.fields.items():
            if field not in fields:
                fields[field] = [None if name is None else column[row_of[name]] for name in found]
        for name in lost:
            del self._routes.of[name]
        return found

    def _keep_items_as_text(self) -> None:
        """An order may list only the steps that are left, so these say nothing of its item's routing."""
        fields, orders = self._orders.fields, self._joined.orders
        if names := fields.pop("item", None):
            heading = (
                orders.table.label(orders.roles.index("item")) if orders.table and "item" in orders.roles else "Item"
            )
            extras = fields.get("extra") or [()] * len(names)
            fields["extra"] = [
                ((heading, name or ""), *(extra or ())) for name, extra in zip(names, extras, strict=True)
            ]

    def _made_items(self, sizes: Mapping[str, Decimal]) -> tuple[Item, ...]:
        ordered = dict.fromkeys(filter(None, self._orders.fields.get("item", ())))
        if line := self._joined.line:
            return (*line.items, *(Item(name) for name in ordered if name not in line.item_named))
        about: dict[str, dict[str, object]] = {name: {} for name in (*self._route_of_item, *ordered)}
        lookup = Lookup(about)
        for listing in filter(
            None, (self._routings if self.by_item and self._joined.item_column is None else None, self._items)
        ):
            for row, name in enumerate(listing.fields["item"]):
                own = about.get(lookup.find(name) or "", {})
                own["family"] = listing.fields["family"][row] if "family" in listing.fields else own.get("family", "")
                extra = listing.fields["extra"][row] if "extra" in listing.fields else ()
                own.setdefault("extra", {}).update(pair for pair in extra if pair[1])  # type: ignore[attr-defined]
        items = []
        for name, own in about.items():
            owner = self._route_of_item.get(name) or ""
            route = tuple(with_batch(step, sizes.get(owner)) for step in self._routes.of.get(owner, ()))
            items.append(Item(name, routing_of(route, name), **own))  # type: ignore[arg-type]
        return tuple(items)


def line_order(routes: Mapping[tuple[str, ...], int], preferred: Sequence[str], notes: list[str]) -> list[str]:
    """Where routes disagree, the majority makes the line.

    Args:
        routes: Each with its weight, such as the number of jobs that take it.
        preferred: Stations in the order that they get where no route tells.
    """
    later: dict[str, set[str]] = {name: set() for route in routes for name in route}
    check_size(1, len(later))
    steps: Counter[tuple[str, str]] = Counter()
    for route, weight in routes.items():
        for pair in pairwise(dict.fromkeys(route)):
            steps[pair] += weight
    for (first, second), _ in steps.most_common():
        if first not in later[second] and second not in later[first]:
            added = {second, *later[second]}
            for name, followers in later.items():
                if name == first or first in followers:
                    followers |= added
    names = [name for name in dict.fromkeys([*preferred, *later]) if name in later]
    order: list[str] = []
    while waiting := [name for name in names if name not in order]:
        behind = set().union(*(later[name] for name in waiting))
        order.append(next(name for name in waiting if name not in behind))
    if open_pair := next(((a, b) for a, b in pairwise(order) if b not in later[a] and b not in preferred), None):
        first, second = map(quoted, open_pair)
        notes.append(f"No route tells whether {first} or {second} comes first; {first} was put first.")
    return order


def note_doubtful_order(line: Sequence[str], notes: list[str]) -> None:
    """Without step numbers the rows' order is the route, and sorting the table destroys it."""
    numbered = [match for name in line if (match := re.fullmatch(r"(\D*)(\d{1,9})", name))]
    if len(numbered) == len(line) and len({match[1] for match in numbered}) == 1:
        doubtful = any(int(a[2]) > int(b[2]) for a, b in pairwise(numbered))
    else:
        doubtful = len(line) > 2 and min(map(len, line)) > 1 and list(line) == sorted(line, key=fold)
    if doubtful:
        notes.append(
            f"The machines follow each other as the rows do: {listed(line)}. "
            "If the table has been sorted, give it a column of step numbers."
        )


def say_route(stations: Iterable[str], most: int = 12) -> str:
    """Saw → Drill → Paint."""
    names = list(stations)
    return " → ".join(names if len(names) <= most else (*names[: most - 2], "…", names[-1]))
