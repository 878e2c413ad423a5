"""What a machine's row shows besides its jobs: idle time, closed time, maintenance, downtimes and overtime."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fsiw_engine.drawing.chart.layout.axis import Floats, TimeAxis
from fsiw_engine.drawing.chart.layout.spans import Mask, Spans
from fsiw_engine.timing.hours import Hours


@dataclass(frozen=True)
class MachineTime:
    """For the machines of the timetable that `axis` places."""

    axis: TimeAxis

    @cached_property
    def phases(self) -> Floats:
        """[5, machine]: the places between which it is still busy, idle before its first job, in use, and free."""
        table = self.axis.table
        first_work = table.last_end.copy()
        np.minimum.at(first_work, table.machine, table.changeover_start)
        ready = table.ready
        busy = np.where([machine.busy_until is not None for machine in table.plan.resources], 0, ready)
        ticks = [busy, ready, np.maximum(first_work, ready), table.last_end, np.full_like(ready, table.makespan)]
        return self.axis.place(np.array(ticks))

    @cached_property
    def closed(self) -> Spans:
        """Outside a machine's own shifts, while others work."""
        table, (first, last) = self.axis.table, self.axis.tick_limits
        plant, known = table.plant.between(first, last), {table.plant: (np.empty(0), np.empty(0))}
        for hours, *stopped in zip(table.hours, table.maintenance, table.down, strict=True):
            if hours not in known:  # machines with the same times share them
                known[hours] = self._places(plant.without(Hours.union([hours.between(first, last), *stopped])))
        return Spans.by_row((row, *known[hours]) for row, hours in enumerate(table.hours))

    @cached_property
    def maintenance(self) -> Spans:
        return self._stopped(self.axis.table.maintenance)

    @cached_property
    def down(self) -> Spans:
        return self._stopped(self.axis.table.down)

    @cached_property
    def overtime(self) -> Spans:
        ticks = self.axis.scale.ticks
        return Spans.by_row(
            (row, *self._places(Hours.of([ticks(at.start) for at in own], [ticks(at.end) for at in own])))
            for row, machine in enumerate(self.axis.table.plan.resources)
            if (own := machine.overtime)
        )

    @cached_property
    def runs_on(self) -> Mask:
        """[machine]: its work goes on while it is closed."""
        plan = self.axis.table.plan
        return np.array([plan.machines[machine.station].at_closing == "run-on" for machine in plan.resources])

    def _stopped(self, by_machine: tuple[Hours, ...]) -> Spans:
        return Spans.by_row((row, *self._places(hours)) for row, hours in enumerate(by_machine) if len(hours.opens))

    def _places(self, hours: Hours) -> tuple[Floats, Floats]:
        return self.axis.place(hours.opens), self.axis.place(hours.closes, end=True)
