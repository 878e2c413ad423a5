"""The Orders tab: the jobs, and the items that they are for."""
