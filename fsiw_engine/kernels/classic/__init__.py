"""Kernels for the classic objectives, total lateness and makespan, on lines of one machine to a station."""
