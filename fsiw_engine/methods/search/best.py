"""`best`: the search for the lowest cost. It proves small instances optimal, and then stops."""

from contextlib import closing

from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.run import Outcome, Run
from fsiw_engine.methods.search.permutation.parameters import PROOF
from fsiw_engine.methods.search.permutation.portfolio import Portfolio
from fsiw_engine.methods.search.permutation.proof import Proof
from fsiw_engine.methods.search.permutation.sequences import SequenceSearch


def best(instance: Instance, run: Run) -> Outcome:
    """The best sequence of `instance` that can be found within the budget of `run`."""
    with closing(SequenceSearch(instance, run)) as search:
        portfolio, proof = Portfolio(search), Proof(search)
        if proof.likely_seconds < min(PROOF.likely_share * search.limit, PROOF.likely_seconds):
            portfolio.run(search.now + min(PROOF.warm_up_share * search.limit, proof.warm_up_seconds))
            patience = PROOF.grace_seconds + PROOF.patience * proof.likely_seconds
            if portfolio.is_proven or proof.attempt(min(PROOF.share * search.limit, search.now + patience)):
                return Outcome(search.best, proven=True)
        portfolio.run(search.limit)
        return Outcome(search.best, proven=portfolio.is_proven)
