"""`exact`: branch and bound, from a sequence that a short search has found."""

from contextlib import closing
from dataclasses import replace

from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.run import Outcome, Run
from fsiw_engine.methods.search.crew import Crew
from fsiw_engine.methods.search.permutation.campaign import Campaign
from fsiw_engine.methods.search.permutation.proof import Proof

_STOPPED = "Not proven optimal: the proof was not finished. This is the best sequence found."
_TOO_LARGE = "Not proven optimal: the plan is too large for a proof. This is the sequence that the method “best” found."


def exact(instance: Instance, run: Run) -> Outcome:
    with closing(Crew(instance, replace(run, iterations=None))) as crew:
        campaign, proof = Campaign(crew), Proof(crew)
        campaign.search(min(0.3 * crew.limit, proof.warm_up_seconds) if proof.is_possible else crew.limit)
        if proof.attempt(crew.limit) or crew.is_perfect:
            return Outcome(crew.best, proven=True)
        return Outcome(crew.best, notes=(_STOPPED if proof.is_possible else _TOO_LARGE,))
