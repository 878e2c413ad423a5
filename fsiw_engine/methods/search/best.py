"""`best` searches for the lowest cost, and stops early if it proves a small instance optimal. `exact` is all proof."""

from contextlib import closing
from dataclasses import replace

from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.run import Outcome, Run
from fsiw_engine.methods.search.permutation.portfolio import Portfolio
from fsiw_engine.methods.search.permutation.proof import Proof
from fsiw_engine.methods.search.permutation.sequences import SequenceSearch

# When `best` tries for a proof. Shares are of its time limit.
_LIKELY_SHARE = 0.5  # it does if the proof is likely to take less than this,
_LIKELY_SECONDS = 600  # and less than this
_WARM_UP_SHARE = 0.2  # at most, for a good first sequence
_SHARE = 0.6  # the proof is given up then,
_PATIENCE = 20  # or after so many times its likely time,
_GRACE_SECONDS = 2  # and this
_STOPPED = "Not proven optimal: the proof was not finished. This is the best sequence found."
_TOO_LARGE = "Not proven optimal: the plan is too large for a proof. This is the sequence that the method “best” found."


def best(instance: Instance, run: Run) -> Outcome:
    """The best sequence of `instance` that can be found within the budget of `run`."""
    with closing(SequenceSearch(instance, run)) as search:
        portfolio, proof = Portfolio(search), Proof(search)
        if proof.likely_seconds < min(_LIKELY_SHARE * search.limit, _LIKELY_SECONDS):
            portfolio.run(search.now + min(_WARM_UP_SHARE * search.limit, proof.warm_up_seconds))
            patience = _GRACE_SECONDS + _PATIENCE * proof.likely_seconds
            if portfolio.is_proven or proof.attempt(min(_SHARE * search.limit, search.now + patience)):
                return Outcome(search.best, proven=True)
        portfolio.run(search.limit)
        return Outcome(search.best, proven=portfolio.is_proven)


def exact(instance: Instance, run: Run) -> Outcome:
    """Branch and bound, from a sequence that a short search has found."""
    with closing(SequenceSearch(instance, replace(run, iterations=None))) as search:
        portfolio, proof = Portfolio(search), Proof(search)
        portfolio.run(min(0.3 * search.limit, proof.warm_up_seconds) if proof.is_possible else search.limit)
        if proof.attempt(search.limit) or search.is_perfect:
            return Outcome(search.best, proven=True)
        return Outcome(search.best, notes=(_STOPPED if proof.is_possible else _TOO_LARGE,))
