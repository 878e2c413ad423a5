"""`best`: the search for the lowest cost. It proves small instances optimal, and then stops."""

from contextlib import closing

from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.run import Outcome, Run
from fsiw_engine.methods.search.permutation.portfolio import Portfolio
from fsiw_engine.methods.search.permutation.proof import Proof
from fsiw_engine.methods.search.permutation.sequences import SequenceSearch


def best(instance: Instance, run: Run) -> Outcome:
    with closing(SequenceSearch(instance, run)) as search:
        portfolio, proof = Portfolio(search), Proof(search)
        if proof.likely_seconds < min(0.5 * search.limit, 600):
            portfolio.run(search.now + min(0.2 * search.limit, proof.warm_up_seconds))
            if portfolio.is_proven or proof.attempt(
                min(0.6 * search.limit, search.now + 2 + 20 * proof.likely_seconds)
            ):
                return Outcome(search.best, proven=True)
        portfolio.run(search.limit)
        return Outcome(search.best, proven=portfolio.is_proven)
