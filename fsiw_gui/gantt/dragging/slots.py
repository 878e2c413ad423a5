"""Jobs that are lifted out of the sequence, and what each slot for them would cost."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from fsiw_engine import Schedule
from fsiw_engine.planning.edits.sequence import allowed_slots, block_of
from fsiw_engine.planning.whatif import SlotRank, rank_of
from fsiw_engine.timing.timetable import Rank
from fsiw_gui.gantt.dragging.verdict import say_rank


class Move:
    """Jobs lifted out of a schedule. Slot `s` is the gap before `others[s]`, and their final position."""

    def __init__(self, schedule: Schedule, names: Iterable[str]) -> None:
        self.schedule, self.names = schedule, block_of(schedule.plan, names)
        lifted = set(self.names)
        self.others = np.flatnonzero([name not in lifted for name in schedule.sequence])
        self.allowed = np.array(allowed_slots(schedule.plan, self.names))
        self.home = self.slot = schedule.sequence.index(self.names[0])
        self.held_at: float | None = None  # the place on the chart at which they were picked up
        self.present = rank_of(schedule)
        self.ranks: dict[int, SlotRank] = {}
        self.best: SlotRank | None = None
        # For drawing; not a number until known.
        self.broken, self.lateness, self.cost = np.full((3, len(self.others) + 1), np.nan)

    @property
    def complete(self) -> bool:
        return len(self.ranks) == len(self.allowed)

    def learn(self, ranks: list[SlotRank]) -> None:
        """They come from the jobs' own place outwards, so of equally good slots the nearest stays the best."""
        for rank in ranks:
            self.ranks[rank.slot] = rank
            self.broken[rank.slot], self.lateness[rank.slot], self.cost[rank.slot] = map(float, rank[1:])
            if self.best is None or rank[1:] < self.best[1:]:
                self.best = rank

    def verdict(self, slot: int) -> str:
        """Such as “Position 7: saves 25 min”."""
        if (rank := self.ranks.get(slot)) is None:
            return f"Position {slot + 1}"
        return f"Position {slot + 1}: {say_rank(self.schedule, Rank(*rank[1:]))}"

    def advice(self) -> str:
        """Once all slots are known."""
        assert self.best
        if self.ranks[self.slot][1:] == self.best[1:]:
            return "No place is better"
        return (
            "Best where it was" if self.best[1:] == self.present else f"Best is {self.verdict(self.best.slot).lower()}"
        )
