"""`best`: the search for the lowest cost. It proves small instances optimal, and then stops."""

from contextlib import closing

from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.run import Outcome, Run
from fsiw_engine.methods.search.crew import Crew
from fsiw_engine.methods.search.permutation.campaign import Campaign
from fsiw_engine.methods.search.permutation.proof import Proof


def best(instance: Instance, run: Run) -> Outcome:
    with closing(Crew(instance, run)) as crew:
        campaign, proof = Campaign(crew), Proof(crew)
        if proof.likely_seconds < min(0.5 * crew.limit, 600):
            campaign.search(crew.now + min(0.2 * crew.limit, proof.warm_up_seconds))
            if proof.attempt(min(0.6 * crew.limit, crew.now + 2 + 20 * proof.likely_seconds)):
                return Outcome(crew.best, proven=True)
        campaign.search(crew.limit)
        return Outcome(crew.best, proven=crew.is_perfect)
