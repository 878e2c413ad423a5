"""Compiled code, with a folder for each kind of line: arrays in, arrays out."""
