"""Questions about a plan that leave it as it is."""

from fsiw_engine.planning.whatif.baseline import as_entered, baseline_schedule
from fsiw_engine.planning.whatif.lateness import hopeless_jobs, newly_late
from fsiw_engine.planning.whatif.moves import (
    SlotRank,
    Suggestion,
    Suggestions,
    best_slot,
    rank_of,
    slot_ranks,
    suggestions,
)

__all__ = [
    "SlotRank",
    "Suggestion",
    "Suggestions",
    "as_entered",
    "baseline_schedule",
    "best_slot",
    "hopeless_jobs",
    "newly_late",
    "rank_of",
    "slot_ranks",
    "suggestions",
]
