"""After a move by hand, the steps that it disturbs make way. docs/methods.md explains it."""

from collections.abc import Callable

import numpy as np

from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.general.shop import FROZEN, STARTED, Queues, Shop
from fsiw_engine.timing.general.layout import calendars_of, own_copy
from fsiw_engine.timing.general.queues import TickRank, lifted_out, present_queues, settle
from fsiw_engine.timing.moves import Lifted
from fsiw_engine.timing.timetable import Rank

_ROUNDS = 8  # of sorting the queues; in each, the latecomers are known for a longer stretch of the plan
_HURRIED_ROUNDS = 5  # in each, a job that has become late goes a mean step further ahead


class Repair:
    """For moves from the `standing` queues of a shop. Each thread needs its own."""

    def __init__(self, shop: Shop, standing: Queues) -> None:
        self._shop, self._unheld = own_copy(shop), own_copy(shop)._replace(holds=False)
        self._standing, self._worked = standing, calendars_of(shop)[shop.plant].worked
        settle(self._shop, standing)
        settle(self._unheld, standing)
        self._shown = np.array([self._worked(self._shop.held[name]) for name in ("start", "end")])
        self._usual, self._lateness = self._starts(), self._late_by()
        self._mean_step = int(shop.facts["shortest"].sum() / max(np.count_nonzero(shop.facts["shortest"]), 1))

    def of_jobs(self, jobs: Ints, order: Ints) -> tuple[TickRank, Queues]:
        """Once these jobs have been taken out of the queues, and put back for another sequence."""
        shop, firsts = self._shop, self._shop.jobs["first"][jobs]
        rank = settle(shop, lifted_out(shop, self._standing, jobs)._replace(order=order))
        by_rule, chosen = present_queues(shop), firsts[firsts > 0].astype(np.int64)
        if not shop.overtaking:
            return rank, by_rule
        found = self.of_steps(self._at_their_place(by_rule, jobs), chosen)
        return found if found[0][0] <= rank[0] else self.of_steps(by_rule, chosen)  # only the rule knows the limits

    def _at_their_place(self, by_rule: Queues, jobs: Ints) -> Queues:
        """On the rule's machines, these jobs enter when the one before them does, and go on without a wait.

        The rule itself sees the soonest times, in which a job would pass all those that are held back.
        """
        shop, steps = self._shop, self._shop.steps
        (starts, ends), load = self._shown.copy(), None if by_rule.load is None else by_rule.load.copy()
        ahead = shop.jobs["first"][by_rule.order[: np.argmax(np.isin(by_rule.order, jobs))]]
        entry = starts[ahead[ahead > 0][-1]] if ahead.any() else 0
        is_own = np.isin(steps["job"], jobs) & (shop.facts["firmness"] < FROZEN)
        soonest = self._worked(shop.facts["earliest"])
        for v in np.flatnonzero(is_own).tolist():
            parts = shop.arcs[shop.ties["first_part"][v] : shop.ties["stop_part"][v]] if shop.has_ties else ()
            start = max(entry, soonest[v], *(ends[other] for other in (steps["before"][v], *parts) if other))
            if load is not None:  # it stays in the load that the rule has found, unless that has gone by then
                mates = starts[(load == load[v]) & (by_rule.machine == by_rule.machine[v]) & ~is_own]
                if mates.max(initial=-1) < start:
                    load[v] = -v
                start = mates.max(initial=start)
            starts[v], ends[v] = start, start + ends[v] - starts[v]
        started = by_rule.steps[shop.facts["firmness"][by_rule.steps] == STARTED]
        starts[started] = np.arange(-len(started), 0)
        placed = by_rule._replace(load=load)
        return _sorted(shop, placed, np.argsort(by_rule.order)[steps["job"]], starts)

    def of_steps(self, moved: Queues, chosen: Ints) -> tuple[TickRank, Queues]:
        """The decision, completed and repaired, and its rank. The `chosen` steps keep all that are ahead of them."""
        rank, rigid = settle(self._shop, moved), present_queues(self._shop)
        best = self._making_way(rigid, chosen) if self._shop.overtaking else rigid
        if best is not rigid and (repaired := settle(self._shop, best)) < rank:
            return repaired, present_queues(self._shop)
        return rank, rigid

    def _making_way(self, rigid: Queues, chosen: Ints) -> Queues:
        shop, unheld = self._shop, self._unheld
        least, best, last = settle(unheld, rigid), rigid, rigid
        sorting = _Sorting(shop, rigid, chosen, self._usual, self._starts())
        hurry = np.zeros(len(shop.jobs), np.int64)
        for number in range(_ROUNDS + _HURRIED_ROUNDS):
            if number >= _ROUNDS:
                hurry += self._mean_step * (self._late_by() > self._lateness)
                hurry[shop.steps["job"][chosen]] = 0
                for assembly, part in shop.assemblies.tolist():
                    hurry[part] = max(hurry[part], hurry[assembly])
            queues = sorting.queues(self._arrivals(), hurry)
            if np.array_equal(queues.steps, last.steps):
                continue
            last = queues
            if (rank := settle(unheld, queues)) < least and sorting.keeps_choice(found := present_queues(unheld)):
                least, best = rank, found
        return best

    def _starts(self) -> Ints:
        return self._worked(self._unheld.soonest["start"])

    def _arrivals(self) -> Ints:
        shop, times = self._unheld, self._unheld.soonest
        arrival = np.maximum(times["end"][shop.steps["before"]] + shop.steps["lag"], shop.facts["earliest"])
        if shop.has_ties:
            use = np.repeat(np.arange(len(times)), shop.ties["stop_part"] - shop.ties["first_part"])
            np.maximum.at(arrival, use, times["end"][shop.arcs[: len(use)]])
        return self._worked(np.minimum(arrival, times["start"]))  # pallets come before the end

    def _late_by(self) -> Ints:
        jobs = self._unheld.jobs
        late = self._worked(self._unheld.soonest["end"][jobs["ends"]]) - jobs["due"]
        return np.where(jobs["priority"] > 0, late.clip(0), 0)


