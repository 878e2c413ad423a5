"""Runs a study on all cores. Only the calling thread stores results and reports progress."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from decimal import Decimal
from math import ceil
from os import PathLike, fspath
from pathlib import Path
from random import Random
from threading import Event
from time import perf_counter
from typing import Any, NamedTuple, get_args

from fsiw_engine.errors import InputError
from fsiw_engine.files.atomic import check_writable
from fsiw_engine.jit.levels import available_cores
from fsiw_engine.methods.solver import check_budget
from fsiw_engine.methods.table import METHODS
from fsiw_engine.model.plan import Timing
from fsiw_engine.model.wording import say_duration
from fsiw_engine.options import applying
from fsiw_engine.study.report import RESULTS_FILE, write_report, write_results
from fsiw_engine.study.sources import Source, find_sources
from fsiw_engine.study.store import Design, Measure, Settings, Store, Trial
from fsiw_engine.study.study import Study
from fsiw_engine.study.trials import OwnMethod, Subject, method_names, trials_of

Place = str | PathLike[str]
_SECONDS_BETWEEN_REPORTS = 0.1


class StudyProgress(NamedTuple):
    done: int  # runs, with those of an earlier sitting
    total: int
    seconds_left: float | None

    @property
    def time_left(self) -> str:
        if self.done == self.total:
            return "writing the report"
        if self.seconds_left is None:
            return ""
        return f"about {say_duration(Decimal(ceil(self.seconds_left)), 'seconds')} left"


def run_study(
    paths: Place | Iterable[Place],
    methods: Iterable[str],
    out: Place,
    *,
    own: Mapping[str, OwnMethod] | None = None,
    timing: Timing = "asap",
    time_limit: float | None = None,
    iterations: int | None = None,
    seeds: Iterable[int] = (0,),
    threads: int | None = None,
    compare: Iterable[Place] = (),
    optima: Place | None = None,
    progress: Callable[[StudyProgress], None] | None = None,
    cancel: Event | None = None,
    options: Iterable[str] = (),
    measure: Measure = "cost",
) -> Study:
    """Run each method on each instance, unless the folder `out` has that result already, and write the report there.

    `own` names further methods: functions that take a Plan and return its job names in sequence. `options` are
    the command line's flags for the line, such as `["--buffer", "0"]`, and `measure` is what is compared.
    """
    own, folder, cancel = own or {}, Path(out), cancel or Event()
    if timing not in get_args(Timing):
        raise InputError(f"The timing must be held or asap, not “{timing}”.")
    if measure not in get_args(Measure):
        raise InputError(f"The measure must be one of {', '.join(get_args(Measure))}, not “{measure}”.")
    applying(flags := tuple(options))  # refuses an unknown one before any work
    check_budget(None, None, 0, threads)
    given = [fspath(path) for path in ([paths] if isinstance(paths, str | PathLike) else paths)]
    settings = Settings(
        tuple(str(Path(path).absolute()) if Path(path).exists() else path for path in given),
        method_names(methods, own),
        timing,
        time_limit,
        iterations,
        tuple(dict.fromkeys(map(int, seeds))),
        flags,
        measure,
    )
    trials = trials_of(settings, own)
    if folder.is_file():
        raise InputError(f"“{folder}” is a file. A study needs a folder for its results.")
    sources, problems = find_sources(given, folder)
    if not sources:
        raise InputError("\n".join(["There is no instance to run the methods on.", *problems]))
    design, store = Design(settings, sources, trials), Store(folder)
    additions = [Path(path) for path in compare], None if optima is None else Path(optima)
    design = _extended(Study(folder, design, store), *additions).design  # a bad file is refused before the work
    _prepare(folder)
    design.save(folder)

    sitting = _Sitting(design, store, own, cancel)
    sitting.work(threads or available_cores(), progress or (lambda progress: None))
    study = Study(folder, design, store, (*problems, *sorted(sitting.problems)), store.notes(sources), cancel.is_set())
    write_results(study)
    if not (study.rows or study.stopped):
        raise InputError("\n".join(["No run gave a result.", *study.problems]))
    study = _extended(study, *additions)
    return study if study.stopped else replace(study, notes=study.notes + write_report(study))


def _extended(study: Study, compare: list[Path], optima: Path | None) -> Study:
    for path in compare:
        study = study.with_outside(path)
    return study.with_optima(optima) if optima else study


def _prepare(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder “{folder}” can't be made: {error.strerror}.") from None
    check_writable(folder / RESULTS_FILE)


class _Sitting:
    """The runs that are still missing. An instance is read only when a thread has nothing else to do."""

    def __init__(self, design: Design, store: Store, own: Mapping[str, OwnMethod], cancel: Event) -> None:
        self.problems: list[str] = []
        self._design, self._store, self._own, self._cancel = design, store, own, cancel
        self._unread = [source for source in design.sources if self._missing(source)]
        Random(0).shuffle(self._unread)  # with small and large ones mixed, the pace so far foretells the rest
        self._waiting: deque[tuple[Source, Subject, Trial]] = deque()
        self._running: dict[Future[Any], tuple[Source, Trial | None]] = {}
        self._left = sum(len(self._missing(source)) for source in self._unread)

    def work(self, threads: int, progress: Callable[[StudyProgress], None]) -> None:
        total, at_first = len(self._design.sources) * len(self._design.trials), self._left
        progress(StudyProgress(total - at_first, total, None))
        for trial in self._design.trials:
            if at_first and trial.method not in self._own:
                METHODS[trial.method].load()  # no run is to be timed while another thread loads kernels
        began = reported = perf_counter()
        with ThreadPoolExecutor(threads, "study") as pool:
            try:
                while self._fill(pool, threads):
                    for future in wait(self._running, _SECONDS_BETWEEN_REPORTS, FIRST_COMPLETED).done:
                        self._take(future, *self._running.pop(future))
                    if (now := perf_counter()) > reported + _SECONDS_BETWEEN_REPORTS or not self._left:
                        reported, made = now, at_first - self._left
                        left = (now - began) * self._left / made if made else None
                        progress(StudyProgress(total - self._left, total, left))
            except BaseException:
                self._cancel.set()  # or leaving the pool would wait for whole runs
                raise

    def _missing(self, source: Source) -> list[Trial]:
        return [trial for trial in self._design.trials if not self._store.get(source, trial)]

    def _fill(self, pool: ThreadPoolExecutor, threads: int) -> bool:
        """Whether anything is running."""
        while len(self._running) < threads and (self._waiting or self._unread) and not self._cancel.is_set():
            if self._waiting:
                source, subject, trial = self._waiting.popleft()
                self._running[pool.submit(subject.run, trial, self._own, self._cancel)] = source, trial
            else:
                source = self._unread.pop()
                self._running[pool.submit(Subject, source, self._design.settings)] = source, None
        return bool(self._running)

    def _take(self, future: Future[Any], source: Source, trial: Trial | None) -> None:
        if self._cancel.is_set():  # the run may have been cut short, which would pass for a poor result
            return
        if error := future.exception():
            cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            place = f"{source.name}, {trial.method}" if trial else source.name
            self.problems.append(cause if cause.startswith(f"{place}.") else f"{place}: {cause}")
            self._left -= 1 if trial else len(self._missing(source))
        elif trial:
            self._store.add(source, trial, future.result())
            self._left -= 1
        else:
            subject = future.result()
            self._waiting.extend((source, subject, trial) for trial in self._missing(source))
