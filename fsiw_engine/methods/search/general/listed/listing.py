"""A packed shop as a `StepList`, and decisions for the one as the other's.

The list knows no buffers, tanks, longest waits or pins, and no crew whose size changes. It is exact for the rest, but
for these: a step always pauses at closing, and keeps its people meanwhile; and a transfer is an overlap of one length.
"""

from math import gcd

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.search.chance import FAR
from fsiw_engine.kernels.general.shop import ALWAYS_OPEN, FROZEN, STARTED, Queues, Shop
from fsiw_engine.kernels.lane_arrays import aligned_zeros
from fsiw_engine.kernels.steplist import records
from fsiw_engine.kernels.steplist.records import LANES, LOAD_ROWS, MOST_COPIES, SUMS, StepList, blank_list
from fsiw_engine.timing.general.crews import sizes_of
from fsiw_engine.timing.general.layout import by_station, calendars_of, numbered_calendars, with_calendars
from fsiw_engine.timing.general.queues import started_queues
from fsiw_engine.timing.hours import ALWAYS, Hours

_MOST_PEOPLE = 32  # a crew with more is counted in larger units
_ALIKE, _MOST_COMPARED = 12, 400  # so many jobs are known as like each, out of so many of about its size
_SHARED = ("able", "arcs", "time", "setups", "periods", "period_at", "period_by")  # written by nobody


def can_be_listed(shop: Shop) -> bool:
    return shop.overtaking and not (shop.has_limits or len(shop.pinned)) and all(len(own) == 1 for own in _sizes(shop))


def _sizes(shop: Shop) -> list[Ints]:
    """For each crew, those that it has while the plant is open, until the timed shop has done all."""
    plant, finish, sizes = calendars_of(shop)[shop.plant], shop.held["end"].max(), []
    for levels in sizes_of(shop):
        moments = np.append(plant.reached(plant.worked(levels.times)), plant.opens)
        sizes.append(np.unique(levels.at(moments[moments <= max(finish - 1, plant.opens[0])])))
    return sizes


def own_list(shop: StepList) -> StepList:
    """For one worker."""

    def copy(array: np.ndarray) -> np.ndarray:
        own = aligned_zeros(array.shape, array.dtype)  # type: ignore[arg-type]
        own[...] = array
        return own

    arrays = {name: own for name, own in shop._asdict().items() if isinstance(own, np.ndarray) and name not in _SHARED}
    return shop._replace(**{name: copy(own) for name, own in arrays.items()})  # type: ignore[arg-type]


