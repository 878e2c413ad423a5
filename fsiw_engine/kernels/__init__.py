"""Compiled code: arrays in, arrays out. Importing a module of this package loads numba."""
