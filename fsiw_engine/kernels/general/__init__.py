"""Kernels for any line: parallel machines, overtaking, own calendars, waits and buffers."""
