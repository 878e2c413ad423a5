"""From a Shop to the compact arrays that the search's kernel works on."""

from __future__ import annotations

from typing import Any

import numpy as np

from fsiw_engine.kernels.arrays import FREE, NEVER, Ints
from fsiw_engine.kernels.general.search import layout
from fsiw_engine.kernels.general.search.layout import ALWAYS_OPEN, FAR, PackedShop, Records
from fsiw_engine.kernels.general.search.moves import LONGEST_BLOCK
from fsiw_engine.kernels.general.shop import FROZEN, NONE, OPEN, PLANT, Queues, Shop
from fsiw_engine.timing.hours import Hours

PRICE_OF_THE_LINE = 1024  # the machines' prices add up to this
_LOOKUPS_PER_PERIOD, _MOST_LOOKUPS = 32, 1 << 15
_BOTTLENECK_POWER = 4  # a station's price grows with this power of its load
_SHARE_WITH_CHANGEOVER = 0.3  # of the steps in a good schedule, for judging a station's load
_SHIFTS_TRIED = 4


def coarseness(shop: Shop) -> int:
    """How many of the shop's ticks make one of the search's: 1, unless its times would not fit into 32 bits.

    A power of ten keeps round times exact.
    """
    steps = np.maximum.reduceat(shop.time, shop.first_machine[:-1], axis=1).sum(dtype=np.float64)
    waits = len(shop.due) * float((shop.min_wait + shop.setup.max(axis=(1, 2))).sum(dtype=np.float64))
    fixed = (shop.resumes, shop.release, shop.earliest, shop.given_end, shop.calendars.opens)
    longest, factor = steps + waits + max(int(times.max(initial=0)) for times in fixed), 1
    while longest / factor > FAR // 4:
        factor *= 10
    return factor


def is_plain(shop: Shop) -> bool:
    """Whether all machines are always open, all jobs visit the first station, and none has a date or a fixed part."""
    calendars, jobs = shop.calendars, (shop.release, shop.firmness, shop.move_cost, shop.priority * (shop.due < NEVER))
    is_open = len(calendars.opens) == len(calendars.first) - 1 and not calendars.opens.any()
    is_free = (shop.pinned == FREE).all() and (shop.given_station == NONE).all()
    return bool(is_open and is_free and shop.shortest[:, 0].all() and not any(values.any() for values in jobs))


def packed(shop: Shop, queues: Queues) -> PackedShop:
    """With `queues` in place, but not yet timed. It has at least one real step."""
    return _Packer(shop, queues).packed()


def own_copy(shop: PackedShop) -> PackedShop:
    """For another worker. The large tables, which nobody writes, are shared."""
    shared = {id(table): table for table in (shop.time, shop.setup, shop.period_at, shop.period_by)}
    for array in shop:
        if isinstance(array, np.ndarray) and id(array) not in shared:
            shared[id(array)] = array.copy()
    return PackedShop._make(shared.get(id(field), field) for field in shop)


