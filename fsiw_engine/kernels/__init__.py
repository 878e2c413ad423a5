"""Compiled code: arrays in, arrays out. Importing a module of this package loads numba."""

from fsiw_engine.levels import aim_compiler

aim_compiler()
