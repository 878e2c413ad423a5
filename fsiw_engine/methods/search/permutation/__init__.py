"""The search on the paper's line."""
