"""Annealing of one list of all steps, which times a move in each vector lane. docs/methods.md explains it."""
