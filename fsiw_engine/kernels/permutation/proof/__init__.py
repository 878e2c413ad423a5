"""Branch and bound, and its lower bound."""
