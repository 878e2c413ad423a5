"""`exact`: branch and bound, from a sequence that a short search has found."""

from contextlib import closing
from dataclasses import replace

from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.run import Outcome, Run
from fsiw_engine.methods.search.permutation.portfolio import Portfolio
from fsiw_engine.methods.search.permutation.proof import Proof
from fsiw_engine.methods.search.permutation.sequences import SequenceSearch

_STOPPED = "Not proven optimal: the proof was not finished. This is the best sequence found."
_TOO_LARGE = "Not proven optimal: the plan is too large for a proof. This is the sequence that the method “best” found."


def exact(instance: Instance, run: Run) -> Outcome:
    with closing(SequenceSearch(instance, replace(run, iterations=None))) as search:
        portfolio, proof = Portfolio(search), Proof(search)
        portfolio.run(min(0.3 * search.limit, proof.warm_up_seconds) if proof.is_possible else search.limit)
        if proof.attempt(search.limit) or search.is_perfect:
            return Outcome(search.best, proven=True)
        return Outcome(search.best, notes=(_STOPPED if proof.is_possible else _TOO_LARGE,))
