"""Finds each order's route, puts the stations into a line, and makes items and times of the routes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal

from fsiw_engine.errors import InputError
from fsiw_engine.files.reading.cells.grid import CellErrors, Doubt, Faults, listed, text_of
from fsiw_engine.files.reading.cells.numbers import quoted
from fsiw_engine.files.reading.joining.items import follows_quantity, gives_time, own_times, routing_of, with_batch
from fsiw_engine.files.reading.joining.keys import Lookup
from fsiw_engine.files.reading.joining.line_order import line_order, note_doubtful_order, say_route, wrong_turns
from fsiw_engine.files.reading.joining.listing import Listing
from fsiw_engine.files.reading.joining.tables import FileTable
from fsiw_engine.files.reading.joining.uses import Joined
from fsiw_engine.files.reading.meaning.routes import Routes
from fsiw_engine.files.reading.meaning.values import Values
from fsiw_engine.model.items import Item
from fsiw_engine.model.wording import say_count

Times = list[tuple[Decimal | None, ...]]
MOST_NAMED = 50  # orders in a message
_FIXED = 10**15  # the weight of an order of stations that a table's columns give


class Misfits(CellErrors):
    """Some routes go against the line. `orders` are their jobs, without which the rest can be read."""

    def __init__(
        self, message: str, causes: dict[tuple[int, int], str] | None = None, orders: Sequence[str] = ()
    ) -> None:
        super().__init__(message, causes)
        self.orders = orders


class RoutedJobs:
    """Call `line`, which may take jobs out of the listing of the orders, and then `items_and_times`."""

    def __init__(
        self,
        joined: Joined,
        listings: Mapping[FileTable, Listing],
        values: Mapping[FileTable, Values],
        notes: list[str],
    ) -> None:
        self._joined, self._notes, self._orders = joined, notes, listings[joined.orders]
        self._source = source = joined.routings or joined.orders
        self._values, self._routings = values[source], listings[source]
        self._routes = self._routings.routes or Routes()
        self._items = listings[joined.items] if joined.items else None
        self.by_item = bool(joined.line) or (joined.routings is not None and "job" not in source.roles)
        self.machines = self._routes.machines
        self._route_of_item = self._items_routes() if self.by_item else {}
        self._orders.fields["route"] = self._find_routes()

    @property
    def unrouted(self) -> list[int]:
        """The rows of the jobs that have neither a routing nor a time."""
        orders = self._orders
        if self._joined.line:
            routed = [
                bool(item and item.routing) for item in map(self._joined.line.item_named.get, orders.fields["item"])
            ]
        else:
            routed = [bool(self._routes.of.get(route)) or not self._joined.routings for route in orders.fields["route"]]
        return [row for row, has in enumerate(routed) if not has and not any(t[row] for t in orders.times.values())]

    def line(self, preferred: Sequence[str], *, leave_out: bool) -> list[str]:
        """The stations in order. Routes against it are refused or, with `leave_out`, dropped with their jobs."""
        if self._joined.line or not self._routes.of:
            return list(self._orders.times)
        place = {station: k for k, station in enumerate(self._line(preferred, []))}
        faults = Faults(self._values.table)
        if misfits := self._misfits(place, faults):
            self._drop(misfits, faults, say_route(place), leave_out=leave_out)
        line = self._line(preferred, self._notes)
        if "machine" in self._source.roles and "step" not in self._source.roles:
            note_doubtful_order(line, self._notes)
        return line

    def items_and_times(self, machines: Mapping[str, Sequence[str]]) -> tuple[tuple[Item, ...], Times]:
        """The plan's items and each job's own times. `machines` has the stations in order, with their machines."""
        orders, routes = self._orders, self._routes
        if unknown := [name for name in orders.times if name not in machines]:
            raise InputError(f"The line has no station called {listed(unknown)}.")
        columns = {name: list(orders.times.get(name) or [None] * orders.count) for name in machines}
        if not self.by_item:
            self._share_routes()
        batches = orders.fields.get("batch") or [None] * orders.count
        items = self._made_items({station: k for k, station in enumerate(machines)}, batches)
        item_named = {item.name: item for item in items}
        open_steps = (
            {
                name: {at: step for at, step in route.items() if not follows_quantity(step)}
                for name, route in routes.of.items()
            }
            if items
            else routes.of
        )
        named, quantities = (orders.fields.get(field) or [None] * orders.count for field in ("job", "quantity"))
        on = orders.fields.setdefault("on", [{} for _ in range(orders.count)])
        own = []
        for row, name in enumerate(orders.fields["route"]):
            route, quantity = open_steps.get(name, {}), quantities[row]
            if items and route:
                item = item_named[orders.fields["item"][row]]
                route = {
                    at: step for at, step in route.items() if not gives_time(item, at, step, quantity, batches[row])
                }
                own += [named[row] or name] if route else []
            at, there = own_times(route, machines, named[row] or name, quantity, batches[row])
            on[row] = there | on[row]
            for station, time in at.items():
                if columns[station][row] is None:
                    columns[station][row] = time
        if own:
            self._notes.append(
                f"Their items' routings can't hold every step exactly, so these got times of their own: {listed(own)}."
            )
        if routes.of and not routes.plain and {"per-piece", "rate"} & set(self._source.roles):
            orders.multiplied |= set(machines).difference(orders.times)
        return items, list(zip(*columns.values(), strict=True))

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
        self._forget(lost)
        return found

    def _line(self, preferred: Sequence[str], notes: list[str]) -> list[str]:
        """Each order has a vote, and the items that nobody has ordered count only between equals."""
        ordered, weights = Counter(self._orders.fields["route"]), Counter[tuple[str, ...]]()
        for columns in (self._orders.times, self._routes.columns):
            weights[tuple(columns)] += _FIXED
        for name, (stations, _) in self._routes.visits.items():
            weights[tuple(stations)] += ordered[name] * len(self._routes.of) + 1
        return line_order(weights, preferred, notes)

    def _misfits(self, place: Mapping[str, int], faults: Faults) -> list[str]:
        roles, ordered = self._source.roles, set(self._orders.fields["route"])
        column = roles.index("machine") if "machine" in roles else 0
        owner, misfits = "item" if self.by_item else "job", []
        for name, (stations, rows) in self._routes.visits.items():
            causes = [(rows[step], cause) for step, cause in wrong_turns(stations, place, owner)]
            if name in self._routes.split:
                causes.append((self._routes.split[name], f"this {owner} needs a second machine of the same station."))
            misfits += [name] if causes else []
            for row, cause in causes if name in ordered else ():
                faults.add(row, column, cause)
        return misfits

    def _drop(self, misfits: list[str], faults: Faults, line: str, *, leave_out: bool) -> None:
        orders, gone = self._orders, set(misfits)
        routes, names = orders.fields["route"], orders.fields.get("job") or orders.fields["item"]
        lost = [name for name, route in zip(names, routes, strict=True) if route in gone]
        said = f"{say_count(len(lost), 'order')} {'does' if len(lost) == 1 else 'do'} not follow the line {line}"
        if lost and (not leave_out or len(lost) == orders.count):
            rest = orders.count - len(lost)
            offer = f" The other {rest:,} can be imported alone (--leave-out-misfits)." if rest else ""
            error = Misfits(
                "\n".join([f"{said}: {listed(lost, MOST_NAMED)}.{offer}", *faults.lines()]),
                faults.causes,
                lost if rest else (),
            )
            self._source.problem = error
            raise error
        if lost:
            self._joined.left_out = lost
            self._notes.append(
                Doubt(f"{said}, and {'was' if len(lost) == 1 else 'were'} left out: {listed(lost, MOST_NAMED)}.")
            )
        ordered = set(routes)
        if unordered := [name for name in misfits if name not in ordered]:
            self._notes.append(f"Left out, as they are not ordered and don't follow the line: {listed(unordered)}.")
        orders.keep([row for row, route in enumerate(routes) if route not in gone])
        self._forget(misfits)

    def _forget(self, owners: Sequence[str]) -> None:
        for name in owners:
            del self._routes.of[name], self._routes.visits[name]
        self._route_of_item = {
            item: name for item, name in self._route_of_item.items() if name is None or name in self._routes.of
        }

    def _share_routes(self) -> None:
        """Where all orders for an item have the same steps and these go by the quantity, the item gets them."""
        fields, routes = self._orders.fields, self._routes.of
        names, first = fields.pop("item", None), dict[str, str | None]()
        if not names:
            return
        works = (work for route in routes.values() for step in route.values() for _, parts in step for work in parts)
        shared = all(names) and not self._routes.plain and any(work.basis != "order" for work in works)
        for item, name in zip(names, fields["route"], strict=True) if shared else ():
            shared = shared and name is not None and routes[first.setdefault(item, name) or name] == routes[name]
        if shared and all(follows_quantity(step) for name in first.values() for step in routes[name or ""].values()):
            fields["item"], self._route_of_item = names, first
        else:
            orders = self._joined.orders
            heading = (
                orders.table.label(orders.roles.index("item")) if orders.table and "item" in orders.roles else "Item"
            )
            extras = fields.get("extra") or [()] * len(names)
            fields["extra"] = [
                ((heading, name or ""), *(extra or ())) for name, extra in zip(names, extras, strict=True)
            ]

    def _made_items(self, place: Mapping[str, int], batches: Sequence[Decimal | None]) -> tuple[Item, ...]:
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
        # A batch size that stands with the orders is also their routing's: that of its last order.
        sizes = {name: size for name, size in zip(self._orders.fields["route"], batches, strict=True) if name and size}
        routes = self._routes.of | {name: with_batch(self._routes.of[name], size) for name, size in sizes.items()}
        return tuple(
            Item(name, routing_of(routes.get(self._route_of_item.get(name) or "", {}), place, name), **own)  # type: ignore[arg-type]
            for name, own in about.items()
        )
