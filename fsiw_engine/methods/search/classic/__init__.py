"""Searches for total lateness and for the makespan, on any line that comes down to a `FlowLine`."""
