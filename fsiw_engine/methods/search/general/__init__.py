"""The search on any line: which machine takes each step, and in which order."""