class _Sorting:
    """Queues in which each step has its `usual` start as its turn, or its arrival if that is later.

    The jobs of the `chosen` steps have their `present` starts instead, which are those of the `rigid` queues.
    """

    def __init__(self, shop: Shop, rigid: Queues, chosen: Ints, usual: Ints, present: Ints) -> None:
        self._shop, self._rigid, self._chosen = shop, rigid, chosen.tolist()
        self._turns = np.where(np.isin(shop.steps["job"], shop.steps["job"][chosen]), present, usual)
        self._turns[shop.facts["firmness"] == STARTED] = -NEVER
        on = rigid.machine[rigid.steps]
        for machine in np.unique(on).tolist():  # so that the turns alone change no queue
            backwards = rigid.steps[on == machine][::-1]
            self._turns[backwards] = np.minimum.accumulate(self._turns[backwards])
        self._ahead = [_ahead_of(rigid, v) for v in self._chosen]
        self._stays = shop.facts["firmness"] >= FROZEN
        self._stays[np.concatenate([chosen, *self._ahead])] = True

    def queues(self, arrivals: Ints, hurry: Ints) -> Queues:
        """A job's turns come sooner by its `hurry`, but for its entry, which is the sequence's to say."""
        shop, rigid = self._shop, self._rigid
        hurried = self._turns - hurry[shop.steps["job"]] * (shop.steps["before"] > 0)
        turns = np.where(self._stays, self._turns, np.maximum(hurried, arrivals))
        for v, ahead in zip(self._chosen, self._ahead, strict=True):
            is_behind = rigid.machine == rigid.machine[v]
            is_behind[ahead] = False
            turns[is_behind] = turns[is_behind].clip(turns[v])
        return _sorted(shop, rigid, turns)

    def keeps_choice(self, queues: Queues) -> bool:
        """The fixed rule may have mended queues that contradict the routes."""
        return all(np.array_equal(_ahead_of(queues, v), own) for v, own in zip(self._chosen, self._ahead, strict=True))


def _sorted(shop: Shop, queues: Queues, *keys: Ints) -> Queues:
    """Each station's steps by these keys [step], the last first. The steps of a load share the greatest of theirs."""
    if queues.load is not None:
        loads = np.unique(queues.load * len(shop.machines) + queues.machine, return_inverse=True)[1]
        greatest = np.full((len(keys), len(loads)), -NEVER)
        for shared, own in zip(greatest, keys, strict=True):
            np.maximum.at(shared, loads, own)
        keys = tuple(greatest[:, loads])
    order = np.lexsort([own[queues.steps] for own in (*keys, shop.steps["station"])])
    return queues._replace(steps=queues.steps[order])


def _ahead_of(queues: Queues, v: int) -> Ints:
    own: Ints = queues.steps[queues.machine[queues.steps] == queues.machine[v]]
    return own[: int(np.argmax(own == v))]


class GeneralMoveRanker:
    """The `MoveRanker` for the present `queues` of a `shop`. Each move is repaired and timed in full."""

    def __init__(self, shop: Shop, queues: Queues, in_units: Callable[[TickRank], Rank]) -> None:
        self._repair, self._order, self._in_units = Repair(shop, queues), queues.order, in_units

    def cuts_at_once(self, lifted: Lifted) -> int:
        return 1

    def ranks(self, lifted: Lifted, cuts: Ints) -> Ints:
        return np.array([self._repair.of_jobs(lifted.jobs, order)[0] for order in lifted.orders(self._order, cuts)])

    def in_units(self, row: list[int]) -> Rank:
        broken, lateness, cost = row
        return self._in_units((broken, lateness, cost))
