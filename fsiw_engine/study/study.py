"""A study as far as it has run, with any results and optima from elsewhere."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from pathlib import Path

from fsiw_engine.errors import InputError
from fsiw_engine.study.outside import read_optima, read_outside
from fsiw_engine.study.results import Results, Row
from fsiw_engine.study.store import Design, Store, Stored
from fsiw_engine.study.trials import instance_of
from fsiw_engine.timing.schedule import Schedule, evaluate


@dataclass(frozen=True, eq=False)
class Study:
    folder: Path
    design: Design = field(repr=False)
    store: Store = field(repr=False)
    problems: tuple[str, ...] = ()  # files and runs that failed
    notes: tuple[str, ...] = ()  # what the reader assumed, and what else is worth knowing
    stopped: bool = False
    outside: tuple[Row, ...] = field(default=(), repr=False)
    given_optima: dict[str, Decimal] | None = field(default=None, repr=False)

    @classmethod
    def open(cls, folder: Path) -> Study:
        design, store = Design.load(folder), Store(folder)
        return cls(folder, design, store, notes=store.notes(design.sources)).with_files_of(design)

    @property
    def rows(self) -> list[Row]:
        """The lines of results.csv."""
        return [stored.row for stored in self._stored]

    @property
    def planned_runs(self) -> int:
        return len(self.design.sources) * len(self.design.trials)

    @property
    def proven(self) -> list[Row]:
        """A run for each instance whose optimum has been proven."""
        return list({stored.row.instance: stored.row for stored in self._stored if stored.optimal}.values())

    @cached_property
    def optima(self) -> dict[str, Decimal]:
        """A file's optima are not mixed with the study's own, since they may be for the other timing."""
        return {row.instance: row.cost for row in self.proven} if self.given_optima is None else self.given_optima

    @cached_property
    def results(self) -> Results:
        rows = self.rows
        ours = {row.instance: row for row in rows}
        theirs = (
            row._replace(jobs=ours[row.instance].jobs, machines=ours[row.instance].machines)
            for row in self.outside
            if row.instance in ours
        )
        return Results.of([*rows, *theirs], self.design.settings.methods)

    def with_outside(self, path: Path) -> Study:
        notes = list(self.notes)
        rows = read_outside(path, self.design.settings.timing, notes)
        self._check_overlap(path, {row.instance for row in rows})
        sizes = {row.instance: (row.jobs, row.machines) for row in self.rows}
        for row in rows:
            n, m = sizes.get(row.instance, (row.jobs, row.machines))
            if row.jobs not in (0, n) or row.machines not in (0, m):
                raise InputError(
                    f"“{path.name}” has “{row.instance}” as {row.jobs}×{row.machines}, but here it is {n}×{m}."
                )
        methods = {row.method for row in rows}
        earlier = (row for row in self.outside if row.method not in methods)
        design = replace(self.design, compare=tuple(dict.fromkeys([*self.design.compare, str(path.absolute())])))
        return replace(self, design=design, outside=(*earlier, *rows), notes=tuple(dict.fromkeys(notes)))

    def with_optima(self, path: Path) -> Study:
        notes = list(self.notes)
        optima = read_optima(path, notes)
        self._check_overlap(path, set(optima))
        design = replace(self.design, optima=str(path.absolute()))
        return replace(self, design=design, given_optima=optima, notes=tuple(dict.fromkeys(notes)))

    def with_files_of(self, design: Design) -> Study:
        """The results and optima from elsewhere that `design` names. One that no longer fits is a problem."""
        study = self
        additions = [(Study.with_outside, path) for path in design.compare]
        for add, path in [*additions, *([(Study.with_optima, design.optima)] if design.optima else [])]:
            try:
                study = add(study, Path(path))
            except InputError as error:
                study = replace(study, problems=(*study.problems, str(error)))
        return study

    def schedule(self, instance: str, method: str) -> Schedule:
        """Of the method's cheapest run on the instance."""
        runs = [stored for stored in self._stored if (stored.row.instance, stored.row.method) == (instance, method)]
        if not runs:
            raise InputError(f"This study holds no sequence of “{method}” for “{instance}”, so there is no chart.")
        source = next(source for source in self.design.sources if source.name == instance)
        sequence, queues = self.store.decision(min(runs, key=lambda stored: stored.row.cost))
        plan = instance_of(source, self.design.settings).with_sequence(sequence)
        return evaluate(replace(plan, queues=queues) if queues else plan)

    @cached_property
    def _stored(self) -> list[Stored]:
        found = (self.store.get(source, trial) for source in self.design.sources for trial in self.design.trials)
        return [stored for stored in found if stored]

    def _check_overlap(self, path: Path, instances: set[str]) -> None:
        names = [source.name for source in self.design.sources]
        if instances.isdisjoint(names):
            raise InputError(f"“{path.name}” has a cost for none of this study's instances, such as “{names[0]}”.")
