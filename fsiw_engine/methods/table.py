"""The one table of methods. The window, the command line and the study all read it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module

from fsiw_engine.errors import InputError
from fsiw_engine.jit.warmup import load_kernels
from fsiw_engine.kernels.general.shop import Queues, Shop
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.constructive.rules import RULES
from fsiw_engine.methods.run import Outcome, Run

DEFAULT_METHOD = "best"
DEFAULT_TIME_LIMIT = 5.0


@dataclass(frozen=True)
class Method:
    name: str
    label: str
    group: str
    explanation: str
    function: str  # "module.function" in this package, imported on first use because most of them load numba
    arguments: tuple[str, ...] = ()
    timed: bool = False  # runs until its time limit, unless it proves the optimum
    seeded: bool = False  # the seed changes its result
    for_any_line: str = ""  # its function for a general line. Without one, `function` gives an entry order there
    simple_lines_only: bool = False  # it refuses a general line

    @property
    def short_label(self) -> str:
        return self.label.removesuffix(" (recommended)")

    def load(self) -> Callable[[Instance, Run], Outcome]:
        return self._loaded(self.function)

    def load_for_any_line(self) -> Callable[[Shop, Queues, Run, int], Outcome]:
        return self._loaded(self.for_any_line)

    def _loaded(self, function: str) -> Callable[..., Outcome]:
        module, name = function.rsplit(".", 1)
        load_kernels(f"fsiw_engine.methods.{module}")  # so that neither a run's seconds nor its limit include this
        return partial(getattr(import_module(f"fsiw_engine.methods.{module}"), name), *self.arguments)


_SEARCH, _PROOF, _BUILD, _SORT = "Search", "Proofs, for small plans", "Construction heuristics", "Sorting rules"

METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        Method(
            "best",
            "Best (recommended)",
            _SEARCH,
            "Searches for the best plan for as long as you allow",
            "search.best.best",
            timed=True,
            seeded=True,
            for_any_line="search.general.best.best",
        ),
        Method(
            "exact",
            "Exact",
            _PROOF,
            "Proves that no plan is better; for small plans on a simple line",
            "search.best.exact",
            timed=True,
            simple_lines_only=True,
        ),
        Method(
            "milp",
            "Integer programme",
            _PROOF,
            "The same by the paper's equations; for very small plans",
            "milp.milp",
            timed=True,
            simple_lines_only=True,
        ),
        *(
            Method(
                f"neh-{rule}",
                f"NEH from {rule.upper()}",
                _BUILD,
                f"Puts each job where it loses the least time: {words}",
                "constructive.neh.neh",
                (rule,),
                seeded=rule == "rand",
            )
            for rule, words in RULES.items()
        ),
        Method(
            "ff", "FF", _BUILD, "Appends the job that leaves the least idle time and ends soonest", "constructive.ff.ff"
        ),
        Method(
            "edd",
            "Earliest due date",
            _SORT,
            "Sorts the jobs: the most urgent first",
            "constructive.rules.sort_by",
            ("edd",),
        ),
        *(
            Method(
                rule,
                rule.upper(),
                _SORT,
                f"Sorts the jobs: {words}",
                "constructive.rules.sort_by",
                (rule,),
                seeded=rule == "rand",
            )
            for rule, words in RULES.items()
        ),
    )
}


def method_named(name: str) -> Method:
    if name.lower() not in METHODS:
        raise InputError(f"There is no method “{name}”. Choose one of: {', '.join(METHODS)}.")
    return METHODS[name.lower()]
