"""Beam search over the prefixes of a sequence."""