class _Packer:
    def __init__(self, shop: Shop, queues: Queues) -> None:
        self.shop, self.queues, self.factor = shop, queues, coarseness(shop)
        lengths = queues.length.tolist()
        self.job = np.concatenate([queues.jobs[k, :length] for k, length in enumerate(lengths)])
        self.station = np.repeat(np.arange(len(lengths)), lengths)
        self.step_of = np.zeros(shop.shortest.shape, np.uint32)
        self.step_of[self.job, self.station] = np.arange(1, len(self.job) + 1)
        self.real = shop.shortest[self.job, self.station] > 0
        self.given = shop.given_station[self.job] == self.station
        self.hours, self.calendar_numbers = self._calendars()

    def ticks(self, times: Any) -> Ints:
        """Rounded up, so that no step vanishes."""
        return np.where(times >= NEVER, FAR, np.clip(-(-times // self.factor), -FAR, FAR))

    def packed(self) -> PackedShop:
        shop, count = self.shop, len(self.job)
        machines = self._machines()
        steps, facts = self._steps(machines)
        times = self._times(machines, steps)
        facts["start"], facts["end"], facts["late_start"] = times["start"], times["end"], times["start"]
        facts["late_start"][0] = FAR
        late = times.copy()
        late[0] = late["bound"] = FAR
        holds, queue = bool(shop.held and shop.wait_cost), np.arange(1, count + 1, dtype=np.uint32)
        jobs, order = self._jobs(), self.queues.order
        is_watched = (jobs["pin"] >= 0) & (jobs["frozen"] == 0) & (jobs["first"] > 0) & shop.overtaking
        periods, period_at, period_by, shift = _lookups(self.hours)
        return PackedShop(
            steps=steps,
            facts=facts,
            soonest=times,
            kept=times.copy(),
            late=late,
            held=times.copy() if holds else times,
            machines=machines,
            stations=self._stations(steps),
            jobs=jobs,
            queue=queue,
            turns=queue.copy() if shop.has_limits else queue,
            path=np.zeros(count + len(jobs) + 1, np.int64),
            order=order.astype(np.uint32),
            positions=np.arange(len(jobs), dtype=np.uint32),
            slots=np.flatnonzero(jobs["pin"][order] < 0).astype(np.uint32),
            pinned=np.flatnonzero(is_watched).astype(np.uint32),
            unusual=(1 + np.flatnonzero(steps["special"][1:] | steps["rest"][1:])).astype(np.uint32),
            step_of=self.step_of,
            time=self.ticks(shop.time).astype(np.int32),
            setup=(shop.setup if self.factor == 1 else self.ticks(shop.setup)).astype(np.int32),
            periods=periods,
            period_at=period_at,
            period_by=period_by,
            edits=np.zeros(len(jobs) + LONGEST_BLOCK * len(shop.passes), layout.EDIT),
            scores=np.full(3, NEVER, layout.SCORE),
            walk=np.zeros(1, layout.WALK),
            best=np.zeros((3, max(count, len(jobs))), np.uint32),
            shift=shift,
            plant=int(self.calendar_numbers[PLANT]),
            wait_cost=shop.wait_cost,
            changeover_cost=shop.changeover_cost,
            grain=int(facts["shortest"][1:][self.real].mean()),
            tries=_SHIFTS_TRIED if len(self.hours) > 1 else 1,
            overtaking=shop.overtaking,
            holds=holds,
            ends_give_way=True,
            by_makespan=shop.by_makespan,
            has_limits=shop.has_limits,
            has_move_costs=bool(shop.move_cost.any()),
            dispatch_ranks=shop.by_makespan and is_plain(shop) and not steps["special"][1:].any(),
        )

    def _calendars(self) -> tuple[list[Hours], Ints]:
        """Each calendar once, the one that never closes first; and the new number of each of the shop's."""
        known, numbers, old = {Hours.of([0], [FAR]): ALWAYS_OPEN}, [], self.shop.calendars
        for first, stop in zip(old.first[:-1], old.first[1:], strict=True):
            hours = Hours.of(self.ticks(old.opens[first:stop]), self.ticks(old.closes[first:stop]))
            numbers.append(known.setdefault(hours, len(known)))
        return list(known), np.array(numbers, np.int64)

    def _worked(self, calendars: Ints, times: Ints) -> Ints:
        worked = np.zeros(len(times), np.int64)
        for number, hours in enumerate(self.hours):
            worked[calendars == number] = hours.worked(times[calendars == number])
        return worked

    def _machines(self) -> Records:
        shop = self.shop
        machines = np.zeros(len(shop.ready), layout.MACHINE)
        calendar = machines["calendar"] = self.calendar_numbers[shop.calendar]
        machines["unbroken_in"] = self.calendar_numbers[shop.unbroken_in]
        machines["unbroken"] = (shop.unbroken_in != NONE) & (calendar != ALWAYS_OPEN)
        machines["ready"] = self._worked(calendar, self.ticks(shop.ready))
        machines["resumes"] = self._worked(calendar, self.ticks(shop.resumes))
        machines["set_up_for"], machines["idle_cost"] = shop.set_up_for, shop.idle_cost
        open_share = np.array([hours.before[-1] + 1 for hours in self.hours]) / [h.opens[-1] + 1 for h in self.hours]
        capacity = np.add.reduceat(open_share[calendar], shop.first_machine[:-1])
        changeovers = _SHARE_WITH_CHANGEOVER * shop.setup.mean(axis=(1, 2)) * np.count_nonzero(shop.family, axis=0)
        load = (shop.shortest.sum(axis=0, dtype=np.float64) + changeovers) / capacity
        price = np.repeat((load / load.max()) ** _BOTTLENECK_POWER, np.diff(shop.first_machine))
        machines["price"] = np.round(PRICE_OF_THE_LINE * price / price.sum())
        return machines

    def _neighbours(self, counted: Any) -> tuple[Ints, Ints]:
        """[step - 1]: the job's step before it and after it, of those that are counted."""
        before, after = np.zeros((2, len(self.job)), np.int64)
        chain = np.flatnonzero(counted)
        chain = chain[np.argsort(self.job[chain], kind="stable")]
        linked = np.flatnonzero(self.job[chain[1:]] == self.job[chain[:-1]])
        before[chain[linked + 1]], after[chain[linked]] = chain[linked] + 1, chain[linked + 1] + 1
        return before, after

    def _steps(self, machines: Records) -> tuple[Records, Records]:
        shop, job, k, real, given = self.shop, self.job, self.station, self.real, self.given
        all_steps, all_facts = np.zeros(len(job) + 1, layout.STEP_LINKS), np.zeros(len(job) + 1, layout.STEP_FACTS)
        steps, facts = all_steps[1:], all_facts[1:]
        before, after = steps["before"], steps["after"] = self._neighbours(real)
        via, onward = facts["via"], facts["onward"] = self._neighbours(np.ones_like(real))
        steps["job"], steps["station"] = job, k
        machine = steps["machine"] = np.where(real, self.queues.machine[job, k], shop.first_machine[k])
        steps["family"] = shop.family[job, k] * (real & ~given & np.asarray(shop.setup.any(axis=(1, 2)))[k])
        steps["rest"] = self.ticks(shop.min_wait[k]) * (after > 0)
        steps["lag"] = all_steps["rest"][before]
        facts["given"], facts["frozen"] = given, (shop.firmness[job] != OPEN) & ~given
        facts["movable"] = (shop.firmness[job] != FROZEN) & ~given
        facts["shortest"], facts["latest"] = self.ticks(shop.shortest[job, k]), self.ticks(shop.latest[job, k])
        facts["limit"] = np.where(after > 0, self.ticks(shop.max_wait[k]), FAR)
        facts["longest"] = np.where(given, FAR, facts["limit"])
        all_facts["longest"][0] = all_facts["key"][0] = FAR
        facts["usual_machine"] = np.where(given, NONE, shop.usual_machine[job, k])
        facts["usual_from"] = np.where(given, 0, shop.usual_from[job, k] // self.factor).clip(-FAR, FAR)
        facts["usual_until"] = np.where(given, FAR, self.ticks(shop.usual_until[job, k]))

        limited: Any = shop.buffer != NONE
        limited[k[(after > 0) & limited[k[after - 1]]]] = True  # its machines can be blocked
        limited |= np.logical_or.reduceat(machines["unbroken"] > 0, shop.first_machine[:-1])
        waits = (facts["limit"] < FAR) | (all_facts["longest"][before] < FAR)
        passes = ~real | (via != before) | (onward != after)
        steps["special"] = limited[k] | waits | passes | given | (facts["latest"] < FAR)
        steps["calendar"] = self.calendar_numbers[shop.calendar[machine]]
        all_steps["special"][0] = True  # where a machine's steps end
        return all_steps, all_facts

    def _times(self, machines: Records, steps: Records) -> Records:
        shop, job, machine = self.shop, self.job, steps["machine"][1:]
        all_times = np.zeros(len(steps), layout.STEP_TIMES)
        times = all_times[1:]
        free = np.where(shop.firmness[job] == OPEN, shop.resumes[machine], shop.ready[machine]) * ~self.real
        times["bound"] = self.ticks(np.max([shop.earliest[job, self.station], shop.release[job], free], axis=0))
        times["start"] = self.ticks(shop.given_start[job]) * self.given
        times["end"] = self.ticks(shop.given_end[job]) * self.given
        times["worked"] = self._worked(machines["calendar"][machine], times["end"].astype(np.int64))
        return all_times

    def _stations(self, steps: Records) -> Records:
        shop, length = self.shop, self.queues.length
        stations = np.zeros(len(length), layout.STATION)
        stations["stop"] = np.cumsum(length)
        stations["first"] = stations["stop"] - length
        fixed = self.given | (shop.firmness[self.job] == FROZEN)
        stations["planned"] = stations["first"] + np.bincount(self.station[self.given], minlength=len(length))
        stations["open"] = stations["first"] + np.bincount(self.station[fixed], minlength=len(length))
        stations["first_machine"], stations["last_machine"] = shop.first_machine[:-1], shop.first_machine[1:] - 1
        stations["buffer"], stations["changes"] = np.minimum(shop.buffer, FAR), shop.setup.any(axis=(1, 2))
        # The order of a queue across its machines matters only to the places of a buffer.
        stations["resorts"] = shop.overtaking & (np.diff(shop.first_machine) > 1) & (shop.buffer <= 0)
        special = self.station[(steps["special"][1:] > 0) & ~self.given]
        stations["special"] = shop.has_limits | np.isin(np.arange(len(length)), special)
        return stations

    def _jobs(self) -> Records:
        shop, order = self.shop, self.queues.order
        jobs, real = np.zeros(len(order), layout.JOB), np.flatnonzero(self.real)
        jobs["first"][self.job[real[::-1]]], jobs["last"][self.job[real]] = real[::-1] + 1, real + 1
        jobs["due"], jobs["priority"] = self.ticks(shop.due), shop.priority * ((jobs["last"] > 0) & (shop.due < NEVER))
        jobs["move_cost"], jobs["frozen"] = -(-shop.move_cost // self.factor), shop.firmness == FROZEN
        stays = (shop.pinned != FREE) | (shop.firmness[order] == FROZEN)
        jobs["pin"][order] = np.where(stays, np.arange(len(order)), NONE)
        return jobs


def _lookups(calendars: list[Hours]) -> tuple[Records, Records, Records, int]:
    """`PackedShop.periods`, `period_at`, `period_by` and `shift`."""
    size = min(_LOOKUPS_PER_PERIOD * max(len(hours.opens) for hours in calendars), _MOST_LOOKUPS)
    shift = (max(int(hours.opens[-1]) for hours in calendars) // size).bit_length()
    times, first = np.arange(size + 1, dtype=np.int64) << shift, 0
    each, period_at, period_by = [], [], []
    for hours in calendars:
        periods = np.zeros(len(hours.opens), layout.PERIOD)
        periods["opens"], periods["closes"], periods["before"] = hours.opens, hours.closes, hours.before
        periods["until"] = hours.before + hours.closes - hours.opens
        periods["closes"][-1] = periods["until"][-1] = np.iinfo(np.int32).max
        period_at.append(first + np.searchsorted(periods["closes"], times, "right"))
        period_by.append(first + np.searchsorted(periods["until"], times))
        each.append(periods)
        first += len(periods)
    return np.concatenate(each), np.array(period_at, np.int32), np.array(period_by, np.int32), shift