class Listing:
    """`steps` are the shop's open steps, by their numbers in the list less one."""

    def __init__(self, shop: Shop) -> None:
        self._shop, self._plant = shop, calendars_of(shop)[shop.plant]
        self.steps = np.flatnonzero(shop.facts["firmness"] != STARTED)
        self._number = np.zeros(len(shop.steps), np.int64)
        self._number[self.steps] = np.arange(1, len(self.steps) + 1)
        self.list = self._blank()
        self._add_jobs()
        self._add_steps()
        self._add_changeovers()
        self._add_machines()
        self._add_likeness()
        if shop.has_ties:
            self._add_ties()
            self._add_crews()
        if not self.is_exact:  # so that its plans still meet their dates when they are timed in full
            self.list.jobs["due"] -= shop.mean_step

    @property
    def is_exact(self) -> bool:
        shop = self._shop
        is_closed = shop.machines["calendar"] != ALWAYS_OPEN
        has_shifts = len(shop.needs) and is_closed.any()
        return not (has_shifts or shop.machines["unbroken"][is_closed].any() or self.list.steps["overlap"].any())

    def decision(self, timed: Shop) -> Ints:
        """In the form of `StepList.best`, for the queues of a shop that has been timed."""
        turn = np.zeros(len(timed.steps), np.int64)
        turn[timed.turns] = np.arange(len(timed.turns))
        order = np.lexsort((turn[self.steps], timed.held["start"][self.steps])) + 1
        load = self._number[timed.ties["lead"][self.steps]] if timed.has_ties else self._number[self.steps]
        return np.array([order, timed.steps["machine"][self.steps], load], np.int64)

    def queues(self, decision: Ints) -> Queues:
        """The inverse of `decision`."""
        shop, listed = self._shop, self.steps[decision[0] - 1]
        order, started, machine = started_queues(shop, shop.order.astype(np.int64))[:3]
        steps, (turn, load) = np.append(started, listed), np.zeros((2, len(machine)), np.int64)
        machine[self.steps], load[self.steps], turn[steps] = decision[1], decision[2], np.arange(1, len(steps) + 1)
        free = order[shop.slots]
        order[shop.slots] = free[np.argsort(turn[shop.jobs["first"][free]], kind="stable")]
        steps = steps[np.argsort(shop.steps["station"][steps], kind="stable")]
        has_loads = shop.machines["capacity"].any()
        return Queues(order, steps, machine, turn if len(shop.preferred) else None, load if has_loads else None)

    def _in_plant_time(self, times: Ints) -> Ints:
        return np.where(times >= FAR, FAR, self._plant.worked(times.clip(0)))

    def _blank(self) -> StepList:
        shop, count, blank = self._shop, len(self.steps), blank_list()
        entries, jobs, machines = count + 2 + LANES * MOST_COPIES, len(shop.jobs), len(shop.machines)
        sizes = {"entries": entries, "steps": count + 2, "machines": machines, "jobs": jobs, "walk": 1, "scores": 3}
        sizes |= {
            "stations": len(shop.stations),
            "drafts": LANES + 1,
            "order": count,
            "unsorted": count,
            "listing": entries,
        }
        sizes |= {"critical": count + 1, "counts": count + 1}
        rows = {"ready": jobs, "late": jobs, "free": machines, "family": machines, "loading": len(LOAD_ROWS) * machines}
        rows |= dict.fromkeys(("changeover", "soonest", "length"), entries)
        sizes |= {name: LANES * size for name, size in rows.items()}
        return blank._replace(
            **{name: np.zeros(size, getattr(blank, name).dtype) for name, size in sizes.items()},  # type: ignore[arg-type]
            time=shop.time,
            best=np.zeros((3, count), np.int32),
            sums=np.zeros((len(SUMS), LANES), np.int64),
            wait_cost=shop.wait_cost,
            changeover_cost=shop.changeover_cost,
            mean_step=shop.mean_step,
            holds=shop.holds,
            by_makespan=shop.by_makespan,
            has_move_costs=shop.has_move_costs,
        )

    def _add_jobs(self) -> None:
        shop, jobs, owner = self._shop, self.list.jobs, self._shop.steps["job"][self.steps]
        started, numbers = np.flatnonzero(shop.facts["firmness"] == STARTED)[1:], np.arange(len(jobs))
        ready = self._in_plant_time(shop.facts["end"][started] + shop.steps["rest"][started])
        jobs["ready"][shop.steps["job"][started]] = ready
        jobs["first"], jobs["last"] = np.searchsorted(owner, numbers) + 1, np.searchsorted(owner, numbers, "right")
        jobs["rest"] = shop.steps["rest"][shop.jobs["ends"]]
        jobs["has_entered"] = self._number[shop.jobs["first"]] == 0
        jobs["is_part"] = shop.jobs["is_part"] * (jobs["first"] <= jobs["last"])
        jobs["priority"], jobs["move_cost"] = shop.jobs["priority"] * (shop.jobs["ends"] > 0), shop.jobs["move_cost"]
        jobs["due"], jobs["held_until"] = shop.jobs["due"].clip(-FAR // 2), self._in_plant_time(shop.jobs["held_until"])

    def _add_steps(self) -> None:
        shop, count = self._shop, len(self.steps)
        own, facts = shop.steps[self.steps], shop.facts[self.steps]
        entries, steps = self.list.entries[1 : count + 1], self.list.steps[1:-1]
        entries["job"], entries["step"], entries["family"] = own["job"], np.arange(1, count + 1), own["family"]
        entries["earliest"] = self._in_plant_time(facts["earliest"])
        steps["before"], steps["after"] = self._number[own["before"]], self._number[own["after"]]
        steps["after"][steps["after"] == 0] = count + 1
        for name in ("station", "modes", "rest"):
            steps[name] = own[name]
        steps["latest"], steps["usual_from"] = (self._in_plant_time(facts[name]) for name in ("latest", "usual_from"))
        steps["usual_until"] = self._in_plant_time(facts["usual_until"] + 1) - 1
        steps["shortest"] = facts["shortest"]
        steps["usual_machine"], steps["is_frozen"] = facts["usual_machine"], facts["firmness"] == FROZEN
        is_bounded = (facts["latest"] < FAR) | (facts["usual_until"] < FAR) | (facts["firmness"] == FROZEN)
        enters = (own["before"] == 0) & (shop.wait_cost > 0 and not shop.holds)
        steps["rules"] = records.RESTS * (own["rest"] > 0) | records.IS_BOUNDED * is_bounded | records.ENTERS * enters
        first, last = self.list.entries[0], self.list.entries[count + 1]
        first["place"], first["load"], last["place"], last["load"] = -1, -1, count, -2
        last["start"] = last["end"] = last["late_start"] = FAR

    def _add_changeovers(self) -> None:
        shop, count = self._shop, len(self.steps)
        stations, families = shop.setup.shape[:2]
        setups = aligned_zeros((stations, families, max(families, LANES)), np.int32)
        setups[:, 1:, :families] = shop.setup.transpose(0, 2, 1)[:, 1:]
        entries, steps = self.list.entries[1 : count + 1], self.list.steps[1:-1]
        entries["setups"] = (steps["station"].astype(np.int64) * families + entries["family"]) * setups.shape[2]
        # With few families it takes less to treat all steps alike than to tell them apart.
        steps["rules"] |= records.CHANGES * ((entries["family"] > 0) | (families <= LANES and shop.setup.any()))
        self.list = self.list._replace(setups=setups.ravel(), few_families=families <= LANES)

    def _add_machines(self) -> None:
        shop, machines, stations, steps = self._shop, self.list.machines, self.list.stations, self.list.steps[1:-1]
        stations["first_machine"], stations["stop_machine"] = (
            shop.stations["first_machine"],
            shop.stations["last_machine"] + 1,
        )
        widths = stations["stop_machine"] - stations["first_machine"]
        machines["station"] = np.repeat(np.arange(len(stations)), widths)
        for name in ("idle_cost", "price", "set_up_for", "is_new"):
            machines[name] = shop.machines[name]
        step, offset = np.nonzero(np.arange(widths.max()) < widths[steps["station"], None])
        machine = stations["first_machine"][steps["station"][step]] + offset
        is_able = shop.time[steps["modes"][step] + machine] > 0
        edges = np.searchsorted(step[is_able], np.arange(len(steps) + 1))
        steps["first_able"], steps["stop_able"] = edges[:-1], edges[1:]
        room = np.bincount(machine[is_able], minlength=len(machines)) + 2
        machines["first"] = room.cumsum() - room
        self.list = self.list._replace(able=machine[is_able].astype(np.uint32), queues=np.zeros(room.sum(), np.uint32))
        self._add_hours()

    def _add_likeness(self) -> None:
        """By the time that jobs take at each station, and the changeovers between them."""
        shop, jobs = self._shop, self.list.jobs
        work = by_station(shop, shop.facts["shortest"] * (self._number > 0))
        family, by_size = shop.steps["family"][shop.step_of], np.argsort(work.sum(axis=1), kind="stable")
        alike, changing = np.zeros((len(jobs), _ALIKE), np.int32), np.flatnonzero(shop.setup.any(axis=(1, 2)))
        for group in np.array_split(by_size, len(jobs) // _MOST_COMPARED + 1):
            apart = np.abs(work[group] - work[group, None]).sum(axis=2)
            apart = sum(
                (shop.setup[k][np.ix_(family[group, k], family[group, k])] for k in changing), apart.astype(np.int64)
            )
            np.fill_diagonal(apart, NEVER)
            likest = group[np.argsort(apart, axis=1, kind="stable")[:, np.arange(_ALIKE) % max(len(group) - 1, 1)]]
            alike[group] = (jobs["first"] * (jobs["first"] <= jobs["last"]))[likest]
        self.list = self.list._replace(alike=alike)

    def _add_hours(self) -> None:
        shop, machines, on_the_clock = self._shop, self.list.machines, calendars_of(self._shop)
        is_outside = shop.stations["outside"][machines["station"]] > 0
        inside = [
            ALWAYS if is_outside[number] else self._plant_hours(on_the_clock[calendar])
            for number, calendar in enumerate(shop.machines["calendar"])
        ]
        named = [shop.machines[name] * is_outside for name in ("calendar", "departures", "deliveries")]
        clock = [_endless(on_the_clock[number]) for number in np.append(named, shop.plant).tolist()]
        calendars, numbers = numbered_calendars(inside + clock)
        machines["calendar"], machines["hours"], machines["departures"], machines["deliveries"] = numbers[:-1].reshape(
            4, -1
        )
        machines["rules"] = (
            records.CLOSES * (machines["calendar"] != ALWAYS_OPEN).any() | records.IS_OUTSIDE * is_outside
        )
        started = np.flatnonzero(shop.facts["firmness"] == STARTED)[1:]
        ends = self._in_plant_time(shop.facts["end"][started])
        np.maximum.at(self.list.stations["ends"], shop.steps["station"][started], ends)
        busy = np.zeros(len(machines), np.int64)
        np.maximum.at(busy, shop.facts["wanted"][started], ends)
        for name, source in (("ready", "resumes"), ("ready_for_frozen", "ready")):
            free = np.maximum(self._in_plant_time(shop.machines[source]), busy * ~is_outside)
            machines[name] = [own.worked(time) for own, time in zip(inside, free, strict=True)]
        tables = with_calendars(shop, calendars, 32)
        self.list = self.list._replace(
            plant=int(numbers[-1]),
            **{name: getattr(tables, name) for name in ("periods", "period_at", "period_by", "shift")},
        )

    def _plant_hours(self, hours: Hours) -> Hours:
        return _endless(Hours.of(self._plant.worked(hours.opens), self._plant.worked(hours.closes)))

    def _add_ties(self) -> None:
        shop, count = self._shop, len(self.steps)
        ties, entries, steps = shop.ties[self.steps], self.list.entries[1 : count + 1], self.list.steps[1:-1]
        use = np.repeat(np.arange(count), ties["stop_part"] - ties["first_part"])
        part = shop.arcs[: len(use)]
        is_open = self._number[part] > 0
        np.maximum.at(entries["earliest"], use[~is_open], self.list.jobs["ready"][shop.steps["job"][part[~is_open]]])
        use, part = use[is_open] + 1, self._number[part[is_open]]
        by_part, numbers = np.argsort(part, kind="stable"), np.arange(1, count + 2)
        edges, more = np.searchsorted(use, numbers), len(use) + np.searchsorted(part[by_part], numbers)
        steps["first_part"], steps["stop_part"], steps["first_use"], steps["stop_use"] = (
            *(edges[:-1], edges[1:]),
            *(more[:-1], more[1:]),
        )
        self.list = self.list._replace(arcs=np.append(part, use[by_part]).astype(np.uint32))

        shortest = shop.facts["shortest"][self.steps]
        steps["setup"] = np.minimum(shop.setup_time[steps["modes"] + self.list.able[steps["first_able"]]], shortest)
        run, givers = shortest - steps["setup"], np.flatnonzero(ties["lot"])
        later_lots = (1 - ties["lot"][givers] / ties["pieces"][givers]).clip(0)
        steps["overlap"][givers] = np.minimum(run[givers], run[givers + 1]) * later_lots
        steps["rules"] |= records.TAKES_PARTS * (edges[:-1] < edges[1:]) | records.RESTS * (steps["overlap"] > 0)

        capacity = shop.machines["capacity"]
        unit = max(gcd(*capacity.tolist(), *ties["size"].tolist()), int(capacity.max()) // FAR + 1)
        self.list.machines["capacity"], steps["size"], steps["kind"] = (
            capacity // unit,
            -(-ties["size"] // unit),
            ties["kind"],
        )
        self.list.machines["rules"] |= records.IS_LOADED * (capacity > 0)

    def _add_crews(self) -> None:
        shop, steps, ties = self._shop, self.list.steps[1:-1], self._shop.ties[self.steps]
        steps["first_need"], steps["stop_need"] = ties["first_need"], ties["stop_need"]
        steps["rules"] |= records.NEEDS_PEOPLE * (ties["first_need"] < ties["stop_need"])
        needs, first = np.zeros(len(shop.needs), self.list.needs.dtype), 0
        needs["during"] = shop.needs["during"]
        for crew, sizes in enumerate(_sizes(shop)):
            own = shop.needs["crew"] == crew
            counts = shop.needs["adds"][own]
            size = min(int(sizes[0]), len(shop.machines) * int(counts.max(initial=0)))
            unit = max(gcd(*counts.tolist()), -(-size // _MOST_PEOPLE), 1)
            people = max(size // unit, 1)
            needs["first"][own], needs["stop"][own] = first, first + people
            needs["count"][own] = (-(-counts // unit)).clip(0, people)
            first += people + 1
        self.list = self.list._replace(needs=needs, people=np.zeros(first * LANES, np.int32))


def _endless(hours: Hours) -> Hours:
    return Hours(hours.opens, np.append(hours.closes[:-1], NEVER))
