"""From tables to a plan: which holds what, how they join, and the items, jobs and line that they give."""
