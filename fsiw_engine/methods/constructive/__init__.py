"""Methods that build one sequence and stop: sorting rules, NEH and FF."""
